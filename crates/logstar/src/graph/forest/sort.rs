//! A stable radix sort from the most significant digit.
//!
//! Each run is split by the leading bits of the range that its own keys span.
//! So bits that all share cost nothing, and floats, which crowd into a few
//! exponents, spread out a level later. A level removes at least 5 of the 64
//! bits, and only the first level goes by a sample, so no key is distributed more
//! than 14 times, whatever the input.

use crate::memory::{PageVec, Zero, prefetch_close};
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

// SAFETY: it is made of integers.
#[allow(unsafe_code)]
unsafe impl Zero for Entry {}

/// The `len` entries by key, with ties in their order.
///
/// They are dealt from where they are into buckets, on all threads, so no second array is needed.
pub(super) fn sorted(
    len: usize,
    entry: impl Fn(usize) -> Entry + Copy + Sync,
) -> Result<PageVec<Entry>, CapacityError> {
    let mut entries = PageVec::<Entry>::zeroed(len)?;
    // Each page is faulted in by one thread, before all scatter over them.
    let touch =
        |entries: &mut [Entry]| entries.iter_mut().step_by(256).for_each(|entry| entry.index = 0);
    parallel::each(entries.chunks_mut(1 << 17).collect(), touch);

    let (digits, parts) = (Digits::suiting(len, |place| entry(place).key), parallel::parts(len));
    let counts = parallel::map(parts.clone(), |part| {
        let mut counts = vec![0; digits.last + 1];
        part.for_each(|place| counts[digits.of(entry(place).key)] += 1);
        counts
    });
    let (mut rest, mut rooms): (_, Vec<_>) =
        (&mut entries[..], parts.iter().map(|_| Vec::new()).collect());
    for digit in 0..=digits.last {
        for (rooms, counts) in rooms.iter_mut().zip(&counts) {
            rooms.push(rest.split_off_mut(..counts[digit]).expect("counted"));
        }
    }
    parallel::map(parts.into_iter().zip(rooms).collect(), |(part, mut rooms)| {
        for entry in part.map(entry) {
            let room = &mut rooms[digits.of(entry.key)];
            prefetch_close(room, 8);
            *room.split_off_first_mut().expect("counted") = entry;
        }
    });

    let mut rest = &mut entries[..];
    let len = |digit: usize| counts.iter().map(|counts| counts[digit]).sum();
    let buckets = (0..=digits.last).map(|digit| rest.split_off_mut(..len(digit)).expect("counted"));
    let sort = |bucket: &mut [Entry]| {
        PageVec::zeroed(bucket.len()).map(|mut scratch| sort_run(bucket, &mut scratch, false))
    };
    parallel::map(buckets.collect(), sort).into_iter().collect::<Result<(), _>>()?;
    Ok(entries)
}

/// The first digit of each key. It rises with the key, whatever the sample.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    low: u64,
    shift: u32,
    last: usize,
}

impl Digits {
    /// Spread over all but the outermost keys of a sample.
    pub(super) fn suiting(len: usize, key: impl Fn(usize) -> u64) -> Self {
        if len < LONG {
            return Self { low: 0, shift: 0, last: 0 };
        }
        let mut sample: Vec<_> = (0..len).step_by(len / 256).map(key).collect();
        sample.sort_unstable();
        Self::spanning((sample[2], sample[sample.len() - 3]))
    }

    /// Spread from one key to another.
    pub(super) fn spanning((low, high): (u64, u64)) -> Self {
        let shift = (u64::BITS - (high - low).leading_zeros()).saturating_sub(LONG_DIGIT_BITS - 1);
        Self { low, shift, last: ((high - low) >> shift) as usize + 1 }
    }

    pub(super) fn count(self) -> usize {
        self.last + 1
    }

    #[inline(always)]
    pub(super) fn of(self, key: u64) -> usize {
        (key.saturating_sub(self.low) >> self.shift).min(self.last as u64) as usize
    }
}

/// Sorts `run`, and leaves the result there or, if `into_other`, in `other`.
pub(super) fn sort_run(run: &mut [Entry], other: &mut [Entry], into_other: bool) {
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
                let entries: Vec<_> = (0..len).map(entry).collect();
                let mut expected = entries.clone();
                expected.sort();
                assert!(*sorted(len, |place| entries[place]).unwrap() == *expected);
            }
        }
    }
}
