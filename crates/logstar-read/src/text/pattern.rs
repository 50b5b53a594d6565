//! [`Pattern`]: the delimiters, quotes and line break of one row, in order. Most rows have those of
//! the row before, and then their marks say where their fields are, with no parsing.

use std::ops::Range;

use super::field::{BYTE_ORDER_MARK, Field};
use super::remarks::{is_comment, is_footer};
use crate::options::Delimiter;

/// The default fits no row.
#[derive(Default)]
pub struct Pattern {
    marks: Vec<Mark>,
    places: Vec<FieldPlace>,
    /// The bytes of the marks, if any number of others may be between them.
    bare: Vec<u8>,
}

/// A byte, with from `least` to `least + more` other bytes before it since the last mark.
#[derive(Clone, Copy)]
struct Mark {
    byte: u8,
    least: u32,
    more: u32,
}

/// Where a field lies among the marks of its row.
#[derive(Clone, Copy, PartialEq)]
pub struct FieldPlace {
    /// The index of the one after it.
    end: usize,
    pub is_quoted: bool,
}

impl FieldPlace {
    /// That of a column in a row with no quotes.
    pub(crate) const fn bare(column: usize) -> Self {
        Self { end: column, is_quoted: false }
    }

    /// Without its quotes, and with any blanks.
    #[inline(always)]
    pub fn range(self, start: usize, marks: &[u32]) -> Range<usize> {
        let before = marks.get(self.end.wrapping_sub(1));
        before.map_or(start, |&mark| mark as usize + 1)..marks[self.end] as usize
    }
}

impl Pattern {
    /// `text` ends with the row of these fields.
    pub(super) fn learn(&mut self, text: &[u8], fields: &[Field], delimiter: Delimiter) {
        const ANY: u32 = 1 << 30;
        self.forget();
        for (field, place) in fields.iter().zip(1..) {
            let is_quoted = field.is_quoted();
            let after = text[field.raw().end + usize::from(is_quoted)];
            let byte = match after {
                _ if place == fields.len() => {
                    if text.ends_with(b"\r\n") {
                        b'\r'
                    } else {
                        b'\n'
                    }
                }
                byte if delimiter.bytes().contains(&byte) => byte,
                _ => return self.forget(),
            };
            self.places
                .push(FieldPlace { end: self.marks.len() + usize::from(is_quoted), is_quoted });
            if is_quoted {
                let marks = [(b'"', 0), (b'"', ANY), (byte, 0)];
                self.marks.extend(marks.map(|(byte, more)| Mark { byte, least: 0, more }));
            } else {
                // Two blanks are one delimiter, and an empty line is no row.
                let least = u32::from(delimiter == Delimiter::BLANKS || fields.len() == 1);
                self.marks.push(Mark { byte, least, more: ANY });
            }
            self.marks.extend((byte == b'\r').then_some(Mark { byte: b'\n', least: 0, more: 0 }));
        }
        if self.marks.iter().all(|mark| (mark.least, mark.more) == (0, ANY)) {
            self.bare.extend(self.marks.iter().map(|mark| mark.byte));
        }
    }

    pub fn forget(&mut self) {
        self.marks.clear();
        self.places.clear();
        self.bare.clear();
    }

    #[inline(always)]
    pub(super) fn bare(&self) -> &[u8] {
        &self.bare
    }

    #[inline(always)]
    pub fn place(&self, column: usize) -> Option<FieldPlace> {
        self.places.get(column).copied()
    }
}

pub(super) trait Fit: Copy {
    /// The marks of a row.
    fn len(self) -> usize;

    /// Whether the row from `start` fits, with these marks.
    fn fits(self, text: &[u8], start: usize, marks: &[u32]) -> bool;
}

impl Fit for &Pattern {
    #[inline(always)]
    fn len(self) -> usize {
        self.marks.len()
    }

    #[inline(always)]
    fn fits(self, text: &[u8], start: usize, marks: &[u32]) -> bool {
        let mut next = start as u32;
        marks.iter().zip(&self.marks).all(|(&place, mark)| {
            let between = place - std::mem::replace(&mut next, place + 1);
            text[place as usize] == mark.byte && between.wrapping_sub(mark.least) <= mark.more
        })
    }
}

/// A pattern that is only its [`bare`](Pattern::bare) bytes.
#[derive(Clone, Copy)]
pub(super) struct Bare<const N: usize>(pub(super) [u8; N]);

impl<const N: usize> Fit for Bare<N> {
    #[inline(always)]
    fn len(self) -> usize {
        N
    }

    #[inline(always)]
    fn fits(self, text: &[u8], _: usize, marks: &[u32]) -> bool {
        (0..N).all(|index| text.get(marks[index] as usize) == Some(&self.0[index]))
    }
}

/// Gives `take` the rows from `start` while they fit and it takes them. Returns where the next
/// starts, the marks from there on, and how many were taken.
#[inline(always)]
pub(super) fn alike<'a>(
    text: &[u8],
    mut start: usize,
    mut rest: &'a [u32],
    pattern: impl Fit,
    take: &mut impl FnMut(usize, &'a [u32]) -> bool,
) -> (usize, &'a [u32], u64) {
    let all = rest.len();
    while let Some((marks @ [.., last], later)) = rest.split_at_checked(pattern.len())
        && pattern.fits(text, start, marks)
        && !(matches!(text.get(start), Some(b' ' | b'#' | b'%' | b'(' | 0xef))
            && needs_a_look(&text[start..]))
        && take(start, marks)
    {
        (start, rest) = (*last as usize + 1, later);
    }
    (start, rest, ((all - rest.len()) / pattern.len().max(1)) as u64)
}

/// Whether the first line of `text` may be other than the row that its marks make it.
#[cold]
fn needs_a_look(text: &[u8]) -> bool {
    text.starts_with(BYTE_ORDER_MARK) || is_footer(text) || is_comment(text)
}
