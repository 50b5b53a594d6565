//! The jobs on links.

use logstar_io::{Error, Forest, Inspection, Links, Output};
use pyo3::prelude::*;

use crate::request::{Notes, Request};
use crate::stream::Stream;

type Answer = (Stream, Notes);

fn forest(links: Links<'_>, maximum: bool) -> Result<Forest, Error> {
    if maximum { links.maximum_spanning_forest() } else { links.minimum_spanning_forest() }
}

#[pyfunction]
pub(crate) fn components(request: Request<'_>, sort: bool) -> PyResult<Answer> {
    request.answer(move |links, output| {
        let write = if sort { Output::write_sorted_clustering } else { Output::write_clustering };
        write(output, &links.components()?.clustering)
    })
}

#[pyfunction]
pub(crate) fn mst(request: Request<'_>, maximum: bool) -> PyResult<Answer> {
    request.answer(move |links, output| output.write_forest(&forest(links, maximum)?))
}

#[pyfunction]
pub(crate) fn sweep(
    request: Request<'_>,
    thresholds: Option<Vec<f64>>,
    distance: bool,
) -> PyResult<Answer> {
    request.answer(move |links, output| {
        let found = forest(links, !distance)?;
        let thresholds = thresholds.unwrap_or_else(|| found.forest.telling_thresholds());
        output.write_levels(&found.forest.sweep(&thresholds))
    })
}

#[pyfunction]
pub(crate) fn contract(request: Request<'_>, seed: u64) -> PyResult<Answer> {
    request.answer(move |links, output| output.write_contraction(&links.contract(seed)?))
}

/// `_native.Inspected`
#[derive(IntoPyObject)]
pub(crate) struct Inspected {
    layout: String,
    names: Vec<Option<String>>,
    /// The source, the target and the weight.
    roles: [Option<usize>; 3],
    links: Vec<(String, String, Option<f64>)>,
    warnings: Vec<String>,
    flags: Vec<String>,
    keywords: String,
    text: String,
}

#[pyfunction]
pub(crate) fn inspect(request: Request<'_>) -> PyResult<Inspected> {
    let (found, _): (Inspection, _) = request.run(|links| Ok(links.inspect()?.remove(0)))?;
    Ok(Inspected {
        keywords: found.keywords(),
        text: found.to_string(),
        layout: found.layout,
        names: found.columns.into_iter().map(|column| column.name).collect(),
        roles: [found.ends.map(|ends| ends[0]), found.ends.map(|ends| ends[1]), found.weight],
        links: found.links,
        warnings: found.warnings,
        flags: found.flags,
    })
}
