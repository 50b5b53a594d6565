//! Rows with no quotes, written in moves of fixed sizes.

use std::mem;
use std::ops::Range;

use logstar::graph::Id;
use logstar_read::text::{BYTE_ORDER_MARK, write_float};

use super::column::{ReadyCells, ResultTable, Values};

/// For each byte, whether an ID that starts with it may need quotes or be a formula.
const IS_WARY: [bool; 256] = {
    let (mut table, starts, mut index) = ([false; 256], b"=@+-' \t\r\n\x0c", 0);
    while index < starts.len() {
        table[starts[index] as usize] = true;
        index += 1;
    }
    table[BYTE_ORDER_MARK[0] as usize] = true;
    table
};

/// Writes some rows in `room` from `start`, and returns where they end,
/// unless an ID needs a closer look.
///
/// Few IDs need quotes, and searching each for a reason costs more than copying it. So the rows
/// are first written with none, and checked whole.
#[inline(never)]
pub(super) fn fill(
    room: &mut Vec<u8>,
    start: usize,
    table: &ResultTable<'_>,
    rows: Range<usize>,
    delimiter: u8,
) -> Option<usize> {
    let columns = match table.columns {
        [(_, Values::AllIds(_)), (_, Values::Ids(..))] => Vec::new(),
        _ => table.cells(rows.clone()).ok()?,
    };
    let mut out = PlainRows { room: mem::take(room), len: start, has_text: false, is_wary: false };
    if let [(_, Values::AllIds(ids)), (_, Values::Ids(others, number))] = table.columns {
        // Each row is written while the names of later ones are fetched.
        let (numbers, mut row): (Vec<_>, _) =
            (rows.clone().map(number).collect(), rows.start as u32);
        others.gather_ids(&numbers).for_each(
            #[inline(always)]
            |other| {
                out.id(ids.id(row), delimiter);
                out.id(other, b'\n');
                row += 1;
            },
        );
    } else {
        // Links come in order of weight, so one is often that of the row before.
        let (mut float, mut last) = (Vec::new(), None);
        for row in 0..rows.len() {
            for column in &columns {
                match column {
                    ReadyCells::Ids(ids) => out.id(ids[row], delimiter),
                    ReadyCells::Passed(..) => unreachable!("those keep their quotes"),
                    ReadyCells::Floats(values) => {
                        let bits = values[row].map(f64::to_bits);
                        if mem::replace(&mut last, bits) != bits {
                            float.clear();
                            values[row].inspect(|&value| write_float(&mut float, value));
                        }
                        out.put(&float, delimiter);
                    }
                }
            }
            out.room[out.len - 1] = b'\n';
        }
    }
    *room = out.room;
    let fields = rows.len() * table.columns.len();
    let is_plain =
        !out.has_text || !out.is_wary && count_special(&room[start..out.len], delimiter) == fields;
    is_plain.then_some(out.len)
}

/// Whether a field with this byte needs quotes.
#[inline(always)]
pub(super) fn is_special(byte: u8, delimiter: u8) -> bool {
    (byte == delimiter) | (byte == b'"') | (byte == b'\n') | (byte == b'\r')
}

fn count_special(text: &[u8], delimiter: u8) -> usize {
    // Counts in single bytes, which the compiler keeps in vectors.
    let count = |run: &[u8]| {
        let ((rows, rest), mut counts) = (run.as_chunks::<32>(), [0u8; 32]);
        for row in rows {
            counts = std::array::from_fn(|i| {
                counts[i].wrapping_add(is_special(row[i], delimiter).into())
            });
        }
        let rest = rest.iter().filter(|&&byte| is_special(byte, delimiter)).count();
        counts.into_iter().map(usize::from).sum::<usize>() + rest
    };
    text.chunks(255 * 32).map(count).sum()
}

struct PlainRows {
    room: Vec<u8>,
    len: usize,
    has_text: bool,
    /// An ID starts or ends so that it may need quotes, or be a formula.
    is_wary: bool,
}

impl PlainRows {
    #[inline(always)]
    fn id(&mut self, id: Id<'_>, end: u8) {
        match (id.as_text(), id.as_u64()) {
            (Some(text), _) => {
                let [first, last] =
                    [text.first(), text.last()].map(|byte| byte.map_or(b'a', |&byte| byte));
                self.has_text = true;
                self.is_wary |= IS_WARY[usize::from(first)] | (last <= b' ');
                self.put(text, end);
            }
            (_, Some(value @ 1..100_000_000)) => {
                let ((digits, len), room) = (digits(value), self.room(9));
                room[..8].copy_from_slice(&digits);
                room[len] = end;
                self.len += len + 1;
            }
            (_, Some(value)) => self.put(itoa::Buffer::new().format(value).as_bytes(), end),
            _ => self.put(itoa::Buffer::new().format(id.as_i64().unwrap_or(0)).as_bytes(), end),
        }
    }

    #[inline(always)]
    fn put(&mut self, field: &[u8], end: u8) {
        let room = self.room(field.len() + 1);
        logstar::copy_short(&mut room[..field.len()], field);
        room[field.len()] = end;
        self.len += field.len() + 1;
    }

    /// The next `len` bytes.
    #[inline(always)]
    fn room(&mut self, len: usize) -> &mut [u8] {
        #[cold]
        fn longer(mut room: Vec<u8>, len: usize) -> Vec<u8> {
            room.resize(len + (1 << 14), 0);
            room
        }
        if self.room.len() < self.len + len {
            self.room = longer(mem::take(&mut self.room), self.len + len);
        }
        &mut self.room[self.len..][..len]
    }
}

/// The digits of a `value` from 1 to 99,999,999, and their number.
#[inline(always)]
fn digits(value: u64) -> ([u8; 8], usize) {
    /// Each number below 10,000 as four bytes from 0 to 9, the first lowest.
    static FOURS: [u32; 10_000] = {
        let (mut table, mut n) = ([0; _], 0);
        while n < 10_000 {
            table[n as usize] =
                (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
            n += 1;
        }
        table
    };
    let [high, low] =
        [value as u32 / 10_000, value as u32 % 10_000].map(|four| FOURS[four as usize]);
    let digits = u64::from(high) | u64::from(low) << 32;
    let zeros = digits.trailing_zeros() as usize / 8;
    (((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes(), 8 - zeros)
}

#[cfg(test)]
mod tests {
    /// The two halves are worked apart, so this tries every value of each.
    #[test]
    fn digits_are_those_of_std() {
        for value in (1..10_000).flat_map(|n| [n, n * 10_000, n * 10_001, 99_990_000 + n]) {
            let (digits, len) = super::digits(value);
            assert_eq!(digits[..len], *value.to_string().as_bytes());
        }
    }
}
