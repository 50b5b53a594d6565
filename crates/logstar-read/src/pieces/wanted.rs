//! [`Wanted`]: the columns that a caller asks of a table.

use crate::text::Notation;

/// What a cell is for, which decides how one that has a type, or is JSON, becomes text.
#[derive(Clone, Copy, PartialEq)]
pub enum CellUse {
    /// It must be of a type that IDs have.
    Id,
    Text,
    /// Text that must be UTF-8, even in a frame.
    Utf8,
    Weight(Notation),
    /// A value, or a list of them.
    List,
    /// It goes to the output as it came. A typed one is not spelt.
    Passed,
    /// Likewise, but a value of JSON stays JSON.
    Json,
    /// No column, but the whole object of JSON.
    Object,
    /// Likewise its whole line, with the ending.
    Line,
}

impl CellUse {
    pub(crate) fn is_of_a_column(self) -> bool {
        !matches!(self, Self::Object | Self::Line)
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum RowUse {
    /// Two ends.
    #[default]
    Link,
    /// An ID, and perhaps some values.
    Record,
    /// It is kept, so none of its cells may go unseen.
    Whole,
}

#[derive(Clone, Default)]
pub struct Wanted {
    /// A batch has a cell for each, in this order. The place of one here is its *slot*.
    pub columns: Vec<(usize, CellUse)>,
    pub rows: RowUse,
    /// The column of IDs, or of the first end.
    pub id: usize,
    /// Rows are known by their numbers, so an object of JSON is one even if it is empty.
    pub counts_rows: bool,
    /// The names that a result adds to each whole object, which must not have them.
    pub added_fields: Vec<String>,
}

impl Wanted {
    /// Asks for a column, and returns its slot.
    pub fn add(&mut self, column: usize, purpose: CellUse) -> usize {
        self.columns.push((column, purpose));
        self.columns.len() - 1
    }

    /// Those that are used so.
    pub(crate) fn used_as(&self, purpose: CellUse) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(move |it| it.1 == purpose).map(|it| it.0)
    }
}
