//! One cache line of the interner's table: seven tags, each with a number.

use crate::memory::Zero;
use crate::vector::{Baseline, Compare};

/// An entry: a tag and the number of its ID.
pub(super) type Entry = (u32, u32);

pub(super) const SLOTS: usize = 7;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Bucket {
    /// After them, a bit for each slot with an entry. Slots fill from the first.
    tags: [u32; SLOTS + 1],
    /// After them, one more than the index of the chain's next bucket, or 0.
    numbers: [u32; SLOTS + 1],
}

// SAFETY: it is made of integers.
#[allow(unsafe_code)]
unsafe impl Zero for Bucket {}

impl Bucket {
    pub(super) const EMPTY: Self = Self { tags: [0; _], numbers: [0; _] };

    /// A bit for each entry with this tag.
    #[inline(always)]
    pub(super) fn matches(&self, tag: u32) -> u8 {
        Baseline::words(&self.tags, tag) & self.used() as u8
    }

    #[inline(always)]
    fn used(&self) -> u32 {
        self.tags[SLOTS]
    }

    /// The number in the lowest slot of `matches`, or if that is 0 the link, which is 0 if there is none.
    #[inline(always)]
    pub(super) fn first_number(&self, matches: u8) -> u32 {
        self.numbers[(u32::from(matches) | 1 << SLOTS).trailing_zeros() as usize]
    }

    #[inline(always)]
    pub(super) fn next(&self) -> Option<usize> {
        (self.numbers[SLOTS] as usize).checked_sub(1)
    }

    pub(super) fn set_next(&mut self, index: usize) {
        self.numbers[SLOTS] = index as u32 + 1;
    }

    #[inline]
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.tags.into_iter().zip(self.numbers).take(self.used().trailing_ones() as usize)
    }

    /// Adds an entry, if the bucket has a free slot.
    #[inline(always)]
    pub(super) fn try_push(&mut self, (tag, number): Entry) -> bool {
        let slot = self.used().trailing_ones() as usize;
        if slot >= SLOTS {
            return false;
        }
        (self.tags[slot], self.numbers[slot]) = (tag, number);
        self.tags[SLOTS] = self.used() << 1 | 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_of_tags_is_found() {
        for (tag, other) in [(0, 1), (u32::MAX, u32::MAX >> 1), (7, 7 << 16), (127, 0)] {
            for pattern in 0..1 << SLOTS {
                let mut bucket = Bucket::default();
                for slot in 0..SLOTS {
                    let tag = if pattern >> slot & 1 == 1 { tag } else { other };
                    assert!(bucket.try_push((tag, tag)));
                }
                assert_eq!(bucket.matches(tag), pattern);
            }
        }
    }
}
