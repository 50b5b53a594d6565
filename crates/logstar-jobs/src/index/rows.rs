//! [`IndexRows`]: what an index gives, and an output takes.

use logstar::CapacityError;
use logstar_read::message::{Error, Result};

use crate::write::{EachPart, Output, ResultTable, Values};

/// The rows that some keys have in an index, in the order of the keys.
#[derive(Debug)]
pub struct IndexRows<'a> {
    pub(crate) columns: &'a [String],
    pub(crate) has_header: bool,
    /// Row after row.
    pub(crate) cells: Vec<&'a [u8]>,
    pub(crate) absent: usize,
}

impl<'a> IndexRows<'a> {
    /// The cells of each row, in the order of the index's columns. O(1) each.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = &'a [u8]>> {
        self.cells.chunks(self.columns.len()).map(|row| row.iter().copied())
    }

    /// The number of keys that were found. O(1).
    pub fn len(&self) -> usize {
        self.cells.len() / self.columns.len()
    }

    /// Whether no key was found. O(1).
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The number of keys that were not. O(1).
    pub fn absent_count(&self) -> usize {
        self.absent
    }

    pub(super) fn append(&mut self, more: Self) -> Result<()> {
        self.cells.try_reserve(more.cells.len()).map_err(|_| CapacityError::OutOfMemory)?;
        self.cells.extend(more.cells);
        self.absent += more.absent;
        Ok(())
    }

    /// Gives `write` the rows, few at a time if they are long. One row may be asked for often.
    pub(super) fn give(&self, write: &mut EachPart<'_>) -> Result<()> {
        const PART_BYTES: usize = 4 << 20;
        let (width, mut rest) = (self.columns.len(), &self.cells[..]);
        loop {
            let mut bytes = 0;
            let fits = |row: &&[&[u8]]| {
                let before = bytes;
                bytes += row.iter().map(|cell| cell.len()).sum::<usize>();
                before < PART_BYTES
            };
            let rows = rest.chunks(width).take_while(fits).count();
            let part = rest.split_off(..rows * width).expect("so many rows");
            let cells = |column: usize| Values::Text(part.get(column..).unwrap_or_default(), width);
            let columns: Vec<_> =
                self.columns.iter().map(String::as_str).zip((0..).map(cells)).collect();
            write(&ResultTable {
                rows,
                columns: &columns,
                has_header: self.has_header,
                is_whole: false,
            })?;
            if rest.is_empty() {
                return Ok(());
            }
        }
    }
}

impl Output<'_> {
    /// Writes rows from an index, below their table's header if it had one.
    pub fn write_rows(self, rows: &IndexRows<'_>) -> Result<(), Error> {
        self.write_parts(|write| rows.give(write))
    }
}
