//! [`Block`]: some rows of a table, for a job that passes them on.

use std::borrow::Cow;

use crate::message::{Error, Result};
use crate::output::Passed;
use crate::text::Texts;

/// Columns, by their places in the table.
#[derive(Clone, Default)]
pub(crate) struct Wanted {
    /// Those to give just as they are, ascending.
    pub(crate) passed: Vec<usize>,
    /// Those to give as a job reads them.
    pub(crate) read: Vec<usize>,
    /// The one of those that has IDs.
    pub(crate) id: usize,
    /// Each object of JSON is the one cell that is passed, and must have no field of these names.
    pub(crate) objects: Option<Vec<String>>,
}

/// Takes each block. There is one even if there are no rows.
pub(crate) type EachBlock<'a> = dyn FnMut(Block) -> Result<()> + 'a;

#[derive(Default)]
pub(crate) struct Block {
    /// One for each of the [`Wanted`].
    pub(crate) passed: Vec<Passed>,
    pub(crate) read: Vec<Texts>,
    /// The line of each row, or else its number.
    pub(super) places: Vec<u64>,
    pub(super) has_lines: bool,
}

impl Block {
    pub(crate) fn len(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn blame(&self, row: usize, fault: Error) -> Error {
        let place = self.places[row];
        if self.has_lines {
            fault.at_line(place)
        } else {
            fault.prefixed(format_args!("row {place}"))
        }
    }
}

/// Gathers the lines of a text into blocks.
pub(super) struct Gatherer<'w> {
    wanted: &'w Wanted,
    /// The passed columns, and then those that are read.
    columns: Vec<Texts>,
    lines: Vec<u64>,
    /// Of the chunks since the last block.
    bytes: usize,
}

impl<'w> Gatherer<'w> {
    pub(super) fn new(wanted: &'w Wanted) -> Self {
        let columns = vec![Texts::default(); wanted.passed.len() + wanted.read.len()];
        Self { wanted, columns, lines: Vec::new(), bytes: 0 }
    }

    /// `cell` gives that of a column, as it is passed or else as it is read, and whether it is in quotes.
    #[inline(always)]
    pub(super) fn push<'a>(
        &mut self,
        line: u64,
        cell: impl Fn(usize, bool) -> (Cow<'a, [u8]>, bool),
    ) {
        let (passed, read) = self.columns.split_at_mut(self.wanted.passed.len());
        for (all, columns, is_passed) in
            [(passed, &self.wanted.passed, true), (read, &self.wanted.read, false)]
        {
            for (cells, &column) in all.iter_mut().zip(columns) {
                let (cell, is_quoted) = cell(column, is_passed);
                cells.push(&cell, is_quoted);
            }
        }
        self.lines.push(line);
    }

    /// After a chunk of this length. It gives a block if there is enough for one.
    pub(super) fn end_chunk(&mut self, len: usize, each: &mut EachBlock<'_>) -> Result<()> {
        const ENOUGH: usize = 1 << 20;
        self.bytes += len;
        if self.bytes < ENOUGH { Ok(()) } else { self.give(each) }
    }

    pub(super) fn give(&mut self, each: &mut EachBlock<'_>) -> Result<()> {
        let fresh = self.columns.iter().map(Texts::like).collect();
        let mut passed = std::mem::replace(&mut self.columns, fresh);
        let read = passed.split_off(self.wanted.passed.len());
        let (passed, places) =
            (passed.into_iter().map(Passed::Text).collect(), std::mem::take(&mut self.lines));
        self.bytes = 0;
        each(Block { passed, read, places, has_lines: true })
    }
}
