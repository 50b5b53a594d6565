//! One cache line of the interner's table: seven 32-bit tags, each with a
//! 40-bit value.

/// An entry: a tag and its value.
pub(super) type Entry = (u32, u64);

const SLOTS: usize = 7;
const FULL: u8 = (1 << SLOTS) - 1;
/// Set in `used` once the last slot holds the index of the chain's next bucket.
const LINKED: u8 = 1 << SLOTS;

/// The entries that a bucket with a successor keeps.
pub(super) const SLOTS_WHEN_LINKED: usize = SLOTS - 1;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Bucket {
    tags: [u32; SLOTS],
    low: [u32; SLOTS],
    high: [u8; SLOTS],
    /// A bit for each slot with an entry. Slots fill from the first.
    used: u8,
}

impl Bucket {
    /// A bit for each entry with this tag.
    #[inline(always)]
    pub(super) fn matches(&self, tag: u32) -> u8 {
        self.compare(tag) & self.used & FULL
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

    /// The value in the lowest slot of `matches`, or any value if that is 0.
    #[inline(always)]
    pub(super) fn first_value(&self, matches: u8) -> u64 {
        self.value((matches | 1 << (SLOTS - 1)).trailing_zeros() as usize)
    }

    #[inline(always)]
    fn value(&self, slot: usize) -> u64 {
        u64::from(self.low[slot]) | u64::from(self.high[slot]) << 32
    }

    #[inline(always)]
    pub(super) fn is_linked(&self) -> bool {
        self.used & LINKED != 0
    }

    /// The index of the next bucket, or any number if there is none.
    #[inline(always)]
    pub(super) fn link_index(&self) -> usize {
        self.low[SLOTS - 1] as usize
    }

    #[inline(always)]
    pub(super) fn next(&self) -> Option<usize> {
        self.is_linked().then_some(self.link_index())
    }

    #[inline]
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        (0..self.used.trailing_ones() as usize).map(|slot| (self.tags[slot], self.value(slot)))
    }

    /// Adds an entry, if the bucket has a free slot and no successor.
    #[inline(always)]
    pub(super) fn try_push(&mut self, (tag, value): Entry) -> bool {
        if self.used >= FULL {
            return false;
        }
        let slot = self.used.trailing_ones() as usize;
        self.tags[slot] = tag;
        self.low[slot] = value as u32;
        self.high[slot] = (value >> 32) as u8;
        self.used = self.used << 1 | 1;
        true
    }

    /// Gives a full bucket a successor, and returns the entry that made way.
    pub(super) fn link(&mut self, next: u32) -> Entry {
        debug_assert_eq!(self.used, FULL);
        let evicted = (self.tags[SLOTS - 1], self.value(SLOTS - 1));
        self.low[SLOTS - 1] = next;
        self.used = LINKED | FULL >> 1;
        evicted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_comparisons_find_every_pattern_of_tags() {
        for (tag, other) in [(0, 1), (u32::MAX, u32::MAX >> 1), (7, 7 << 16)] {
            for pattern in 0..=FULL {
                let mut bucket = Bucket::default();
                for slot in 0..SLOTS {
                    let tag = if pattern >> slot & 1 == 1 { tag } else { other };
                    assert!(bucket.try_push((tag, tag.into())));
                }
                assert_eq!(bucket.matches(tag), pattern);
                assert_eq!(bucket.compare_portably(tag), pattern);
            }
        }
    }
}
