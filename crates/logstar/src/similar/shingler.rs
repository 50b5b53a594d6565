//! [`Shingler`]: fingerprints of runs of words, as polynomials modulo 2^127 - 1.

use std::collections::VecDeque;
use std::fmt;
use std::num::NonZero;
use std::ops::Range;

use crate::random::{self, Generator};

const PRIME: u128 = (1 << 127) - 1;
/// So many bytes and their number are one element of the field.
const CHUNK: usize = 15;

/// Gives every run of so many words, or *shingle*, a fingerprint of 127 bits.
///
/// Two different shingles of up to k words, none longer than b bytes, share one with probability at most
/// (k + b / 15 + 1) / 2^126 over the key. Each costs O(1) beyond reading its last word.
///
/// ```
/// let shingler = logstar::similar::Shingler::new(2.try_into()?);
/// let found = Vec::from_iter(shingler.shingles(b"to be to be", [0..2, 3..5, 6..8, 9..11]));
/// assert!(found.len() == 3 && found[0] == found[2] && found[0] != found[1]);
/// # Ok::<(), std::num::TryFromIntError>(())
/// ```
#[derive(Clone)]
pub struct Shingler {
    len: usize,
    /// Where a shingle's polynomial in its words is taken, and that of a long word in its chunks.
    point: u128,
    word_point: u128,
    /// Minus the point to the power of `len`, which takes a word out again.
    leaving: u128,
}

/// At most 2^127, for any number.
#[inline(always)]
fn fold(value: u128) -> u128 {
    (value & PRIME) + (value >> 127)
}

/// The product of a number up to 2^127 and one below that, likewise.
#[inline(always)]
fn times(a: u128, b: u128) -> u128 {
    let [(a_low, a_high), (b_low, b_high)] = [a, b].map(|it| (u128::from(it as u64), it >> 64));
    let middle = a_low * b_high + a_high * b_low;
    let (low, carry) = (a_low * b_low).overflowing_add(middle << 64);
    // 2^128 is 2.
    let high = a_high * b_high + (middle >> 64) + u128::from(carry);
    fold((low & PRIME) + (2 * high + (low >> 127)))
}

/// Below the prime.
#[inline(always)]
fn reduced(value: u128) -> u128 {
    let value = fold(value);
    value.min(value.wrapping_sub(PRIME))
}

/// Up to 15 bytes of `text`, below one more than their number. So it is never 0.
#[inline(always)]
fn chunk(text: &[u8], Range { start, end }: Range<usize>) -> u128 {
    let len = end - start;
    let bytes = text[start..].first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..len].copy_from_slice(&text[start..end]);
        padded
    });
    u128::from_le_bytes(bytes) & ((1 << (8 * len)) - 1) | (len as u128 + 1) << 120
}

impl Shingler {
    /// For shingles of `len` words, with a random key. O(lg `len`).
    pub fn new(len: NonZero<usize>) -> Self {
        random::draw(|generator| Self::draw(len, generator))
    }

    /// Likewise, with a key that comes from `seed`.
    pub fn with_seed(len: NonZero<usize>, seed: u64) -> Self {
        Self::draw(len, &mut random::seeded(seed))
    }

    fn draw(len: NonZero<usize>, generator: &mut Generator) -> Self {
        let [point, word_point] = [(); 2].map(|()| random::below_u128(generator, PRIME));
        let bits = (0..=len.ilog2()).rev().map(|bit| len.get() >> bit & 1 == 1);
        let power = bits
            .fold(1, |power, bit| times(times(power, reduced(power)), if bit { point } else { 1 }));
        Self { len: len.get(), point, word_point, leaving: PRIME - reduced(power) }
    }

    /// The fingerprint of each shingle of the `words` of `text`, in order. Fewer words than make a shingle
    /// are one all the same, unless there are none.
    ///
    /// # Panics
    ///
    /// If a word is no range of `text`.
    #[inline]
    pub fn shingles(
        &self,
        text: &[u8],
        words: impl IntoIterator<Item = Range<usize>>,
    ) -> impl Iterator<Item = u128> {
        let (mut words, mut window, mut sum) = (words.into_iter(), VecDeque::new(), 0);
        let mut is_begun = false;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                for word in words.by_ref() {
                    let word = self.word(text, word);
                    let left = if is_begun { window.pop_front() } else { None };
                    let change = fold(word + left.map_or(0, |word| times(word, self.leaving)));
                    sum = reduced(times(fold(sum + change), self.point));
                    window.push_back(word);
                    if window.len() == self.len {
                        is_begun = true;
                        return Some(sum);
                    }
                }
                (!std::mem::replace(&mut is_begun, true) && !window.is_empty()).then_some(sum)
            },
        )
    }

    /// Below the prime.
    #[inline(always)]
    fn word(&self, text: &[u8], word: Range<usize>) -> u128 {
        assert!(word.start <= word.end && word.end <= text.len(), "a word is in the text");
        if word.len() <= CHUNK { chunk(text, word) } else { self.long_word(text, word) }
    }

    #[inline(never)]
    fn long_word(&self, text: &[u8], word: Range<usize>) -> u128 {
        let chunks = word
            .clone()
            .step_by(CHUNK)
            .map(|start| chunk(text, start..word.end.min(start + CHUNK)));
        chunks.fold(0, |sum, chunk| reduced(times(sum, self.word_point) + chunk))
    }
}

impl fmt::Debug for Shingler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shingler").field("len", &self.len).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use rand::prelude::*;

    use super::*;

    #[test]
    fn products_are_those_of_unbounded_integers() {
        let mut rng = StdRng::seed_from_u64(1);
        let edges = [
            0,
            1,
            u64::MAX.into(),
            1 << 64,
            PRIME - u128::from(u64::MAX),
            PRIME - 1,
            PRIME,
            1 << 127,
        ];
        let all =
            Vec::from_iter(edges.into_iter().chain((0..40).map(|_| rng.random_range(0..PRIME))));
        for (&a, &b) in all
            .iter()
            .flat_map(|a| all.iter().map(move |b| (a, b)))
            .filter(|&(a, b)| *a.min(b) <= PRIME)
        {
            assert!(times(a, b) <= 1 << 127);
            assert_eq!(BigUint::from(reduced(times(a, b))), BigUint::from(a) * b % PRIME);
        }
    }

    #[test]
    fn a_fingerprint_is_the_polynomial_that_the_proof_is_about() {
        let mut rng = StdRng::seed_from_u64(2);
        let text = Vec::from_iter((0..60).map(|_| *[0, 255, b'a'].choose(&mut rng).unwrap()));
        let horner = |all: Vec<BigUint>, point: u128| {
            all.into_iter().fold(BigUint::ZERO, |sum, it| (sum * point + it) % PRIME)
        };
        for (len, count) in (1..6).flat_map(|len| (0..9).map(move |count| (len, count))) {
            let shingler = Shingler::with_seed(len.try_into().unwrap(), rng.random());
            let words = Vec::from_iter(
                (0..count)
                    .map(|_| rng.random_range(20..=60))
                    .map(|end: usize| end.saturating_sub(end % 7 * 7)..end),
            );
            let chunk = |bytes: &[u8]| {
                BigUint::from_bytes_le(bytes) + (BigUint::from(bytes.len() + 1) << 120)
            };
            let word = |word: &Range<usize>| match &text[word.clone()] {
                [] => chunk(&[]),
                bytes => horner(bytes.chunks(CHUNK).map(chunk).collect(), shingler.word_point),
            };
            let shingle = |words: &[_]| {
                horner(words.iter().map(word).collect(), shingler.point) * shingler.point % PRIME
            };
            let expected = words.windows(len.min(count).max(1)).map(shingle);
            assert!(shingler.shingles(&text, words.clone()).map(BigUint::from).eq(expected));
        }
    }
}
