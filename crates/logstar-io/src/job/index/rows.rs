//! [`Rows`]: what an index gives, and an output takes.

use crate::message::Error;
use crate::output::{Output, Table, Values};

/// The rows that some keys have in an index, in the order of the keys.
///
/// ```
/// # use logstar_io::{IndexFile, IndexTable, Input, Output};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("legs.idx");
/// let table = Input::reader("legs", &b"id,legs\nant,6\ncat,4\n"[..]);
/// IndexTable::new(table).write(Output::path(&path)?)?;
///
/// let index = IndexFile::open(path)?;
/// let rows = index.look_up(&["cat", "eel", "ant"])?;
/// assert_eq!((rows.len(), rows.absent_count()), (2, 1));
/// assert!(rows.iter().flatten().eq([&b"cat"[..], b"4", b"ant", b"6"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Rows<'a> {
    pub(crate) columns: &'a [String],
    pub(crate) has_header: bool,
    /// Row after row.
    pub(crate) cells: Vec<&'a [u8]>,
    pub(crate) absent: usize,
}

impl<'a> Rows<'a> {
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
}

impl Output<'_> {
    /// Writes rows from an index, below their table's header if it had one.
    pub fn write_rows(self, rows: &Rows<'_>) -> Result<(), Error> {
        let width = rows.columns.len();
        let cells =
            |column: usize| Values::Text(rows.cells.get(column..).unwrap_or_default(), width);
        let names = rows.columns.iter().map(String::as_str);
        let columns: Vec<_> = names.zip((0..).map(cells)).collect();
        self.write(&Table { rows: rows.len(), columns: &columns, has_header: rows.has_header })
    }
}
