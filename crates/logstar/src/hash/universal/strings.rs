//! A string as a 128-bit payload, which tells it from others of its length.
//!
//! Up to 16 bytes it is the bytes themselves. Up to 64 it is NH on 64-bit halves,
//! which suits the scalar multiplier. Beyond, it is NH on 32-bit halves twice
//! over, which suits vectors, and beyond 512 a polynomial joins the blocks.

use super::polynomial::{self, Point};
use super::stripes::{self, STRIPE, STRIPES, StripeKeys, Sums};
use crate::random::{Generator, Rng};

pub(super) const WORD: usize = 16;
pub(super) const BLOCK: usize = STRIPE * STRIPES;

/// Independent uniform values, one for each use.
#[repr(C, align(64))]
pub(super) struct StringKey {
    pub(super) stripes: StripeKeys,
    pub(super) words: [[u64; 2]; 3],
    pub(super) blocks: Point,
    /// No part of the key, but chosen once with it.
    pub(super) sums: Sums,
}

#[inline(always)]
pub(super) fn nh(word: u128, key: &[u64; 2]) -> u128 {
    let low = (word as u64).wrapping_add(key[0]);
    let high = ((word >> 64) as u64).wrapping_add(key[1]);
    u128::from(low) * u128::from(high)
}

#[inline(always)]
pub(super) fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

/// Gives `then` the payload of a string of at most one word. It is called in each
/// branch, so that it can gain from a high half that is known to be 0.
#[inline(always)]
pub(super) fn with_short_payload<R>(bytes: &[u8], then: impl FnOnce(u128) -> R) -> R {
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        then(join(u64::from_le_bytes(*first), u64::from_le_bytes(*last)))
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        then(u128::from(u32::from_le_bytes(*first)) | u128::from(u32::from_le_bytes(*last)) << 32)
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        then(u32::from_le_bytes([first, bytes[bytes.len() / 2], last, 0]).into())
    } else {
        then(0)
    }
}

impl StringKey {
    pub(super) fn draw(generator: &mut Generator) -> Self {
        use core::array::from_fn;
        Self {
            stripes: from_fn(|_| from_fn(|_| from_fn(|_| generator.next_u64()))),
            words: from_fn(|_| from_fn(|_| generator.next_u64())),
            blocks: Point::draw(generator),
            sums: stripes::back_ends().next().expect("the portable one at least"),
        }
    }

    /// The payload of a string of more than one word.
    #[inline(always)]
    pub(super) fn payload(&self, bytes: &[u8]) -> u128 {
        let len = bytes.len();
        if len > STRIPE {
            let (leading, last) = split(bytes);
            return if len <= BLOCK { self.block(leading, last) } else { self.many_blocks(bytes) };
        }
        let word =
            |start: usize| u128::from_le_bytes(*bytes[start..].first_chunk().expect("a word"));
        let mut sum = nh(word(0), &self.words[0]).wrapping_add(word(len - WORD));
        if len > 2 * WORD {
            sum = sum.wrapping_add(nh(word(WORD), &self.words[1]));
            sum = sum.wrapping_add(nh(word(len - 2 * WORD), &self.words[2]));
        }
        sum
    }

    #[inline(never)]
    fn many_blocks(&self, bytes: &[u8]) -> u128 {
        let (leading, last) = split(bytes);
        let (blocks, rest) = leading.as_chunks::<STRIPES>();
        let value = blocks.iter().fold(polynomial::EMPTY, |value, [leading @ .., last]| {
            self.blocks.append(value, self.block(leading, last))
        });
        let value = self.blocks.append(value, self.block(rest, last));
        join(polynomial::canonical(value), bytes.len() as u64)
    }

    #[inline(always)]
    fn block(&self, leading: &[[u8; STRIPE]], last: &[u8; STRIPE]) -> u128 {
        (self.sums)(&self.stripes, leading, last)
    }
}

/// The leading stripes of a string, and its last, which reaches back to overlap them.
#[inline(always)]
fn split(bytes: &[u8]) -> (&[[u8; STRIPE]], &[u8; STRIPE]) {
    (bytes[..bytes.len() - 1].as_chunks().0, bytes.last_chunk().expect("more than a stripe"))
}
