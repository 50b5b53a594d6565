//! [`Row`]: one row of a table of any format.

use std::borrow::Cow;
use std::marker::PhantomData;

use super::span::Span;
use crate::message::{Error, Result};
use crate::text::Notation;

/// One row, of which only the selected columns are asked for.
pub(super) trait Row<'a>: Copy {
    /// A cell, and where it lies in the batch's text if it is there just as it is.
    fn cell(self, column: usize) -> (Cow<'a, [u8]>, Option<Span>);

    /// Gives `each` a cell, or each item of a list.
    #[inline(always)]
    fn items(self, column: usize, mut each: impl FnMut(Cow<'a, [u8]>)) -> Result<()> {
        each(self.cell(column).0);
        Ok(())
    }

    /// Whether the writer marked a cell as text, where it had the choice.
    #[inline(always)]
    fn is_quoted(self, _column: usize) -> bool {
        false
    }

    #[inline(always)]
    fn weight(self, column: usize, notation: Notation) -> Result<f64> {
        notation.weight(&self.cell(column).0)
    }

    /// Says where a fault is, if the row's line will not.
    fn blame(self, _column: usize, fault: Error) -> Error {
        fault
    }
}

/// A row, with the cells that its file's path gives it.
#[derive(Clone, Copy)]
pub(super) struct WithPath<'s, 'a, R>(
    pub(super) R,
    pub(super) &'s [(usize, String)],
    pub(super) PhantomData<&'a ()>,
);

impl<'s, R> WithPath<'s, '_, R> {
    fn value(&self, column: usize) -> Option<&'s [u8]> {
        self.1.iter().find(|found| found.0 == column).map(|found| found.1.as_bytes())
    }
}

impl<'s, 'a: 's, R: Row<'a>> Row<'s> for WithPath<'s, 'a, R> {
    fn cell(self, column: usize) -> (Cow<'s, [u8]>, Option<Span>) {
        self.value(column).map_or_else(|| self.0.cell(column), |value| (value.into(), None))
    }

    fn items(self, column: usize, mut each: impl FnMut(Cow<'s, [u8]>)) -> Result<()> {
        let Some(value) = self.value(column) else {
            #[allow(clippy::redundant_closure, reason = "it shortens the lifetime")]
            return self.0.items(column, |cell| each(cell));
        };
        each(value.into());
        Ok(())
    }

    fn is_quoted(self, column: usize) -> bool {
        self.value(column).is_none() && self.0.is_quoted(column)
    }

    fn weight(self, column: usize, notation: Notation) -> Result<f64> {
        self.value(column)
            .map_or_else(|| self.0.weight(column, notation), |value| notation.weight(value))
    }

    fn blame(self, column: usize, fault: Error) -> Error {
        match self.value(column) {
            Some(_) => fault.prefixed("in the name of its folder"),
            None => self.0.blame(column, fault),
        }
    }
}
