//! Where a seed puts a hash. Stored functions use this arithmetic, so it can never change.

use crate::perfect::layout::scale;

pub(in crate::perfect) const SLICE: usize = 1 << SLICE_BITS;
const SLICE_BITS: usize = 10;
/// A seed's low 2 bits pick which bits of a hash give its offset in the slice. The others turn
/// all the offsets of a bucket alike, by steps of `STEP`, so that 64 can be tried at once.
pub(super) const LAYOUTS: usize = 4;
pub(super) const STEP: usize = SLICE / 64;
pub(super) const BUMPED: u8 = 0;

#[inline(always)]
pub(super) fn slice_start(hash: u64, len: usize) -> usize {
    scale(hash, (len - (SLICE - 1)) as u64) as usize
}

#[inline(always)]
pub(super) fn offset(hash: u64, seed: usize) -> usize {
    ((hash >> (seed % LAYOUTS * SLICE_BITS)) as usize).wrapping_add(seed / LAYOUTS * STEP) % SLICE
}
