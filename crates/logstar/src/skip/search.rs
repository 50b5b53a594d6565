//! Binary search in a run of entries that may be far from the processor.

use core::cmp::Ordering;

use crate::memory::{prefetch_close, prefetch_pointee};

/// A binary search would wait for one cache line after another, so they are asked for all at once.
#[inline(always)]
pub(super) fn prefetch_all<T>(items: &[T]) {
    let lines = if size_of::<T>() > 16 { 32 } else { 16 };
    (0..lines).for_each(|line| prefetch_close(items, line * items.len() / lines));
}

/// Compares at most ⌈lg r⌉ + 1 of r entries. `level` need only be exact below 2, which is where
/// most of the memory is.
#[inline(always)]
pub(super) fn search<K, V, Link>(
    entries: &[(K, V)],
    below: &[Link],
    level: usize,
    compare: impl Fn(&K) -> Ordering,
) -> Result<usize, usize> {
    let is_plain = size_of::<K>() <= 8 && !core::mem::needs_drop::<K>();
    if level < if is_plain { 1 } else { 2 } {
        prefetch_all(entries);
    }
    if is_plain {
        // Comparing is likely to be one instruction, and this has no branches.
        entries.binary_search_by(|(key, _)| compare(key))
    } else {
        search_pointers(entries, below, level < 2, compare)
    }
}

/// For keys that may each lead to a cache miss of their own. If they are `far`, all that the next
/// few steps may compare are asked for at once.
#[inline(always)]
fn search_pointers<K, V, Link>(
    entries: &[(K, V)],
    below: &[Link],
    far: bool,
    compare: impl Fn(&K) -> Ordering,
) -> Result<usize, usize> {
    let pivot = |(low, high): (usize, usize)| (low + high) / 2;
    let halves = |span @ (low, high)| [(low, pivot(span)), (pivot(span) + 1, high)];
    let (mut low, mut high) = (0, entries.len());
    while low < high {
        let is_wide = high - low > 12;
        if far && is_wide {
            prefetch_pointee(&entries[pivot((low, high))].0);
            for half in halves((low, high)) {
                for span in [half, halves(half)[0], halves(half)[1]] {
                    prefetch_pointee(&entries[pivot(span)].0);
                }
            }
        } else if far {
            entries[low..high].iter().for_each(|(key, _)| prefetch_pointee(key));
            (low..below.len().min(high + 1)).for_each(|link| prefetch_close(below, link));
        }
        for _ in 0..if is_wide { 3 } else { 4 } {
            let middle = pivot((low, high));
            match compare(&entries[middle].0) {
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
