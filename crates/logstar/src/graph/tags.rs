//! The hash function that gives each ID or shared value a tag of 32 bits. It is cheaper than
//! [`UniversalState`] on short IDs, since so few bits are wanted. `docs/guarantees.md` has the proof.

use std::array::from_fn;

use crate::graph::id::{Form, Id};
use crate::hash::UniversalState;
use crate::random::{self, Generator, Rng};

/// Longer texts take [`UniversalState`].
const SHORT: usize = 64;

/// An ID and its tag.
#[derive(Clone, Copy)]
pub(super) struct Tagged<'a> {
    pub(super) id: Id<'a>,
    pub(super) tag: u32,
    /// The ID is an integer from 0 to 2^32 - 1, and no other such has its tag.
    pub(super) is_exact: bool,
}

/// Independent uniform values, one for each use.
#[derive(Clone)]
pub(super) struct TagKey {
    words: [[u64; 2]; 3],
    halves: [[u64; 2]; 2],
    /// For each length of text, and then for integers that are not exact.
    lengths: [u64; SHORT + 2],
    /// Uniform among the odd numbers.
    multiplier: u32,
    long: UniversalState,
}

impl TagKey {
    pub(super) fn new() -> Self {
        let long = UniversalState::new();
        random::draw(|generator| Self::draw(generator, long.clone()))
    }

    pub(super) fn from_stream(generator: &mut Generator) -> Self {
        let long = UniversalState::from_stream(generator);
        Self::draw(generator, long)
    }

    /// `long` is independent of `generator`.
    fn draw(generator: &mut Generator, long: UniversalState) -> Self {
        Self {
            words: from_fn(|_| from_fn(|_| generator.next_u64())),
            halves: from_fn(|_| from_fn(|_| generator.next_u64())),
            lengths: from_fn(|_| generator.next_u64()),
            multiplier: generator.next_u32() | 1,
            long,
        }
    }

    #[inline(always)]
    pub(super) fn tag<'a>(&self, id: Id<'a>) -> Tagged<'a> {
        let (tag, is_exact) = match id.0 {
            Form::Text(text) => (self.text(text), false),
            Form::Natural(value @ ..=0xffff_ffff) => {
                (scramble(value as u32).wrapping_mul(self.multiplier), true)
            }
            Form::Natural(value) => (self.finish([value, 0], SHORT + 1), false),
            Form::Negative(value) => (self.finish([value as u64, 1], SHORT + 1), false),
        };
        Tagged { id, tag, is_exact }
    }

    #[inline(always)]
    pub(super) fn text(&self, text: &[u8]) -> u32 {
        let len = text.len();
        let nh = |bytes: &[u8; 16], key: [u64; 2]| {
            let [low, high] = halves(u128::from_le_bytes(*bytes));
            u128::from(low.wrapping_add(key[0])) * u128::from(high.wrapping_add(key[1]))
        };
        let payload = if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            let mut sum = nh(first, self.words[0]).wrapping_add(u128::from_le_bytes(*last));
            if len > SHORT {
                return self.long(text);
            } else if len > 32 {
                let word = |start: usize| text[start..].first_chunk().expect("16 bytes");
                sum = sum
                    .wrapping_add(nh(word(16), self.words[1]))
                    .wrapping_add(nh(word(len - 32), self.words[2]));
            }
            halves(sum)
        } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            [*first, *last].map(u64::from_le_bytes)
        } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            [*first, *last].map(|bytes| u32::from_le_bytes(bytes).into())
        } else {
            [text.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0]
        };
        self.finish(payload, len)
    }

    #[inline(never)]
    fn long(&self, text: &[u8]) -> u32 {
        self.long.hash_bytes(text) as u32
    }

    /// Pair-multiply-shift on the four halves of `payload`.
    #[inline(always)]
    fn finish(&self, payload: [u64; 2], kind: usize) -> u32 {
        let pair = |word: u64, key: [u64; 2]| {
            key[0].wrapping_add(word >> 32).wrapping_mul(key[1].wrapping_add(word & 0xffff_ffff))
        };
        let sum = pair(payload[0], self.halves[0]).wrapping_add(pair(payload[1], self.halves[1]));
        ((sum.wrapping_add(self.lengths[kind]) >> 32) as u32).swap_bytes().wrapping_mul(0x9e37_79b9)
    }
}

/// One of `len` places, which rises with the tag.
#[inline(always)]
pub(super) fn scale(tag: u32, len: usize) -> usize {
    ((u64::from(tag) * (len as u64).min(1 << 32)) >> 32) as usize
}

#[inline(always)]
fn halves(value: u128) -> [u64; 2] {
    [value as u64, (value >> 64) as u64]
}

/// A fixed bijection that breaks up arithmetic progressions.
#[inline(always)]
fn scramble(value: u32) -> u32 {
    let value = (value ^ value >> 16).wrapping_mul(0x9e37_79b9);
    value ^ value >> 15
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_is_the_sum_that_the_proof_is_about() {
        let key = TagKey::draw(&mut crate::random::seeded(1), UniversalState::with_seed(2));
        let expected = |payload: u128, kind: usize| {
            let x = [0, 32, 64, 96].map(|shift| u128::from((payload >> shift) as u32));
            let a = |i: usize| u128::from(key.halves[i / 2][i % 2]);
            let pair = |i: usize| (a(i) + x[i + 1]).wrapping_mul(a(i + 1) + x[i]);
            let sum = pair(0).wrapping_add(pair(2)).wrapping_add(key.lengths[kind].into());
            ((sum >> 32) as u32).swap_bytes().wrapping_mul(0x9e37_79b9)
        };
        assert_eq!(key.tag(Id::from(7u64 << 40)).tag, expected(7 << 40, 65));
        assert_eq!(key.tag(Id::from(-2i64)).tag, expected((2 << 64) - 2, 65));
        assert_eq!(
            key.tag(Id::new("abcdefghi")).tag,
            expected(u128::from_le_bytes(*b"abcdefghbcdefghi"), 9)
        );
    }

    /// Each pair has one tag under a key with probability about 2^-32, so under both by a chance
    /// of 2^-64.
    #[test]
    fn every_bit_and_the_length_reach_the_tag() {
        let keys = [1, 2].map(|seed| {
            TagKey::draw(&mut crate::random::seeded(seed), UniversalState::with_seed(!seed))
        });
        let texts = (0..80).flat_map(|len| {
            (0..=8 * len).map(move |bit| {
                (0..len).map(|byte| u8::from(byte == bit / 8) << (bit % 8)).collect::<Vec<_>>()
            })
        });
        let texts: Vec<_> = texts.collect();
        let integers = (32..63).flat_map(|bit| {
            [Id::from(1u64 << bit), Id::from(-1i64 << bit), Id::from(!0u64 << bit)]
        });
        let ids = texts.iter().map(Id::new).chain(integers);
        let mut tags: Vec<_> = ids.map(|id| keys.each_ref().map(|key| key.tag(id).tag)).collect();
        tags.sort_unstable();
        assert!(tags.len() > 25_000 && tags.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
