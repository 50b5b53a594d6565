//! One cache line of the interner's table: seven tags, each with a number.

use crate::memory::Zero;

/// An entry: a tag and the number of its ID.
pub(super) type Entry = (u32, u32);

pub(super) const SLOTS: usize = 7;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Bucket {
    tags: [u32; SLOTS],
    /// A bit for each slot with an entry. Slots fill from the first.
    used: u32,
    /// After them, one more than the index of the chain's next bucket, or 0.
    numbers: [u32; SLOTS + 1],
}

// SAFETY: it is made of integers.
#[allow(unsafe_code)]
unsafe impl Zero for Bucket {}

impl Bucket {
    pub(super) const EMPTY: Self = Self { tags: [0; _], used: 0, numbers: [0; _] };

    /// A bit for each entry with this tag.
    #[inline(always)]
    pub(super) fn matches(&self, tag: u32) -> u8 {
        self.compare(tag) & self.used as u8
    }

    #[cfg(all(target_arch = "x86_64", not(logstar_portable)))]
    #[inline(always)]
    #[allow(unsafe_code)]
    fn compare(&self, tag: u32) -> u8 {
        use std::arch::x86_64::*;
        let vectors = std::ptr::from_ref(self).cast::<__m128i>();
        // SAFETY: SSE2 is part of x86-64. The two loads read the first 32 bytes
        // of `self`, which is aligned to 64 and has no padding.
        unsafe {
            let tag = _mm_set1_epi32(tag as i32);
            let first = _mm_cmpeq_epi32(_mm_load_si128(vectors), tag);
            let second = _mm_cmpeq_epi32(_mm_load_si128(vectors.add(1)), tag);
            let lanes = _mm_packs_epi32(first, second);
            _mm_movemask_epi8(_mm_packs_epi16(lanes, lanes)) as u8
        }
    }

    #[cfg(any(logstar_portable, not(target_arch = "x86_64")))]
    #[inline(always)]
    fn compare(&self, tag: u32) -> u8 {
        self.compare_portably(tag)
    }

    #[cfg(any(test, logstar_portable, not(target_arch = "x86_64")))]
    #[inline(always)]
    fn compare_portably(&self, tag: u32) -> u8 {
        (0..SLOTS).fold(0, |bits, slot| bits | u8::from(self.tags[slot] == tag) << slot)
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
        self.tags.into_iter().zip(self.numbers).take(self.used.trailing_ones() as usize)
    }

    /// Adds an entry, if the bucket has a free slot.
    #[inline(always)]
    pub(super) fn try_push(&mut self, (tag, number): Entry) -> bool {
        let slot = self.used.trailing_ones() as usize;
        if slot >= SLOTS {
            return false;
        }
        (self.tags[slot], self.numbers[slot]) = (tag, number);
        self.used = self.used << 1 | 1;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_comparisons_find_every_pattern_of_tags() {
        for (tag, other) in [(0, 1), (u32::MAX, u32::MAX >> 1), (7, 7 << 16)] {
            for pattern in 0..1 << SLOTS {
                let mut bucket = Bucket::default();
                for slot in 0..SLOTS {
                    let tag = if pattern >> slot & 1 == 1 { tag } else { other };
                    assert!(bucket.try_push((tag, tag)));
                }
                assert_eq!(bucket.matches(tag), pattern);
                assert_eq!(bucket.compare_portably(tag), pattern);
            }
        }
    }
}
