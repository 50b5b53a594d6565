//! Compresses a sequence of `write_*` calls to 64 bits, so that two different
//! sequences almost never agree. `docs/hashing.md` has the proof, in the words
//! used here.
//!
//! A call is a *code* (its kind, and the length of a string) and a 128-bit
//! *payload*. Six calls make a *group*. For most keys the number and kinds of
//! the calls are known at compile time, and all the bookkeeping folds away.

use super::polynomial::{self, Point};
use super::strings::{BLOCK, StringKey, WORD, join, nh, with_short_payload};
use crate::random::{self, Generator, Rng};

/// Calls whose codes fit one `u64`, under a leading 1.
const GROUP: usize = 6;
const CODE_BITS: u32 = 10;

/// Codes 0 to 255 are `write_u8` with that value and no payload, which makes
/// the terminator of a `str` free.
pub(super) mod code {
    pub(in super::super) const U16: u64 = 256;
    pub(in super::super) const U32: u64 = 257;
    pub(in super::super) const U64: u64 = 258;
    pub(in super::super) const U128: u64 = 259;
    pub(super) const LONG_BYTES: u64 = 260;
    /// Plus the length, for a string of at most one block.
    pub(super) const BYTES: u64 = 261;
}

/// Independent uniform values, one for each use.
pub(super) struct DigestKey {
    pub(super) strings: StringKey,
    pub(super) calls: [[u64; 2]; GROUP - 1],
    pub(super) shape: u64,
    pub(super) groups: Point,
    /// For a lone short string, without and with a terminator, by length. And for packed
    /// integers, by where each starts and where the last ends.
    pub(super) lengths: [[u64; WORD + 1]; 2],
    pub(super) fold: u128,
}

impl DigestKey {
    pub(super) fn draw(generator: &mut Generator) -> Self {
        Self {
            strings: StringKey::draw(generator),
            calls: core::array::from_fn(|_| [generator.next_u64(), generator.next_u64()]),
            shape: generator.next_u64(),
            groups: Point::draw(generator),
            lengths: core::array::from_fn(|_| core::array::from_fn(|_| generator.next_u64())),
            fold: random::next_u128(generator),
        }
    }

    #[inline(always)]
    fn fold(&self, value: u128) -> u64 {
        (value as u64).wrapping_add((self.fold.wrapping_mul(value >> 64) >> 64) as u64)
    }
}

/// The calls so far.
#[derive(Clone)]
pub(super) struct Digest {
    /// The open group's first payload, plus NH of the others.
    sum: u128,
    /// A 1, then the open group's codes.
    shape: u64,
    /// Calls in the open group.
    calls: usize,
    /// The polynomial of the closed groups, if there are any.
    closed: Option<u64>,
    /// The folded payload and the length of the last short string, if that was the
    /// first call.
    short: Option<(u64, usize)>,
    /// While every call is an integer of up to 32 bits, and they fit a word: that word plus the
    /// keys of their starts, and the bytes that they take.
    packed: Option<(u64, usize)>,
}

impl Digest {
    pub(super) const EMPTY: Self =
        Self { sum: 0, shape: 1, calls: 0, closed: None, short: None, packed: Some((0, 0)) };

    #[inline(always)]
    pub(super) fn byte(&mut self, key: &DigestKey, value: u8) {
        self.pack(key, value.into(), 1);
        self.call(key, value.into(), None);
    }

    #[inline(always)]
    pub(super) fn integer(&mut self, key: &DigestKey, code: u64, value: u128) {
        match code {
            code::U16 => self.pack(key, value as u64, 2),
            code::U32 => self.pack(key, value as u64, 4),
            _ => self.packed = None,
        }
        self.call(key, code, Some(value));
    }

    #[inline(always)]
    fn pack(&mut self, key: &DigestKey, value: u64, width: usize) {
        self.packed = self.packed.filter(|&(_, start)| start <= 8 - width).map(|(sum, start)| {
            let term = (value << (8 * start)).wrapping_add(key.lengths[0][start]);
            (sum.wrapping_add(term), start + width)
        });
    }

    #[inline(always)]
    fn call(&mut self, key: &DigestKey, code: u64, payload: Option<u128>) {
        if self.calls == GROUP {
            *self = Self { closed: Some(self.close(key)), packed: self.packed, ..Self::EMPTY };
        }
        if let Some(payload) = payload {
            self.sum = match self.calls {
                0 => payload,
                place => self.sum.wrapping_add(nh(payload, &key.calls[place - 1])),
            };
        }
        self.shape = self.shape << CODE_BITS | code;
        self.calls += 1;
    }

    #[inline(always)]
    pub(super) fn bytes(&mut self, key: &DigestKey, bytes: &[u8]) {
        let len = bytes.len();
        let (code, payload) = if len <= WORD {
            let (payload, folded) =
                with_short_payload(bytes, |payload| (payload, key.fold(payload)));
            self.short = Some((folded, len)).filter(|_| self.calls == 0);
            (code::BYTES + len as u64, payload)
        } else {
            let code = if len <= BLOCK { code::BYTES + len as u64 } else { code::LONG_BYTES };
            (code, key.strings.payload(bytes))
        };
        self.packed = None;
        self.call(key, code, Some(payload));
    }

    #[inline(always)]
    fn group(&self, key: &DigestKey) -> u128 {
        self.sum.wrapping_add(u128::from(self.shape) * u128::from(key.shape))
    }

    #[inline(always)]
    fn close(&self, key: &DigestKey) -> u64 {
        key.groups.append(self.closed.unwrap_or(polynomial::EMPTY), self.group(key))
    }

    #[inline(always)]
    pub(super) fn finish(&self, key: &DigestKey) -> u64 {
        let terminated = self.calls == 2 && self.shape % (1 << CODE_BITS) == 0xff;
        if let Some((sum, end @ 1..=8)) = self.packed {
            sum.wrapping_add(key.lengths[1][end])
        } else if self.closed.is_some() {
            key.fold(join(polynomial::canonical(self.close(key)), 2))
        } else if self.calls == 1 && self.shape == 1 << CODE_BITS | code::U64 {
            self.sum as u64
        } else if let Some((folded, len)) = self.short.filter(|_| self.calls == 1 || terminated) {
            folded.wrapping_add(key.lengths[self.calls - 1][len])
        } else {
            key.fold(self.group(key))
        }
    }
}
