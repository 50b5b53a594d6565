//! An index file.

use std::path::PathBuf;
use std::sync::Arc;

use logstar::perfect::OnDuplicate;
use logstar_io::{IndexFile, Output};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::job::{Caller, raise};
use crate::request::{Notes, Request};
use crate::stream::Stream;

/// A repeated key is an error unless `keeps_last` says which row stays.
#[pyfunction]
pub(crate) fn build_index(
    request: Request<'_>,
    path: PathBuf,
    keeps_last: Option<bool>,
) -> PyResult<Notes> {
    let rule = match keeps_last {
        None => OnDuplicate::Error,
        Some(false) => OnDuplicate::First,
        Some(true) => OnDuplicate::Last,
    };
    Ok(request.run_on_table(move |table| table.on_duplicate(rule).write(Output::path(path)?))?.1)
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
    ) -> PyResult<Stream> {
        let (py, offsets, bytes) = (bytes.py(), offsets.as_slice()?, bytes.as_slice()?);
        py.detach(|| {
            let keys = offsets.windows(2).map(|ends| &bytes[ends[0] as usize..ends[1] as usize]);
            let rows = self.0.look_up(&keys.collect::<Vec<_>>())?;
            Stream::of(|output| output.write_rows(&rows))
        })
        .map_err(raise)
    }

    fn check(&self, py: Python<'_>) -> PyResult<()> {
        let index = Arc::clone(&self.0);
        Caller::new().run(py, false, move |_| index.check().map_err(raise))
    }
}
