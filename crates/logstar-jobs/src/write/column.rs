//! A result as named columns, whatever format it will be written in.

use std::borrow::Cow;
use std::ops::Range;

use arrow_schema::DataType;
use logstar::graph::{Id, Ids};
use logstar_read::message::{Error, Result, excerpt};
use logstar_read::text::write_float;

use super::passed::Passed;
use super::texts::Texts;

pub(crate) struct ResultTable<'a> {
    pub(crate) rows: usize,
    pub(crate) columns: &'a [(&'a str, Values<'a>)],
    /// The names are written, in a format that can do without.
    pub(crate) has_header: bool,
    /// It is all of its result, and no column is nested.
    pub(crate) is_whole: bool,
}

/// Takes the next rows of a result. All its parts have the same columns.
pub(crate) type EachPart<'a> = dyn FnMut(&ResultTable<'_>) -> Result<()> + 'a;

/// What a column has in each row.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    /// Every ID, in order.
    AllIds(&'a Ids),
    /// The ID with this number.
    Ids(&'a Ids, &'a (dyn Fn(usize) -> u32 + Sync)),
    /// Likewise, or nothing.
    SomeIds(&'a Ids, &'a (dyn Fn(usize) -> Option<u32> + Sync)),
    /// Likewise, for what is never stored as an integer.
    Names(&'a Ids, &'a (dyn Fn(usize) -> Option<u32> + Sync)),
    /// IDs, of which an empty one is nothing.
    Listed(&'a [Id<'a>]),
    /// Every nth cell, from the first.
    Text(&'a [&'a [u8]], usize),
    Words(&'a (dyn Fn(usize) -> &'static str + Sync)),
    Floats(&'a (dyn Fn(usize) -> f64 + Sync)),
    SomeFloats(&'a (dyn Fn(usize) -> Option<f64> + Sync)),
    Counts(&'a (dyn Fn(usize) -> usize + Sync)),
    Passed(&'a Passed),
}

/// Some rows of a column, ready to write.
pub(super) enum ReadyCells<'a> {
    /// Any text, or counts.
    Ids(Vec<Id<'a>>),
    Floats(Vec<Option<f64>>),
    /// With the place of the first row.
    Passed(Cow<'a, Texts>, usize),
}

/// One cell, for a format that has types.
pub(super) enum TypedCell<'a> {
    None,
    Text(&'a str),
    /// As it prints, which may be `inf`.
    Number(&'a str),
    Truth(bool),
}

impl ReadyCells<'_> {
    /// A cell of a column of these `values`. It may be spelt in `room`.
    pub(super) fn get<'c>(
        &'c self,
        row: usize,
        values: Values<'_>,
        room: &'c mut Vec<u8>,
    ) -> Result<TypedCell<'c>> {
        room.clear();
        let (bytes, is_quoted) = match self {
            Self::Ids(ids) => {
                ids[row].append_to(room);
                (&room[..], false)
            }
            Self::Floats(floats) => {
                floats[row].inspect(|&float| write_float(room, float));
                (&room[..], false)
            }
            Self::Passed(cells, first) => cells.get(first + row),
        };
        let text = str::from_utf8(bytes)
            .map_err(|_| Error::invalid(format_args!("{} is not UTF-8", excerpt(bytes))))?;
        Ok(match values {
            _ if text.is_empty() && !is_quoted => TypedCell::None,
            Values::Floats(_) | Values::SomeFloats(_) | Values::Counts(_) => {
                TypedCell::Number(text)
            }
            Values::Passed(Passed::Typed(array, ..)) if array.data_type().is_numeric() => {
                TypedCell::Number(text)
            }
            Values::Passed(Passed::Typed(array, ..)) if *array.data_type() == DataType::Boolean => {
                TypedCell::Truth(text == "true")
            }
            _ => TypedCell::Text(text),
        })
    }
}

const BLOCK_ROWS: usize = 1024;

impl<'a> ResultTable<'a> {
    pub(super) fn passes_cells(&self) -> bool {
        self.columns.iter().any(|(_, values)| matches!(values, Values::Passed(_)))
    }

    pub(super) fn block_count(&self) -> usize {
        self.rows.div_ceil(BLOCK_ROWS)
    }

    /// The rows of a block.
    pub(super) fn block(&self, number: usize) -> Range<usize> {
        number * BLOCK_ROWS..self.rows.min((number + 1) * BLOCK_ROWS)
    }

    /// Some rows of each column.
    pub(super) fn cells(&self, rows: Range<usize>) -> Result<Vec<ReadyCells<'a>>> {
        self.columns.iter().map(|(_, values)| values.cells(rows.clone())).collect()
    }
}

impl<'a> Values<'a> {
    fn cells(self, rows: Range<usize>) -> Result<ReadyCells<'a>> {
        Ok(match self {
            Self::Floats(value) => ReadyCells::Floats(rows.map(value).map(Some).collect()),
            Self::SomeFloats(value) => ReadyCells::Floats(rows.map(value).collect()),
            Self::Passed(column) => {
                let (cells, first) = column.texts(rows)?;
                ReadyCells::Passed(cells, first)
            }
            _ => ReadyCells::Ids(self.ids(rows)),
        })
    }

    pub(super) fn are_ids(self) -> bool {
        matches!(
            self,
            Self::AllIds(_) | Self::Ids(..) | Self::SomeIds(..) | Self::Names(..) | Self::Listed(_)
        )
    }

    pub(super) fn may_lack_cells(self) -> bool {
        matches!(
            self,
            Self::SomeIds(..)
                | Self::Names(..)
                | Self::Listed(_)
                | Self::SomeFloats(_)
                | Self::Passed(_)
        )
    }

    /// Those of a column of IDs, text or counts. A count is the ID that spells it.
    pub(super) fn ids(self, rows: Range<usize>) -> Vec<Id<'a>> {
        match self {
            Self::AllIds(ids) => rows.map(|number| ids.id(number as u32)).collect(),
            Self::Ids(ids, number) => {
                let mut cells = Vec::with_capacity(rows.len());
                ids.gather_ids(&rows.map(number).collect::<Vec<_>>()).for_each(|id| cells.push(id));
                cells
            }
            Self::SomeIds(ids, number) | Self::Names(ids, number) => {
                let numbers = Vec::from_iter(rows.map(number));
                let present = Vec::from_iter(numbers.iter().flatten().copied());
                let mut found = ids.gather_ids(&present);
                numbers
                    .iter()
                    .map(|it| it.and_then(|_| found.next()).unwrap_or(Id::new("")))
                    .collect()
            }
            Self::Listed(ids) => ids[rows].to_vec(),
            Self::Text(cells, nth) => rows.map(|row| Id::new(cells[row * nth])).collect(),
            Self::Words(word) => rows.map(|row| Id::new(word(row))).collect(),
            Self::Counts(value) => rows.map(|row| Id::from(value(row) as u64)).collect(),
            Self::Floats(_) | Self::SomeFloats(_) | Self::Passed(_) => {
                unreachable!("these are no IDs")
            }
        }
    }
}
