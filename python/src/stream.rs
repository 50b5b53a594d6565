//! Tables in and out, through Arrow's PyCapsule interface.

use std::ffi::CStr;
use std::sync::{Mutex, PoisonError};

use logstar_jobs::Output;
use logstar_read::message::Error;
use logstar_read::options::Options;
use logstar_read::source::ArrowStream;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::job::raise;

const NAME: &CStr = c"arrow_array_stream";

#[allow(unsafe_code)]
pub(crate) fn import(table: &Bound<'_, PyAny>) -> PyResult<ArrowStream> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(NAME))?;
    // SAFETY: By the interface, a capsule of this name holds a valid `ArrowArrayStream` that
    // its consumer may move out, and `capsule` keeps it alive till then. That it may be used from
    // any one thread at a time is our assumption, as it is pyarrow's and DuckDB's. So is that its
    // buffers are as long as its arrays say, which the interface gives no way to check.
    unsafe { ArrowStream::from_raw(pointer.as_ptr()) }.map_err(raise)
}

/// A result, which one Arrow consumer may take.
#[pyclass(frozen, module = "logstar._native")]
pub(crate) struct ResultStream(Mutex<Option<ArrowStream>>);

impl ResultStream {
    pub(crate) fn of(
        options: &Options,
        write: impl FnOnce(Output<'_>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut table = ArrowStream::default();
        write(Output::arrow("the result", &mut table, options))?;
        Ok(table.into())
    }
}

impl From<ArrowStream> for ResultStream {
    fn from(table: ArrowStream) -> Self {
        Self(Mutex::new(Some(table)))
    }
}

#[pymethods]
impl ResultStream {
    /// The interface lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        #[allow(unused_variables)] requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        let table = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let table = table.ok_or_else(|| PyValueError::new_err("the result was taken already"))?;
        PyCapsule::new_with_value(py, table.into_ffi(), NAME)
    }
}
