//! An index file.

use std::path::PathBuf;
use std::sync::Arc;

use logstar_jobs::{IndexFile, Output};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::job::{Caller, raise};
use crate::request::{Notes, PyRequest};
use crate::stream::ResultStream;

#[pyfunction]
pub(crate) fn build_index(request: PyRequest<'_>, path: PathBuf) -> PyResult<Notes> {
    let built = request.run(|job| {
        let output = Output::path(path, &job.options)?;
        job.build_index(output)
    });
    Ok(built?.1)
}

#[pyclass(frozen, module = "logstar._native")]
pub(crate) struct Index(Arc<IndexFile>);

#[pymethods]
impl Index {
    #[new]
    fn open(path: PathBuf) -> PyResult<Self> {
        Ok(Self(IndexFile::open(path).map_err(raise)?.into()))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn columns(&self) -> &[String] {
        self.0.columns()
    }

    fn row(&self, key: &[u8]) -> PyResult<Option<Vec<&[u8]>>> {
        Ok(self.0.look_up(&[key]).map_err(raise)?.iter().next().map(Vec::from_iter))
    }

    /// Key i is `bytes[offsets[i]..offsets[i + 1]]`.
    fn rows(
        &self,
        offsets: PyReadonlyArray1<'_, i64>,
        bytes: PyReadonlyArray1<'_, u8>,
    ) -> PyResult<ResultStream> {
        let (py, offsets, bytes) = (bytes.py(), offsets.as_slice()?, bytes.as_slice()?);
        py.detach(|| {
            let keys = offsets.windows(2).map(|ends| &bytes[ends[0] as usize..ends[1] as usize]);
            let rows = self.0.look_up(&keys.collect::<Vec<_>>())?;
            ResultStream::of(&Default::default(), |output| output.write_rows(&rows))
        })
        .map_err(raise)
    }

    fn check(&self, py: Python<'_>) -> PyResult<()> {
        let index = Arc::clone(&self.0);
        Caller::new().run(py, false, move |_| index.check().map_err(raise))
    }
}
