//! Rows with no quotes, written into room that is known to be there, in moves of fixed sizes.

use logstar::graph::Id;

use super::column::Cells;
use crate::text::{BYTE_ORDER_MARK, write_float};

/// More than any number takes, with its delimiter.
const NUMBER: usize = 32;

/// For each byte, whether an ID that starts with it may need quotes or be a formula.
const IS_WARY: [bool; 256] = {
    let (mut table, starts, mut index) = ([false; 256], b"=@+- \t\r\n", 0);
    while index < starts.len() {
        table[starts[index] as usize] = true;
        index += 1;
    }
    table[BYTE_ORDER_MARK[0] as usize] = true;
    table
};

/// Replaces `text` with the rows, and says that it did, unless an ID starts or ends so as to need
/// a closer look. What is inside the IDs is not looked at.
pub(super) fn fill(text: &mut Vec<u8>, columns: &[Cells<'_>], rows: usize, delimiter: u8) -> bool {
    let room = columns.iter().map(|column| match column {
        Cells::Ids(ids) => {
            ids.iter().map(|id| id.as_text().map_or(NUMBER, |id| id.len() + 1)).sum()
        }
        Cells::Floats(_) | Cells::Counts(_) => rows * NUMBER,
    });
    text.resize(room.sum(), 0);
    let mut out = Out { rest: text, is_wary: false };
    let mut float = Vec::new();
    if let [Cells::Ids(first), Cells::Ids(second)] = columns {
        for (&a, &b) in first.iter().zip(second) {
            out.id(a, delimiter);
            out.id(b, b'\n');
        }
    } else {
        for (row, (place, column)) in
            (0..rows).flat_map(|row| columns.iter().enumerate().map(move |column| (row, column)))
        {
            let end = if place + 1 == columns.len() { b'\n' } else { delimiter };
            match column {
                Cells::Ids(ids) => out.id(ids[row], end),
                Cells::Counts(values) => out.id(values[row].into(), end),
                Cells::Floats(values) => {
                    float.clear();
                    write_float(&mut float, values[row]);
                    let len = copy(out.rest, &float);
                    out.end(len, end);
                }
            }
        }
    }
    let (unused, is_wary) = (out.rest.len(), out.is_wary);
    text.truncate(text.len() - unused);
    !is_wary
}

struct Out<'a> {
    rest: &'a mut [u8],
    is_wary: bool,
}

impl Out<'_> {
    #[inline(always)]
    fn id(&mut self, id: Id<'_>, end: u8) {
        let len = match (id.as_text(), id.as_u64()) {
            (Some(text), _) => {
                let [first, last] =
                    [text.first(), text.last()].map(|byte| byte.map_or(b'a', |&byte| byte));
                self.is_wary |= IS_WARY[usize::from(first)] | (last <= b' ');
                copy(self.rest, text)
            }
            (_, Some(value)) => natural(self.rest, value),
            _ => copy(self.rest, itoa::Buffer::new().format(id.as_i64().unwrap_or(0)).as_bytes()),
        };
        self.end(len, end);
    }

    /// Puts `end` after a field of this length.
    #[inline(always)]
    fn end(&mut self, len: usize, end: u8) {
        self.rest[len] = end;
        self.rest = &mut std::mem::take(&mut self.rest)[len + 1..];
    }
}

/// Copies `bytes` to the front of `out`, for the usual lengths with no call, and returns their length.
#[inline(always)]
fn copy(out: &mut [u8], bytes: &[u8]) -> usize {
    #[inline(always)]
    fn ends<const N: usize>(out: &mut [u8], bytes: &[u8]) {
        let last = bytes.len() - N;
        out[..N].copy_from_slice(&bytes[..N]);
        out[last..][..N].copy_from_slice(&bytes[last..][..N]);
    }
    match bytes.len() {
        16..=32 => ends::<16>(out, bytes),
        8..16 => ends::<8>(out, bytes),
        len => out[..len].copy_from_slice(bytes),
    }
    bytes.len()
}

/// Writes the digits of `value`, and returns their number. Up to 8 bytes may be overwritten.
#[inline(always)]
fn natural(out: &mut [u8], value: u64) -> usize {
    if !(1..100_000_000).contains(&value) {
        return copy(out, itoa::Buffer::new().format(value).as_bytes());
    }
    // Split into two fours, each into two pairs, and each of those into two digits, all at once.
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let pairs = high | (fours - 100 * high) << 16;
    let high = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = high | (pairs - 10 * high) << 8;
    let zeros = digits.trailing_zeros() as usize / 8;
    out[..8]
        .copy_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    8 - zeros
}

#[cfg(test)]
mod tests {
    /// The two halves are worked apart, so this tries every value of each.
    #[test]
    fn digits_are_those_of_std() {
        for value in (0..10_000).flat_map(|n| [n, n * 10_000, n * 10_001, 99_995_000 + n]) {
            let mut out = [0; super::NUMBER];
            let len = super::natural(&mut out, value);
            assert_eq!(out[..len], *value.to_string().as_bytes());
        }
    }
}
