//! The jobs that check clusters, and put them to use.

use pyo3::prelude::*;

use crate::links::Answer;
use crate::request::{Notes, PyRequest};
use crate::stream::ResultStream;

#[pyfunction]
pub(crate) fn why(request: PyRequest<'_>, ends: [Vec<u8>; 2]) -> PyResult<Answer> {
    request.answer(move |job, output| output.write_chain(&job.why(&ends[0], &ends[1])?))
}

#[pyfunction]
pub(crate) fn stats(request: PyRequest<'_>) -> PyResult<Answer> {
    request.answer(move |job, output| output.write_stats(&job.stats()?))
}

/// A caller who has the rows wants only their numbers.
#[pyfunction]
pub(crate) fn label(request: PyRequest<'_>, has_rows: bool) -> PyResult<Answer> {
    request.run_beside(move |job, mut beside| {
        let clusters = beside.remove("clusters").expect("the caller gives them");
        ResultStream::of(&job.options.clone(), |output| {
            job.label(clusters, has_rows, output).map(drop)
        })
    })
}

#[pyfunction]
pub(crate) fn compare(request: PyRequest<'_>) -> PyResult<Answer> {
    request.answer(|tables, output| output.write_changes(&tables.compare()?))
}

/// The counts and the scores, by name.
type Figures = ([(&'static str, usize); 5], [(&'static str, f64); 5]);

#[pyfunction]
pub(crate) fn summarize_changes(request: PyRequest<'_>) -> PyResult<(Figures, Notes)> {
    request.run(|tables| Ok(tables.compare()?.summary()))
}

/// The entities, the changes, and the number of IDs with each event.
type Tracked = (ResultStream, ResultStream, [(&'static str, usize); 5]);

#[pyfunction]
pub(crate) fn track(request: PyRequest<'_>) -> PyResult<(Tracked, Notes)> {
    request.run_beside(|job, mut beside| {
        let (options, found) = (&job.options.clone(), job.track(beside.remove("previous"))?);
        let entities = ResultStream::of(options, |output| output.write_entities(&found))?;
        Ok((
            entities,
            ResultStream::of(options, |output| output.write_events(&found))?,
            found.summary(),
        ))
    })
}
