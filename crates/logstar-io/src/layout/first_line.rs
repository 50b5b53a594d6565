//! Whether the first line of a table of words is its header. Only another table can tell.

use super::names;
use super::top::Top;
use crate::message::{Message, excerpt};
use crate::options::ReadOptions;

/// The cell in the column of IDs, where nothing in the table says what the line is.
pub(crate) struct FirstLine {
    pub(crate) id: String,
    is_header: bool,
}

impl FirstLine {
    pub(crate) fn of(top: &Top, id: usize, options: &ReadOptions) -> Option<Self> {
        let is_word = |cell: &String| {
            cell.len() > 1 && cell.chars().all(|c| c.is_alphabetic() || "_ ".contains(c))
        };
        let column =
            top.columns.get(id).filter(|_| top.delimiter.is_some() && options.header.is_none())?;
        let id = if top.has_header {
            column.name.as_ref().filter(|name| !names::is_heading(name))
        } else {
            let are_words = top.stored().iter().all(|it| it.cells.first().is_some_and(is_word));
            column.cells.first().filter(|_| are_words)
        };
        Some(Self { id: id?.clone(), is_header: top.has_header })
    }

    /// A doubt, given whether the other table has that ID. The two have others in common.
    pub(crate) fn doubt(&self, is_known: bool) -> Option<Message> {
        let (kind, has, advice) = match (self.is_header, is_known) {
            (true, true) => ("a header", "that", "if it is a row, put a header above it"),
            (false, false) => ("a row", "no such", "if it is a header, name that column id"),
            _ => return None,
        };
        let id = excerpt(self.id.as_bytes());
        let fact = format!(
            "the first line, with {id}, was read as {kind}, but the other table has {has} ID"
        );
        Some(Message::new(fact).advise(advice))
    }
}
