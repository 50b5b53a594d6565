//! [`Column`]: what the top of a table of any format shows of one column.

use super::names;
use crate::message::{Flag, Message, Result, excerpt, phrase};
use crate::text::Notation;

/// What is known of a column.
#[derive(Default)]
pub(crate) struct Column {
    pub(crate) name: Option<String>,
    /// Those of the first rows, as text.
    pub(crate) cells: Vec<String>,
    pub(crate) numeric: bool,
    /// It is unnamed, and holds row numbers or nothing.
    pub(crate) is_filler: bool,
    /// It is a level of the index of a pandas frame, which Parquet stores last.
    pub(crate) is_index: bool,
    pub(crate) notation: Notation,
}

pub(crate) fn list_columns(columns: &[Column]) -> String {
    format!("columns {}", list(columns, 0..columns.len()))
}

pub(super) fn all_names(columns: &[Column]) -> Vec<String> {
    columns.iter().map(|column| column.name.clone().unwrap_or_default()).collect()
}

pub(super) fn label(columns: &[Column], index: usize) -> String {
    match columns.get(index).and_then(|column| column.name.as_ref()) {
        Some(name) => excerpt(name),
        None => format!("column {}", index + 1),
    }
}

pub(super) fn list(columns: &[Column], indices: impl Iterator<Item = usize>) -> String {
    const MAX_SHOWN: usize = 40;
    let mut labels: Vec<_> = indices.take(MAX_SHOWN + 1).map(|i| label(columns, i)).collect();
    labels.iter_mut().skip(MAX_SHOWN).for_each(|label| *label = "...".into());
    labels.join(", ")
}

pub(super) fn named<'a>(
    columns: &'a [Column],
    wanted: &'a str,
) -> impl Iterator<Item = usize> + Clone + 'a {
    let has_name = |column: &Column| column.name.as_ref().is_some_and(|n| names::same(n, wanted));
    (0..columns.len()).filter(move |&index| has_name(&columns[index]))
}

/// The column that a flag asks for.
pub(super) fn find(columns: &[Column], flag: Flag, asked: &str) -> Result<usize> {
    if let Some(position) = asked.parse().ok().filter(|p| (1..=columns.len()).contains(p)) {
        return Ok(position - 1);
    }
    let mut found: Vec<_> = named(columns, asked).collect();
    if found.iter().any(|&index| columns[index].name.as_deref() == Some(asked)) {
        found.retain(|&index| columns[index].name.as_deref() == Some(asked));
    }
    let fault = |cause: &str| Message::new(phrase![flag, format!(" {}: {cause}", excerpt(asked))]);
    let message = match found[..] {
        [only] => return Ok(only),
        [first, second, ..] => {
            fault(&format!("columns {} and {} have that name", first + 1, second + 1))
                .advise("give a position")
        }
        [] if columns.iter().all(|column| column.name.is_none()) => {
            let position = format!("give a position from 1 to {}, or pass ", columns.len());
            fault("there is no header").advise(phrase![position, Flag::HEADER.on()])
        }
        [] if asked == "0" => fault("positions count from 1"),
        [] => fault(&format!("no such column; there are {}", list(columns, 0..columns.len()))),
    };
    Err(message.into())
}
