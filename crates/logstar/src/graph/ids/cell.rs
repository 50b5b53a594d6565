//! One ID in a cell, which is 8 to 64 bytes wide.
//!
//! The last byte says what the others are:
//!
//! | Last byte | The cell starts with |
//! |---|---|
//! | below the width | a text of that length, and then zeros |
//! | `NATURAL`, `NEGATIVE` | the integer, or its complement: 8 bytes, or in the narrowest cell 7 |
//! | `SPILLED` | 5 bytes of place in the arena, and 2 of length; if those are all ones, the length is the 8 bytes at that place |

use crate::graph::id::{Form, Id};
use crate::memory::{copy_short, same};

pub(super) const NARROWEST: usize = 8;
const WIDEST: usize = 64;

const NATURAL: u8 = 253;
const NEGATIVE: u8 = 254;
const SPILLED: u8 = 255;

pub(super) const MAX_ARENA: u64 = 1 << 40;
const LONG: usize = u16::MAX as usize;

#[inline(always)]
fn word(cell: &[u8]) -> u64 {
    let word = u64::from_le_bytes(*cell.first_chunk().expect("a cell"));
    if cell.len() == NARROWEST { word << 8 >> 8 } else { word }
}

#[inline(always)]
pub(super) fn read<'a>(cell: &'a [u8], arena: &'a [u8]) -> Id<'a> {
    Id(match cell[cell.len() - 1] {
        len @ ..NATURAL => Form::Text(&cell[..len.into()]),
        NATURAL => Form::Natural(word(cell)),
        NEGATIVE => Form::Negative(!word(cell) as i64),
        SPILLED => {
            let rest = &arena[(word(cell) % MAX_ARENA) as usize..];
            Form::Text(match usize::from((word(cell) / MAX_ARENA) as u16) {
                LONG => {
                    let (len, rest) = rest.split_first_chunk().expect("a length");
                    &rest[..u64::from_le_bytes(*len) as usize]
                }
                len => &rest[..len],
            })
        }
    })
}

/// Whether the cell holds `id`.
#[inline(always)]
pub(super) fn holds(cell: &[u8], arena: &[u8], id: Id<'_>) -> bool {
    match (id.0, read(cell, arena).0) {
        (Form::Text(a), Form::Text(b)) => same(a, b),
        (a, b) => a == b,
    }
}

/// Whether `text` is in the cell itself.
#[inline(always)]
pub(super) fn holds_within(cell: &[u8], text: &[u8]) -> bool {
    text.len() < cell.len()
        && usize::from(cell[cell.len() - 1]) == text.len()
        && same(&cell[..text.len()], text)
}

/// Whether the ID in `a` is before that in `b`, if their first bytes show that.
#[inline(always)]
pub(super) fn is_before(a: &[u8], b: &[u8]) -> Option<bool> {
    match [a, b].map(|cell| cell[cell.len() - 1]) {
        [NATURAL, NATURAL] => ((word(a) | word(b)) >> 63 == 0).then(|| word(a) < word(b)),
        // Zeros pad a text, so one that has ended is no greater. The length is no part of it.
        [0..NATURAL, 0..NATURAL] => {
            let start = |cell: &[u8]| match cell.first_chunk() {
                Some(start) => u128::from_be_bytes(*start) >> 8,
                None => word(cell).swap_bytes().into(),
            };
            (start(a) != start(b)).then(|| start(a) < start(b))
        }
        _ => None,
    }
}

/// Where in the arena its ID starts, and about how long it is, if it is there.
#[inline(always)]
pub(super) fn spilled(cell: &[u8]) -> Option<(usize, usize)> {
    let (place, len) = (word(cell) % MAX_ARENA, (word(cell) / MAX_ARENA) as u16);
    (cell[cell.len() - 1] == SPILLED).then_some((place as usize, len.into()))
}

/// Whether the narrowest cell will not do for `id`, even with the arena.
#[inline(always)]
pub(in crate::graph) fn is_wide_integer(id: Id<'_>) -> bool {
    match id.0 {
        Form::Text(_) => false,
        Form::Natural(value) => value >> 56 != 0,
        Form::Negative(value) => !value >> 56 != 0,
    }
}

/// The bytes that `id` takes in the arena.
#[inline(always)]
pub(super) fn spill(id: Id<'_>, width: usize) -> usize {
    match id.as_text().map_or(0, <[u8]>::len) {
        len if len < width => 0,
        len @ ..LONG => len,
        len => len + 8,
    }
}

/// Fills a cell of zeros. `room` is its [`spill`] of the arena, which is at `place`.
#[inline(always)]
pub(super) fn write(cell: &mut [u8], id: Id<'_>, room: &mut [u8], place: usize) {
    let (word, last) = match id.0 {
        Form::Text(text) if room.is_empty() => {
            copy_short(&mut cell[..text.len()], text);
            cell[cell.len() - 1] = text.len() as u8;
            return;
        }
        Form::Text(text) => {
            let (len, bytes) = room.split_at_mut(room.len() - text.len());
            len.copy_from_slice(&(text.len() as u64).to_le_bytes()[..len.len()]);
            bytes.copy_from_slice(text);
            (place as u64 + text.len().min(LONG) as u64 * MAX_ARENA, SPILLED)
        }
        Form::Natural(value) => (value, NATURAL),
        Form::Negative(value) => (!value as u64, NEGATIVE),
    };
    debug_assert!(cell.len() > NARROWEST || !is_wide_integer(id));
    cell[..8].copy_from_slice(&word.to_le_bytes());
    cell[cell.len() - 1] = last;
}

/// The width that suits these IDs, among those from `least`. It is `now` unless another is a
/// tenth better.
pub(super) fn best_width(sample: &[Id<'_>], least: usize, now: usize) -> usize {
    /// The bytes that one cache miss less is worth.
    const MISS: usize = 6;
    let cost = |&width: &usize| {
        let spills = sample.iter().map(|&id| spill(id, width)).filter(|&bytes| bytes > 0);
        let cost =
            width * sample.len() + spills.map(|bytes| bytes.min(WIDEST) + MISS).sum::<usize>();
        if width == now { cost - cost / 10 } else { cost }
    };
    (least..=WIDEST).step_by(8).min_by_key(cost).expect("a width")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_id_is_read_back_at_every_width() {
        let bytes: Vec<u8> = (0..70_000).map(|i| !(i as u8)).collect();
        let texts = (0..80).chain(LONG - 9..LONG + 9).map(|len| Id::new(&bytes[..len]));
        let edges = (0..64).flat_map(|bit| [(1u64 << bit) - 1, 1 << bit]).chain([u64::MAX]);
        let ids = texts.chain(edges.flat_map(|n| [n.into(), (!n as i64).into()]));
        for (id, width) in ids.flat_map(|id| (8..=WIDEST).step_by(8).map(move |width| (id, width)))
        {
            if width > NARROWEST || !is_wide_integer(id) {
                let (mut cell, mut arena) = (vec![0; width], vec![0; 300 + spill(id, width)]);
                write(&mut cell, id, &mut arena[300..], 300);
                assert!(read(&cell, &arena) == id && holds(&cell, &arena, id));
                assert!(!holds(&cell, &arena, Id::new("other")));
            }
        }
    }
}
