//! The search for the seeds of one segment. It offers each bucket its 255 seeds once and never
//! goes back, so it takes linear time for any hashes.

use std::ops::Range;

use super::slices::{BUMPED, LAYOUTS, SLICE, STEP, offset, slice_start};
use crate::CapacityError;
use crate::error::try_push;
use crate::memory::PageVec;
use crate::perfect::layout::scale;
use crate::perfect::sort::by_bucket;

/// A larger bucket is bumped without a try.
const MAX_BUCKET: usize = 24;
/// Buckets go from left to right, but one of each size waits for so many that follow it: the
/// large need room, and the small fill what is left. Found by a search for the least space.
const WAITS: [usize; 11] = [0, 270, 165, 110, 80, 60, 45, 35, 25, 15, 10];

/// One of equally many stretches of the hashes, of a function for `len` keys.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) number: usize,
    pub(super) of: usize,
    pub(super) len: usize,
}

impl Segment {
    /// Where the first slice of the segment with this number starts.
    fn start(self, number: usize) -> usize {
        (number as u64 * (self.len - (SLICE - 1)) as u64 / self.of as u64) as usize
    }

    /// The slots that only this segment may take. It leaves the first of its slices to the one
    /// before, whose keys lie some way along their own.
    fn slots(self) -> Range<usize> {
        let edge = |number| match number {
            0 => 0,
            _ if number == self.of => self.len,
            _ => self.start(number) + SLICE / 2,
        };
        edge(self.number)..edge(self.number + 1)
    }
}

/// A bit for each slot from `first`, in a lane for each remainder mod `STEP`. So the slots that
/// a key may take under one layout are 64 bits in a row.
struct Taken {
    first: usize,
    rows: PageVec<[u64; STEP]>,
}

impl Taken {
    /// Every slot that is not the segment's own is taken.
    fn new(segment: Segment) -> Result<Self, CapacityError> {
        let (first, own) = (segment.start(segment.number), segment.slots());
        let end = segment.start(segment.number + 1) + SLICE;
        let mut taken = Self { first, rows: PageVec::zeroed((end - first) / SLICE + 2)? };
        (first..own.start).chain(own.end..end).for_each(|slot| taken.set(slot));
        Ok(taken)
    }

    #[inline(always)]
    fn set(&mut self, slot: usize) {
        let slot = slot - self.first;
        self.rows[slot / SLICE][slot % STEP] |= 1 << (slot / STEP % 64);
    }

    /// Bit i is for `slot + i * STEP`.
    #[inline(always)]
    fn every_step(&self, slot: usize) -> u64 {
        let slot = slot - self.first;
        let [low, high] =
            [0, 1].map(|next| u128::from(self.rows[slot / SLICE + next][slot % STEP]));
        ((high << 64 | low) >> (slot / STEP % 64)) as u64
    }

    /// Gives the keys of a bucket the lowest free slots that a seed can, and returns that seed.
    /// Slots that are left behind soon pass out of reach of every slice.
    #[inline]
    fn place(&mut self, hashes: &[u64], len: usize) -> Option<u8> {
        let mut starts = [0; MAX_BUCKET];
        let starts = starts.get_mut(..hashes.len())?;
        starts.iter_mut().zip(hashes).for_each(|(start, &hash)| *start = slice_start(hash, len));
        let slots =
            |seed| starts.iter().zip(hashes).map(move |(start, &hash)| start + offset(hash, seed));

        let (mut best, mut least) = (None, usize::MAX);
        for layout in 0..LAYOUTS {
            let mut free = !u64::from(layout == usize::from(BUMPED));
            for (start, &hash) in starts.iter().zip(hashes) {
                let offset = offset(hash, layout);
                free &=
                    !self.every_step(start + offset % STEP).rotate_right((offset / STEP) as u32);
            }
            while free != 0 {
                let seed = free.trailing_zeros() as usize * LAYOUTS + layout;
                free &= free - 1;
                let sum = hashes.iter().map(|&hash| offset(hash, seed)).sum();
                if sum < least && are_distinct(slots(seed)) {
                    (best, least) = (Some(seed), sum);
                }
            }
        }
        slots(best?).for_each(|slot| self.set(slot));
        best.map(|seed| seed as u8)
    }
}

#[inline]
fn are_distinct(mut slots: impl Iterator<Item = usize> + Clone) -> bool {
    while let Some(slot) = slots.next() {
        if slots.clone().any(|other| other == slot) {
            return false;
        }
    }
    true
}

/// Fills `seeds`, and returns the segment's holes, ascending. Neither depends on the order of
/// the hashes.
pub(super) fn find(
    segment: Segment,
    hashes: impl Iterator<Item = u64> + Clone,
    seeds: &mut [u8],
) -> Result<Vec<u32>, CapacityError> {
    let count = seeds.len();
    let bucket = |hash| scale(hash, (segment.of * count) as u64) as usize - segment.number * count;
    let mut bounds = PageVec::<usize>::filled(count + 1, 0)?;
    let mut sorted = PageVec::zeroed(hashes.clone().count())?;
    by_bucket(hashes.map(|hash| (bucket(hash), hash)), &mut bounds, &mut sorted);

    let wait = |bucket: usize| WAITS.get(bounds[bucket + 1] - bounds[bucket]).copied().unwrap_or(0);
    let (mut turns, mut order) =
        (PageVec::<usize>::filled(count + WAITS[1] + 1, 0)?, PageVec::filled(count, 0)?);
    by_bucket((0..count).map(|bucket| (bucket + wait(bucket), bucket)), &mut turns, &mut order);

    let mut taken = Taken::new(segment)?;
    for &bucket in &*order {
        seeds[bucket] = match &sorted[bounds[bucket]..bounds[bucket + 1]] {
            // Any seed serves absent keys faster than a bump.
            [] => !BUMPED,
            hashes => taken.place(hashes, segment.len).unwrap_or(BUMPED),
        };
    }
    let mut holes = Vec::new();
    for slot in segment.slots().filter(|&slot| taken.every_step(slot) & 1 == 0) {
        try_push(&mut holes, slot as u32)?;
    }
    Ok(holes)
}
