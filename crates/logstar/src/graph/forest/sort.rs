//! A stable radix sort from the most significant digit.
//!
//! Each run is split by the leading bits of the range that its own keys span.
//! So bits that all share cost nothing, and floats, which crowd into a few
//! exponents, spread out a level later. A level removes at least 5 of the 64
//! bits, so no key is distributed more than 13 times, whatever the input.

use std::hint::select_unpredictable;

use crate::memory::{PageVec, prefetch_close};
use crate::{CapacityError, parallel};

/// An edge's key and index. They order as edges are to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) key: u64,
    pub(super) index: usize,
}

/// Runs up to this long are left to insertion sort.
const SHORT: usize = 24;
/// In a long run, more buckets than 2^11 would not all have a line in cache.
const LONG_DIGIT_BITS: u32 = 11;
/// Runs from this long do not fit in cache, and have their buckets sorted on all threads.
const LONG: usize = if cfg!(test) { 1 << 9 } else { 1 << 16 };

/// Sorts by key, keeping the order of ties.
pub(super) fn sort(entries: &mut [Entry]) -> Result<(), CapacityError> {
    let Some(fall) = entries.windows(2).position(|pair| pair[0].key > pair[1].key) else {
        return Ok(());
    };
    // A long start that is in order, such as a forest before new edges, is only merged.
    let sorted = if fall < entries.len() / 4 { 0 } else { fall + 1 };
    let mut scratch = PageVec::filled(entries.len() - sorted, entries[0])?;
    sort_run(&mut entries[sorted..], &mut scratch, sorted > 0);
    if sorted > 0 {
        merge(entries, &scratch);
    }
    Ok(())
}

/// Merges `later` with the start of `entries`, which has room for it at the end.
fn merge(entries: &mut [Entry], later: &[Entry]) {
    let (mut left, mut right) = (entries.len() - later.len(), later.len());
    while left > 0 && right > 0 {
        let (a, b) = (entries[left - 1], later[right - 1]);
        let from_left = a.key > b.key;
        entries[left + right - 1] = select_unpredictable(from_left, a, b);
        left -= usize::from(from_left);
        right -= usize::from(!from_left);
    }
    entries[..right].copy_from_slice(&later[..right]);
}

/// Sorts `run`, and leaves the result there or, if `into_other`, in `other`.
fn sort_run(run: &mut [Entry], other: &mut [Entry], into_other: bool) {
    let (low, high) = run.iter().fold((u64::MAX, 0), |(l, h), e| (e.key.min(l), e.key.max(h)));
    if run.len() <= SHORT || low == high {
        insertion_sort(run);
        if into_other {
            other.copy_from_slice(run);
        }
        return;
    }
    let digit_bits =
        (run.len().ilog2() + 1).min(if run.len() < LONG { 14 } else { LONG_DIGIT_BITS });
    let shift = ((high - low).ilog2() + 1).saturating_sub(digit_bits);
    let digit = |entry: &Entry| ((entry.key - low) >> shift) as usize;

    // Each bucket's count, then its start, then its end.
    let mut places = vec![0; ((high - low) >> shift) as usize + 1];
    run.iter().for_each(|entry| places[digit(entry)] += 1);
    let longest = places.iter().copied().max().unwrap_or(0);
    places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
    for entry in &*run {
        let place = &mut places[digit(entry)];
        other[*place] = *entry;
        prefetch_close(other, *place + 8);
        *place += 1;
    }

    if longest <= SHORT || shift == 0 {
        // No entry is far from its place, so one pass does for all the buckets.
        insertion_sort(other);
        if !into_other {
            run.copy_from_slice(other);
        }
        return;
    }
    let (is_long, mut start, mut rest) = (run.len() >= LONG, 0, (other, run));
    let buckets = places.into_iter().filter_map(|end| {
        let len = end - std::mem::replace(&mut start, end);
        rest.0.split_off_mut(..len).zip(rest.1.split_off_mut(..len)).filter(|_| len > 0)
    });
    let sort_bucket = |(bucket, room)| sort_run(bucket, room, !into_other);
    if is_long {
        parallel::map(buckets.collect(), sort_bucket);
    } else {
        buckets.for_each(sort_bucket);
    }
}

#[inline]
fn insertion_sort(entries: &mut [Entry]) {
    for next in 1..entries.len() {
        let (entry, mut hole) = (entries[next], next);
        while hole > 0 && entries[hole - 1].key > entry.key {
            entries[hole] = entries[hole - 1];
            hole -= 1;
        }
        entries[hole] = entry;
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn agrees_with_a_stable_sort_however_the_keys_are_spread() {
        let mut rng = StdRng::seed_from_u64(1);
        let spreads: [fn(u64, u64) -> u64; 8] = [
            |index, random| if index < 2000 { index / 9 + 5 } else { random % 250 },
            |_, random| random,
            |_, random| random % 3,
            |_, random| random >> (random % 64),
            |_, random| u64::MAX - (1 << (random % 64)),
            |_, random| (random % 1000 * 1000) << (random >> 63 << 4),
            |index, _| !(index / 3),
            |_, _| 7,
        ];
        for key in spreads {
            for len in (0..70).chain([300, 5000, 70_000]) {
                let entry = |index| Entry { key: key(index as u64, rng.random()), index };
                let mut entries: Vec<_> = (0..len).map(entry).collect();
                let mut expected = entries.clone();
                expected.sort();
                sort(&mut entries).unwrap();
                assert!(entries == expected);
            }
        }
    }
}
