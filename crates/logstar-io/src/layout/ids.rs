//! Which column of a list of IDs holds them.

use super::column::{Column, find, named};
use crate::message::{Error, Flag, Result};

/// What the links show of the records that a list of nodes is about.
#[derive(Default)]
pub(crate) struct Records {
    /// What their IDs are called.
    pub(crate) stem: Option<String>,
    pub(crate) have_datasets: bool,
}

/// The column of IDs, unless `key` names it; and that of their datasets, if `records` have any.
pub(crate) fn id_columns(
    columns: &[Column],
    key: Option<&str>,
    records: &Records,
) -> Result<(usize, Option<usize>)> {
    if columns.is_empty() {
        return Err(Error::invalid("there are no columns"));
    }
    let first_named = |name| named(columns, name).next();
    let dataset = first_named("source_dataset").or(first_named("dataset"));
    let dataset = dataset.filter(|_| records.have_datasets && columns.len() > 1);
    let mut own =
        (0..columns.len()).filter(|&index| !columns[index].is_filler && Some(index) != dataset);
    let index = (key.map(|key| find(columns, Flag::KEY, key)).transpose()?)
        .or(records.stem.as_deref().and_then(first_named))
        .or(first_named("id"))
        .or(own.clone().find(|&index| columns[index].is_index))
        .or(own.next());
    Ok((index.unwrap_or(0), dataset))
}
