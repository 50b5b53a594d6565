//! The jobs that check clusters, and put them to use.

use logstar_io::{Keep, Labelling};
use pyo3::prelude::*;

use crate::job::raise;
use crate::links::{Answer, order};
use crate::request::{Notes, Request};

#[pyfunction]
pub(crate) fn why(
    request: Request<'_>,
    ends: [Vec<u8>; 2],
    distance: Option<bool>,
) -> PyResult<Answer> {
    request.answer(move |links, output| {
        output.write_chain(&links.why(&ends[0], &ends[1], order(distance))?)
    })
}

#[pyfunction]
pub(crate) fn stats(request: Request<'_>, distance: Option<bool>) -> PyResult<Answer> {
    request.answer(move |links, output| output.write_stats(&links.stats(order(distance))?))
}

/// A caller who has the rows wants only their numbers.
#[pyfunction]
pub(crate) fn label(request: Request<'_>, keep: Option<&str>, has_rows: bool) -> PyResult<Answer> {
    let (keep, form) = (keep.map(str::parse::<Keep>).transpose().map_err(raise)?, request.form());
    request.run_beside("clusters", move |table, clusters| {
        let labelling = table.label(clusters.expect("the caller gives them"));
        let labelling = keep.into_iter().fold(labelling, Labelling::keep);
        let labelling = if has_rows { labelling.number_rows() } else { labelling };
        form.stream(|output| labelling.write(output).map(drop))
    })
}

#[pyfunction]
pub(crate) fn compare(request: Request<'_>) -> PyResult<Answer> {
    request.answer(|tables, output| output.write_changes(&tables.compare()?))
}

/// The counts and the scores, by name.
type Summary = ([(&'static str, usize); 5], [(&'static str, f64); 5]);

#[pyfunction]
pub(crate) fn summarize_changes(request: Request<'_>) -> PyResult<(Summary, Notes)> {
    request.run(|tables| Ok(tables.compare()?.summary()))
}
