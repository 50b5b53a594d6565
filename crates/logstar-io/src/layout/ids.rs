//! Which column of a list of IDs holds them, and which hold their values.

use super::column::{Column, find, named};
use super::names;
use super::top::Top;
use crate::message::{Error, Flag, Message, Result, phrase};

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
    key: Option<(Flag, &str)>,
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
    let index = (key.map(|(flag, key)| find(columns, flag, key)).transpose()?)
        .or(records.stem.as_deref().and_then(first_named))
        .or(first_named("id"))
        .or(own.clone().find(|&index| columns[index].is_index))
        .or(own.next());
    Ok((index.unwrap_or(0), dataset))
}

/// For each alternative of `a,b`, each column of `a+b`. A column of exactly the name comes first.
pub(crate) fn key_columns(columns: &[Column], flag: Flag, asked: &str) -> Result<Vec<Vec<usize>>> {
    let split = |text: &'_ str, sign: char| -> Vec<String> {
        let is_whole = flag != Flag::BY || named(columns, text).next().is_some();
        if is_whole {
            vec![text.into()]
        } else {
            text.split(sign).map(|part| part.trim().into()).collect()
        }
    };
    let both =
        |either: &String| split(either, '+').iter().map(|name| find(columns, flag, name)).collect();
    split(asked, ',').iter().map(both).collect()
}

/// A doubt if a column that nothing calls an ID was taken for that of records, and would make one
/// of several rows, is one of the `values`, or stands before one that is so called.
pub(crate) fn doubt_record_ids(
    top: &Top,
    column: usize,
    values: &[usize],
    flag: Option<Flag>,
) -> Option<Message> {
    let own = &top.columns[column];
    let mut cells = Vec::from_iter(&own.cells);
    cells.sort_unstable();
    let has_repeats = cells.windows(2).any(|pair| pair[0] == pair[1]);
    let is_rival =
        |other: usize| names::is_id_name(top.columns[other].title()) && !values.contains(&other);
    let is_odd = has_repeats || values.contains(&column) || (0..top.columns.len()).any(is_rival);
    if names::is_id_name(own.title()) || own.is_index || !is_odd {
        return None;
    }
    let fact =
        format!("{} was taken for the records' IDs only because it comes first", top.label(column));
    Some(Message::new(fact).advise(match flag {
        Some(flag) => phrase!["pass ", top.pick(flag, column), " to confirm, or choose another"],
        None => phrase!["name the right column id"],
    }))
}
