//! Binary search in a run of entries that may be far from the processor.

use core::cmp::Ordering;
use core::ops::RangeInclusive;

use crate::memory::{prefetch_close, prefetch_pointee};

/// Whether comparing such keys is likely to be one instruction. std's search, which has no
/// branches, is then the fastest.
pub(super) const fn is_plain<K>() -> bool {
    size_of::<K>() <= 8 && !core::mem::needs_drop::<K>()
}

#[inline(always)]
pub(super) fn prefetch_all<T>(items: &[T]) {
    const LINES: usize = 16;
    (0..LINES).for_each(|line| prefetch_close(items, line * items.len() / LINES));
}

/// Compares at most ⌈lg (r + 1)⌉ of r items. If their keys may be `far`, those that the next few
/// steps may compare are asked for at once, and `nearly` is told when only some gaps are left.
#[inline(always)]
pub(super) fn search_far<T, K>(
    items: &[T],
    key: impl Fn(&T) -> &K,
    compare: impl Fn(&K) -> Ordering,
    far: bool,
    nearly: impl Fn(RangeInclusive<usize>),
) -> Result<usize, usize> {
    let pivot = |(low, high): (usize, usize)| (low + high) / 2;
    let halves = |span @ (low, high)| [(low, pivot(span)), (pivot(span) + 1, high)];
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let is_wide = high - low > 12;
        if far && is_wide {
            prefetch_pointee(key(&items[pivot((low, high))]));
            for half in halves((low, high)) {
                for span in [half, halves(half)[0], halves(half)[1]] {
                    prefetch_pointee(key(&items[pivot(span)]));
                }
            }
        } else if far {
            items[low..high].iter().for_each(|item| prefetch_pointee(key(item)));
            nearly(low..=high);
        }
        for _ in 0..if is_wide { 3 } else { 4 } {
            let middle = pivot((low, high));
            match compare(key(&items[middle])) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => {
                    // Not so, but it keeps this a branch, which the processor runs ahead of.
                    core::hint::cold_path();
                    high = middle;
                }
            }
            if low == high {
                return Err(low);
            }
        }
    }
    Err(low)
}
