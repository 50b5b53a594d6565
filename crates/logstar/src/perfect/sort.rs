//! A counting sort, for hashes into buckets and for buckets by size.

use std::ops::{AddAssign, SubAssign};

/// Puts each item in its bucket, which is then `sorted[bounds[b]..bounds[b + 1]]`, last item
/// first. `bounds` are zeros, one more than there are buckets.
#[inline]
pub(super) fn by_bucket<T, N>(
    items: impl Iterator<Item = (usize, T)> + Clone,
    bounds: &mut [N],
    sorted: &mut [T],
) where
    N: Copy + From<u8> + Into<usize> + AddAssign + SubAssign,
{
    items.clone().for_each(|(bucket, _)| bounds[bucket] += 1.into());
    bounds.iter_mut().fold(0.into(), |before, end| {
        *end += before;
        *end
    });
    items.for_each(|(bucket, item)| {
        bounds[bucket] -= 1.into();
        sorted[bounds[bucket].into()] = item;
    });
}
