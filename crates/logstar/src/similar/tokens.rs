//! [`Tokens`]: a number for each item that several sets hold, which is less for a rarer one.
//!
//! Most items of a text are in no other. They get no token, and count only in the size of their set.

use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use super::spill::{Bins, Budget, io_error};
use crate::memory::PageVec;
use crate::memory::scratch::emptied;
use crate::{CapacityError, parallel};

pub(super) const PART_BITS: u32 = if cfg!(test) { 3 } else { 10 };
/// A token is its number of holders, up to a limit, above a serial number of so many bits.
const SERIAL_BITS: u32 = 44;

/// The part of an item's hash, and the next 96 bits of it above the number of a set that holds it.
#[inline(always)]
pub(super) fn record(hash: u128, set: u32) -> (usize, u128) {
    ((hash >> (128 - PART_BITS)) as usize, hash << PART_BITS >> 32 << 32 | u128::from(set))
}

/// A token and a set that holds it, for all of those.
pub(super) struct Tokens {
    /// The sets of each bin.
    pub(super) ranges: Vec<Range<usize>>,
    /// Those of each thread.
    bins: Vec<Bins<12>>,
}

/// A chained hash table that is used for one part after another.
#[derive(Default)]
struct Tally {
    /// A link is one more than an index of `items`.
    heads: Vec<u32>,
    items: Vec<Item>,
    /// The index of an item and a holder, for each holder but the last.
    holders: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
struct Item {
    /// With its latest holder. A set's records are together, so a repeat is seen there.
    record: [u32; 4],
    next: u32,
    count: u32,
}

impl Tokens {
    /// `sizes` has each set's number of records, and is left with its number of distinct items.
    pub(super) fn new(
        parts: Vec<Bins<16>>,
        sizes: &mut [u32],
        budget: &Budget,
    ) -> io::Result<Self> {
        let ranges = even_ranges(sizes);
        let bin_of = Vec::from_iter(
            ranges.iter().zip(0u16..).flat_map(|(sets, bin)| sets.clone().map(move |_| bin)),
        );
        let repeats = PageVec::<AtomicU32>::zeroed(sizes.len()).map_err(io_error)?;
        let (next_part, next_serial) = (AtomicUsize::new(0), AtomicU64::new(0));
        let mean = (sizes.iter().map(|&size| u64::from(size)).sum::<u64>() >> PART_BITS) as usize;
        let work = |()| {
            let (mut tally, mut bins) =
                (Tally::default(), Bins::new(ranges.len(), budget.share(2 * parallel::threads())));
            while let part = next_part.fetch_add(1, Relaxed)
                && part < 1 << PART_BITS
            {
                tally.read(&parts, (part, mean), |set| {
                    _ = repeats[set as usize].fetch_add(1, Relaxed)
                })?;
                let first = next_serial.fetch_add(tally.items.len() as u64, Relaxed);
                for &(index, set) in &tally.holders {
                    let item = &mut tally.items[index as usize];
                    let token = u64::from(item.count.min((1 << (64 - SERIAL_BITS)) - 1))
                        << SERIAL_BITS
                        | (first + u64::from(index));
                    let mut push = |set: u32| {
                        let both = u128::from(set) << 64 | u128::from(token);
                        bins.push(
                            bin_of[set as usize].into(),
                            *both.to_le_bytes().first_chunk().expect("12 of 16"),
                        )
                    };
                    push(set)?;
                    // The chains are spent, so a link can mark that the last holder has had its token.
                    if std::mem::replace(&mut item.next, u32::MAX) != u32::MAX {
                        push(item.record[0])?;
                    }
                }
            }
            Ok(bins)
        };
        let bins = parallel::map(vec![(); parallel::threads()], work)
            .into_iter()
            .collect::<io::Result<_>>()?;
        if next_serial.into_inner() >> SERIAL_BITS > 0 {
            return Err(io_error(CapacityError::TooMany {
                what: "distinct items",
                limit: 1 << SERIAL_BITS,
            }));
        }
        sizes.iter_mut().zip(&*repeats).for_each(|(size, repeats)| *size -= repeats.load(Relaxed));
        Ok(Self { ranges, bins })
    }

    /// Gives `each` every set of a bin with each of its tokens, in no order.
    #[inline(always)]
    pub(super) fn read(&self, bin: usize, mut each: impl FnMut(u32, u64)) -> io::Result<()> {
        self.bins.iter().try_for_each(|bins| {
            bins.read(bin, |records| {
                for record in records {
                    let (token, set) = (
                        record.first_chunk().expect("8 of 12"),
                        record.last_chunk().expect("4 of 12"),
                    );
                    each(u32::from_le_bytes(*set), u64::from_le_bytes(*token));
                }
            })
        })
    }
}

/// At most a bin for each part, and one more, with about as many records each.
fn even_ranges(sizes: &[u32]) -> Vec<Range<usize>> {
    let total: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
    let least = if cfg!(test) { 1 } else { 1 << 15 };
    let (most, mut ranges, mut start, mut sum) =
        ((total >> PART_BITS).max(least), Vec::new(), 0, 0);
    for (set, &size) in sizes.iter().enumerate() {
        sum += u64::from(size);
        if sum > most || set + 1 == sizes.len() {
            ranges.push(start..set + 1);
            (start, sum) = (set + 1, 0);
        }
    }
    ranges
}

impl Tally {
    /// Forgets the last part, and reads another. It has chains for a part of the `mean` size at least, since
    /// their number must not rest on the hash alone. `repeat` hears of each set that has an item again.
    #[inline(never)]
    fn read(
        &mut self,
        parts: &[Bins<16>],
        (part, mean): (usize, usize),
        repeat: impl Fn(u32),
    ) -> io::Result<()> {
        let len: usize = parts.iter().map(|bins| bins.len(part)).sum();
        if len >= 1 << 30 {
            return Err(io_error(CapacityError::TooMany {
                what: "items in one part",
                limit: 1 << 30,
            }));
        }
        let (Self { heads, items, holders }, bits) =
            (self, (2 * len.max(mean).min(1 << 30) + 2).ilog2() + 1);
        emptied(heads, 1 << bits).map_err(io_error)?.resize(1 << bits, 0);
        emptied(items, len).and(emptied(holders, len).map(drop)).map_err(io_error)?;
        let mut add = |bytes: &[u8; 16]| {
            let record: [u32; 4] =
                std::array::from_fn(|it| u32::from_le_bytes(bytes.as_chunks().0[it]));
            let head = &mut heads[(u64::from(record[3]) << bits >> 32) as usize];
            let mut link = *head;
            while let Some(item) = items.get_mut((link as usize).wrapping_sub(1)) {
                if item.record[1..] != record[1..] {
                    link = item.next;
                } else if item.record[0] == record[0] {
                    return repeat(record[0]);
                } else {
                    item.count += 1;
                    return holders
                        .push((link - 1, std::mem::replace(&mut item.record[0], record[0])));
                }
            }
            items.push(Item {
                record,
                next: std::mem::replace(head, items.len() as u32 + 1),
                count: 1,
            });
        };
        parts
            .iter()
            .try_for_each(|bins| bins.read(part, |records| records.iter().for_each(&mut add)))
    }
}
