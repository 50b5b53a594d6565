//! What the tasks of `logstar.spark` call.

use logstar::graph::Order;
use logstar_jobs::{CasePart, SpeltPair};
use logstar_read::message::{Error, Wording};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::links::Answer;
use crate::request::{Notes, PyRequest};
use crate::stream::{self, ResultStream};

#[pyfunction]
pub(crate) fn contract(request: PyRequest<'_>, seed: u64) -> PyResult<Answer> {
    request.answer(move |job, output| output.write_contraction(&job.contract(seed)?))
}

/// For each ID, bytes that sort as the IDs do.
#[pyfunction]
pub(crate) fn order_keys(ids: Vec<PyBackedBytes>) -> Vec<Vec<u8>> {
    ids.iter().map(|id| logstar_jobs::order_key(id)).collect()
}

#[pyfunction]
pub(crate) fn values_of_part(request: PyRequest<'_>) -> PyResult<Answer> {
    request.run(|job| Ok(job.values_of_part()?.into()))
}

#[pyfunction]
pub(crate) fn check_shared(
    request: PyRequest<'_>,
    shared: Vec<(usize, Vec<u8>, usize)>,
    records: usize,
) -> PyResult<()> {
    request.run(move |job| job.check_shared(&shared, records)).map(drop)
}

#[pyfunction]
pub(crate) fn case_of_part(request: PyRequest<'_>) -> PyResult<Answer> {
    let (CasePart { rows, order, sides, cut_check }, notes) =
        request.run(|job| job.case_of_part())?;
    let stop = |error: Error| error.cause(Wording::Keywords);
    let cut_stop = cut_check.map(|checked| checked.err().map(stop).unwrap_or_default());
    Ok((rows.into(), Notes { is_distance: order == Order::Lightest, sides, cut_stop, ..notes }))
}

/// The pairs are the one table beside the links.
#[pyfunction]
pub(crate) fn pairs_of_part(request: PyRequest<'_>) -> PyResult<(Vec<SpeltPair>, Notes)> {
    request.run_beside(|job, beside| {
        let (name, input) =
            beside.into_iter().next().ok_or_else(|| Error::invalid("pairs are needed"))?;
        job.pairs_of_part(input, name == "verdicts")
    })
}

/// The clusters, the kept links and the refused, and which columns of the nodes had a use.
#[pyfunction]
pub(crate) fn resolve_rows(
    request: PyRequest<'_>,
    rows: &Bound<'_, PyAny>,
    sides: Option<[String; 2]>,
    lists_refused: bool,
) -> PyResult<([ResultStream; 3], Vec<bool>)> {
    let rows = stream::import(rows)?;
    let (answer, _) = request.run(move |job| {
        let options = &job.options.clone();
        let (found, are_used) = job.resolve_rows(rows, sides, lists_refused)?;
        let tables = [
            ResultStream::of(options, |output| output.write_clustering(&found.clustering))?,
            ResultStream::of(options, |output| output.write_kept(&found))?,
            ResultStream::of(options, |output| output.write_refused(&found))?,
        ];
        Ok((tables, are_used))
    })?;
    Ok(answer)
}
