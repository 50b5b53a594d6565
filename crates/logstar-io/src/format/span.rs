//! [`Span`]: a range of text in eight bytes.

use std::ops::Range;

/// Where an ID lies in a batch. Empty for a missing end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub(crate) fn new(range: Range<usize>) -> Self {
        // Chunks and rows are limited to far less than 4 GiB.
        debug_assert!(u32::try_from(range.end).is_ok());
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// Where `part` lies in `text`, if it is a slice of that.
    #[inline]
    pub(crate) fn within(text: &[u8], part: &[u8]) -> Option<Self> {
        let start = text.element_offset(part.first()?)?;
        Some(Self::new(start..start + part.len()))
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn of(self, text: &[u8]) -> &[u8] {
        &text[self.range()]
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}
