//! A result as named columns, whatever format it will be written in.

use std::ops::Range;

use logstar::graph::{Id, Ids};

use crate::message::Result;

pub(crate) struct Table<'a> {
    pub(crate) rows: usize,
    pub(crate) columns: &'a [(&'a str, Values<'a>)],
    /// The names are written, in a format that can do without.
    pub(crate) has_header: bool,
}

/// Takes the next rows of a result. All its parts have the same columns.
pub(crate) type EachPart<'a> = dyn FnMut(&Table<'_>) -> Result<()> + 'a;

/// What a column has in each row.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    /// Every ID, in order.
    AllIds(&'a Ids),
    /// The ID with this number.
    Ids(&'a Ids, &'a (dyn Fn(usize) -> u32 + Sync)),
    /// Every nth cell, from the first.
    Text(&'a [&'a [u8]], usize),
    Words(&'a (dyn Fn(usize) -> &'static str + Sync)),
    Floats(&'a (dyn Fn(usize) -> f64 + Sync)),
    Counts(&'a (dyn Fn(usize) -> usize + Sync)),
}

/// Some rows of a column, ready to write.
pub(super) enum Cells<'a> {
    /// Any text, or counts.
    Ids(Vec<Id<'a>>),
    Floats(Vec<f64>),
}

const BLOCK_ROWS: usize = 1024;

impl<'a> Table<'a> {
    pub(super) fn block_count(&self) -> usize {
        self.rows.div_ceil(BLOCK_ROWS)
    }

    /// The rows of a block.
    pub(super) fn block(&self, number: usize) -> Range<usize> {
        number * BLOCK_ROWS..self.rows.min((number + 1) * BLOCK_ROWS)
    }

    /// Some rows of each column.
    pub(super) fn cells(&self, rows: Range<usize>) -> Vec<Cells<'a>> {
        self.columns.iter().map(|(_, values)| values.cells(rows.clone())).collect()
    }
}

impl<'a> Values<'a> {
    fn cells(self, rows: Range<usize>) -> Cells<'a> {
        match self {
            Self::Floats(value) => Cells::Floats(rows.map(value).collect()),
            _ => Cells::Ids(self.ids(rows)),
        }
    }

    /// Those of a column of any but floats. A count is the ID that spells it.
    pub(super) fn ids(self, rows: Range<usize>) -> Vec<Id<'a>> {
        match self {
            Self::AllIds(ids) => rows.map(|number| ids.id(number as u32)).collect(),
            Self::Ids(ids, number) => {
                let mut cells = Vec::with_capacity(rows.len());
                ids.gather_ids(&rows.map(number).collect::<Vec<_>>()).for_each(|id| cells.push(id));
                cells
            }
            Self::Text(cells, nth) => rows.map(|row| Id::new(cells[row * nth])).collect(),
            Self::Words(word) => rows.map(|row| Id::new(word(row))).collect(),
            Self::Counts(value) => rows.map(|row| Id::from(value(row) as u64)).collect(),
            Self::Floats(_) => unreachable!("a float is no ID"),
        }
    }
}
