//! The jobs on links.

use std::num::NonZero;

use logstar::graph::{Clustering, Order};
use logstar_io::{Error, Inspection, Output, Records, Rules};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::request::{Notes, Request};
use crate::stream::Stream;

pub(crate) type Answer = (Stream, Notes);

pub(crate) fn order(distance: Option<bool>) -> Option<Order> {
    distance.map(|is_distance| if is_distance { Order::Lightest } else { Order::Heaviest })
}

fn write_clusters(output: Output<'_>, clustering: &Clustering, sort: bool) -> Result<(), Error> {
    if sort {
        output.write_sorted_clustering(clustering)
    } else {
        output.write_clustering(clustering)
    }
}

#[pyfunction]
pub(crate) fn components(request: Request<'_>, sort: bool) -> PyResult<Answer> {
    request
        .answer(move |links, output| write_clusters(output, &links.components()?.clustering, sort))
}

/// The attributes of `_rules.Asked`.
#[derive(FromPyObject)]
pub(crate) struct Asked {
    one_per_dataset: bool,
    distinct: Vec<String>,
    agree: Vec<String>,
    max_size: Option<NonZero<usize>>,
    distance: Option<bool>,
    sort: bool,
    kept: bool,
    refused: bool,
}

/// The clusters, and then the kept and the refused links if they are asked for.
#[pyfunction]
pub(crate) fn resolve(request: Request<'_>, asked: Asked) -> PyResult<(Vec<Stream>, Notes)> {
    let form = request.form();
    request.run_beside("apart", move |links, apart| {
        let mut rules = Rules::default();
        rules.one_per_dataset = asked.one_per_dataset;
        rules.distinct = asked.distinct;
        rules.agree = asked.agree;
        rules.max_size = asked.max_size;
        rules.apart.extend(apart);
        rules.list_refused = asked.refused;
        let found = links.resolve(rules, order(asked.distance))?;
        let tables = [
            Some(form.stream(|output| write_clusters(output, &found.clustering, asked.sort))),
            asked.kept.then(|| form.stream(|output| output.write_kept(&found))),
            asked.refused.then(|| form.stream(|output| output.write_refused(&found))),
        ];
        tables.into_iter().flatten().collect()
    })
}

#[pyfunction]
pub(crate) fn group(
    request: Request<'_>,
    by: Vec<String>,
    max_shared: Option<NonZero<usize>>,
    sort: bool,
) -> PyResult<Answer> {
    let form = request.form();
    let ((stream, values), mut notes) = request.run(move |tables| {
        let records = by.into_iter().fold(tables.records(), Records::by);
        let found = max_shared.into_iter().fold(records, Records::max_shared).group()?;
        let most_shared =
            Vec::from_iter(found.most_shared.iter().map(|value| format!("most shared: {value}")));
        Ok((form.stream(|output| write_clusters(output, &found.clustering, sort))?, most_shared))
    })?;
    notes.descriptions.extend(values);
    Ok((stream, notes))
}

#[pyfunction]
pub(crate) fn mst(request: Request<'_>, maximum: bool) -> PyResult<Answer> {
    request.answer(move |links, output| {
        let found =
            if maximum { links.maximum_spanning_forest() } else { links.minimum_spanning_forest() };
        output.write_forest(&found?)
    })
}

#[pyfunction]
pub(crate) fn sweep(
    request: Request<'_>,
    thresholds: Option<Vec<f64>>,
    distance: Option<bool>,
) -> PyResult<Answer> {
    request.answer(move |links, output| {
        let found = links.strongest_forest(order(distance), Order::Heaviest)?;
        let thresholds = thresholds.unwrap_or_else(|| found.forest.telling_thresholds());
        output.write_levels(&found.forest.sweep(&thresholds))
    })
}

/// The IDs by number, the rows of the merge table, and whether its weights are distances.
#[pyfunction]
pub(crate) fn linkage(
    request: Request<'_>,
    distance: Option<bool>,
) -> PyResult<(Answer, Bound<'_, PyArray1<f64>>, bool)> {
    let (py, form) = (request.py(), request.form());
    let ((ids, rows, order), notes) = request.run(move |links| {
        let found = links.strongest_forest(order(distance), Order::Lightest)?;
        Ok((
            form.stream(|output| output.write_ids(&found.ids))?,
            found.forest.linkage(),
            found.order,
        ))
    })?;
    Ok(((ids, notes), PyArray1::from_vec(py, rows.into_flattened()), order == Order::Lightest))
}

/// For one run of a DataFrame's rows.
#[pyfunction]
pub(crate) fn components_of_part(request: Request<'_>) -> PyResult<Answer> {
    request.answer(move |links, output| {
        output.write_clustering(&links.components_of_part()?.clustering)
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
