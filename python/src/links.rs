//! The jobs on links.

use std::collections::HashMap;
use std::path::PathBuf;

use logstar::graph::Order;
use logstar_jobs::{Alike, Inspection, Output, PairFiles, SimilarOutputs};
use logstar_read::source::Input;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::request::{Notes, PyRequest};
use crate::stream::ResultStream;

pub(crate) type Answer = (ResultStream, Notes);

#[pyfunction]
pub(crate) fn components(request: PyRequest<'_>, thresholds: Option<Vec<f64>>) -> PyResult<Answer> {
    request.answer(move |job, output| match thresholds {
        Some(thresholds) => output.write_layers(&job.components_at(&thresholds)?),
        None => output.write_clustering(&job.components()?.clustering),
    })
}

pub(crate) fn pair_files(beside: &mut HashMap<String, Input<'static>>) -> PairFiles<'static> {
    let [apart, verdicts] = ["apart", "verdicts"].map(|name| Vec::from_iter(beside.remove(name)));
    PairFiles { apart, verdicts }
}

/// The clusters, and then the kept and the refused links if they are asked for.
#[pyfunction]
pub(crate) fn resolve(
    request: PyRequest<'_>,
    kept: bool,
    refused: bool,
) -> PyResult<(Vec<ResultStream>, Notes)> {
    request.run_beside(move |job, mut beside| {
        let options = &job.options.clone();
        let found = job.resolve(pair_files(&mut beside), refused)?;
        let tables = [
            Some(ResultStream::of(options, |output| output.write_clustering(&found.clustering))),
            kept.then(|| ResultStream::of(options, |output| output.write_kept(&found))),
            refused.then(|| ResultStream::of(options, |output| output.write_refused(&found))),
        ];
        tables.into_iter().flatten().collect()
    })
}

/// The clusters, and then the links if they are asked for.
#[pyfunction]
pub(crate) fn group(request: PyRequest<'_>, links: bool) -> PyResult<(Vec<ResultStream>, Notes)> {
    let ((streams, values), mut notes) = request.run(move |job| {
        let (options, found) = (&job.options.clone(), job.group(links)?);
        let tables = [
            Some(ResultStream::of(options, |output| output.write_clustering(&found.clustering))),
            links.then(|| ResultStream::of(options, |output| output.write_group_links(&found))),
        ];
        Ok((tables.into_iter().flatten().collect::<Result<_, _>>()?, found.most_shared))
    })?;
    notes.descriptions.extend(values.iter().map(|value| format!("most shared: {value}")));
    Ok((streams, notes))
}

/// The table of a review, unless it goes to a file.
#[pyfunction]
pub(crate) fn review(
    request: PyRequest<'_>,
    path: Option<PathBuf>,
    inputs: Vec<PathBuf>,
) -> PyResult<(Option<ResultStream>, Notes)> {
    request.run_beside(move |job, mut beside| {
        let (options, inputs) =
            (&job.options.clone(), Vec::from_iter(inputs.iter().map(PathBuf::as_path)));
        let file = path
            .map(|path| Output::path(path, options)?.apart_from("an input", &inputs))
            .transpose()?;
        let review = job.review(pair_files(&mut beside))?;
        match file {
            Some(file) => file.write_review(&review).map(|()| None),
            None => ResultStream::of(options, |output| output.write_review(&review)).map(Some),
        }
    })
}

/// The clusters, the links and the unique rows, each if it is wanted, and which rows those are.
type Similar<'py> = ([Option<ResultStream>; 3], Bound<'py, PyArray1<bool>>, Notes);

#[pyfunction]
pub(crate) fn similar(request: PyRequest<'_>, links: bool, unique: bool) -> PyResult<Similar<'_>> {
    let py = request.py();
    let ((tables, are_unique), notes) = request.run_beside(move |job, mut beside| {
        let options = &job.options.clone();
        let (found, again) =
            job.similar(beside.remove("against"), SimilarOutputs { links, unique })?;
        let clusters =
            if let Alike::Clusters(clusters) = &found.alike { Some(clusters) } else { None };
        let tables = [
            clusters
                .map(|it| ResultStream::of(options, |output| output.write_clustering(it)))
                .transpose()?,
            (links || clusters.is_none())
                .then(|| ResultStream::of(options, |output| output.write_similar_pairs(&found)))
                .transpose()?,
            again
                .map(|it| ResultStream::of(options, |output| output.write_unique(it)))
                .transpose()?,
        ];
        Ok((tables, found.are_unique()))
    })?;
    Ok((tables, PyArray1::from_vec(py, are_unique), notes))
}

#[pyfunction]
pub(crate) fn mst(request: PyRequest<'_>) -> PyResult<Answer> {
    request.answer(|job, output| output.write_forest(&job.mst()?))
}

#[pyfunction]
pub(crate) fn sweep(request: PyRequest<'_>, thresholds: Option<Vec<f64>>) -> PyResult<Answer> {
    request.run_beside(move |job, mut beside| {
        let (options, thresholds) = (job.options.clone(), thresholds.unwrap_or_default());
        ResultStream::of(&options, |output| {
            output.write_sweep(&job.sweep(thresholds, beside.remove("truth"))?)
        })
    })
}

/// The IDs by number, the rows of the merge table, and whether its weights are distances.
#[pyfunction]
pub(crate) fn linkage(
    request: PyRequest<'_>,
) -> PyResult<(Answer, Bound<'_, PyArray1<f64>>, bool)> {
    let py = request.py();
    let ((ids, rows, order), notes) = request.run(move |job| {
        let (options, found) = (job.options.clone(), job.strongest_forest(Order::Lightest)?);
        Ok((
            ResultStream::of(&options, |output| output.write_ids(&found.ids))?,
            found.forest.linkage(),
            found.order,
        ))
    })?;
    Ok(((ids, notes), PyArray1::from_vec(py, rows.into_flattened()), order == Order::Lightest))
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
pub(crate) fn inspect(request: PyRequest<'_>) -> PyResult<Inspected> {
    let (found, _): (Inspection, _) = request.run(|job| Ok(job.inspect()?.remove(0)))?;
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
