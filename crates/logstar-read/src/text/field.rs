//! [`Field`]: one field of a row, read and written.

use std::borrow::Cow;
use std::ops::Range;

/// A field's place in the text, without its quotes. It is one word, so that it
/// moves in one register: the start, two flags, then 30 bits of the end.
#[derive(Clone, Copy)]
pub struct Field(pub(super) u64);

/// Joining files leaves one at the start of a row.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) const BARE: u64 = 0;
pub(super) const QUOTED: u64 = 1 << 32;
/// There are doubled quotes inside.
pub(super) const ESCAPED: u64 = 1 << 33;

#[inline(always)]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl Field {
    #[inline(always)]
    pub(super) fn new(start: usize, end: u32, flags: u64) -> Self {
        Self(start as u64 | flags | u64::from(end) << 34)
    }

    /// Where it lies, with any blanks around it.
    #[inline(always)]
    pub fn raw(self) -> Range<usize> {
        self.0 as u32 as usize..(self.0 >> 34) as usize
    }

    /// Where the value lies, unless it has doubled quotes to undo.
    #[inline(always)]
    pub fn range(self, text: &[u8]) -> Option<Range<usize>> {
        let Range { mut start, mut end } = self.raw();
        if !self.is_quoted() {
            while start < end && is_blank(text[start]) {
                start += 1;
            }
            while start < end && is_blank(text[end - 1]) {
                end -= 1;
            }
        }
        (!self.has_doubled_quotes()).then_some(start..end)
    }

    #[inline(always)]
    pub(crate) fn has_doubled_quotes(self) -> bool {
        self.0 & ESCAPED != 0
    }

    #[inline(always)]
    pub fn value(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self.range(text) {
            Some(range) => Cow::Borrowed(&text[range]),
            None => Cow::Owned(undouble(&text[self.raw()])),
        }
    }

    pub fn is_empty(self, text: &[u8]) -> bool {
        self.range(text).is_some_and(|range| range.is_empty())
    }

    #[inline(always)]
    pub fn is_quoted(self) -> bool {
        self.0 & QUOTED != 0
    }
}

/// Without the blanks around it, visible or not, or the zeros that pad it to a fixed width. Bytes that
/// are no text are left as they are.
#[inline]
pub fn trimmed(cell: &[u8]) -> &[u8] {
    let is_blank = |c: char| {
        c.is_whitespace()
            || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
    };
    // Each blank beyond ASCII has two or three bytes, of which the first is one of these.
    let may_lead = |byte: &u8| matches!(byte, 0xc2 | 0xe1..=0xe3 | 0xef);
    let near_ends = [0, cell.len().wrapping_sub(2), cell.len().wrapping_sub(3)];
    let is_solid = |byte: Option<&u8>| byte.is_none_or(|&byte| byte > b' ');
    if is_solid(cell.first())
        && is_solid(cell.last())
        && !near_ends.iter().any(|&place| cell.get(place).is_some_and(may_lead))
    {
        return cell;
    }
    str::from_utf8(cell)
        .map_or(cell, |text| text.trim_end_matches('\0').trim_matches(is_blank).as_bytes())
}

pub fn undouble(quoted: &[u8]) -> Vec<u8> {
    let mut first_of_pair = false;
    let keep = |&byte: &u8| {
        first_of_pair = byte == b'"' && !first_of_pair;
        !first_of_pair
    };
    quoted.iter().copied().filter(keep).collect()
}

/// Appends `value` as a field of CSV, in quotes only if it would otherwise read as something else.
pub(crate) fn write_field(csv: &mut Vec<u8>, value: &str) {
    if value.contains([',', '"', '\n', '\r']) || value.trim_ascii() != value {
        csv.extend(format!("\"{}\"", value.replace('"', "\"\"")).bytes());
    } else {
        csv.extend(value.bytes());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_blank_of_unicode_is_trimmed() {
        for blank in ('\0'..=char::MAX).filter(|c| c.is_whitespace()) {
            for cell in [format!("{blank}é"), format!("é{blank}")] {
                assert_eq!(super::trimmed(cell.as_bytes()), "é".as_bytes(), "{blank:?}");
            }
        }
    }
}
