//! [`Span`]: where a cell lies, in eight bytes.

use std::ops::Range;

/// A range of a batch's text. The top bit of each bound belongs to its `Form`.
#[derive(Clone, Copy, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// A field without quotes, so blanks around it are no part of its value.
    Bare = 0,
    Quoted = 1,
    /// A value of a format that has no quotes.
    Exact = 2,
    /// The range is of items, and not of text.
    List = 3,
}

const BOUND: u32 = u32::MAX >> 1;

impl Span {
    #[inline(always)]
    pub fn new(range: Range<usize>) -> Self {
        // Chunks and rows are limited to far less than 2 GiB.
        debug_assert!(range.end <= BOUND as usize);
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline(always)]
    pub(crate) fn in_form(range: Range<usize>, form: Form) -> Self {
        let Self { start, end } = Self::new(range);
        Self { start: start | (form as u32 >> 1) << 31, end: end | (form as u32) << 31 }
    }

    #[inline(always)]
    pub(crate) fn form(self) -> Form {
        [Form::Bare, Form::Quoted, Form::Exact, Form::List]
            [(self.start >> 31 << 1 | self.end >> 31) as usize]
    }

    /// With any blanks around a bare field.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        (self.start & BOUND) as usize..(self.end & BOUND) as usize
    }

    #[inline(always)]
    pub fn is_list(self) -> bool {
        self.start & self.end > BOUND
    }

    pub(crate) fn of(self, text: &[u8]) -> &[u8] {
        &text[self.range()]
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        (self.start ^ self.end) & BOUND == 0
    }
}
