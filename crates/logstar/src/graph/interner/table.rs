//! A multimap from 32-bit tags to 40-bit values: chaining, a cache line at a
//! time.
//!
//! Chaining is the one scheme whose expected cost is constant under a merely
//! universal family. A tag's home is `tag * homes / 2^32`, which rises with the
//! tag, so the table grows in one sweep, in place, and never looks at an ID.
//!
//! Invariant: `len <= limit`, and `overflow` has room for the longest chains
//! that `limit` entries can make. So `insert` cannot fail.

use std::hint::select_unpredictable;

use super::bucket::{Bucket, Entry, SLOTS_WHEN_LINKED};
use crate::CapacityError;
use crate::error::or_panic;
use crate::memory::{PageVec, prefetch};

/// Entries per home at which the table grows. About 1 in 30 then lies outside
/// its home.
const MAX_LOAD: usize = 4;

/// Values have 40 bits, so this is none.
pub(super) const NO_VALUE: u64 = u64::MAX;

#[derive(Default)]
pub(super) struct Table {
    homes: PageVec<Bucket>,
    overflow: PageVec<Bucket>,
    len: usize,
    limit: usize,
}

impl Table {
    #[inline(always)]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.homes.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, tag: u32) {
        prefetch(&self.homes, self.home(tag));
    }

    /// The first value under `tag` in its home bucket, or `NO_VALUE`; and whether the search
    /// must go on down the chain, whose next bucket is then fetched. No branch to mispredict.
    #[inline(always)]
    pub(super) fn peek(&self, tag: u32) -> (u64, bool) {
        let Some(bucket) = self.homes.get(self.home(tag)) else { return (NO_VALUE, false) };
        let matches = bucket.matches(tag);
        let goes_on = (matches == 0) & bucket.is_linked();
        prefetch(&self.overflow, select_unpredictable(goes_on, bucket.link_index(), 0));
        (select_unpredictable(matches == 0, NO_VALUE, bucket.first_value(matches)), goes_on)
    }

    /// The first thing that `accept` makes of a value under `tag`.
    #[inline(always)]
    pub(super) fn find<T>(&self, tag: u32, accept: impl Fn(u64) -> Option<T>) -> Option<T> {
        let mut bucket = self.homes.get(self.home(tag))?;
        loop {
            let mut matches = bucket.matches(tag);
            while matches != 0 {
                if let found @ Some(_) = accept(bucket.first_value(matches)) {
                    return found;
                }
                matches &= matches - 1;
            }
            bucket = &self.overflow[bucket.next()?];
        }
    }

    /// Makes room for one more entry. Failure changes nothing.
    #[inline(always)]
    pub(super) fn reserve_one(&mut self) -> Result<(), CapacityError> {
        if self.len < self.limit { Ok(()) } else { self.grow() }
    }

    /// Adds an entry, after `reserve_one`.
    #[inline(always)]
    pub(super) fn insert(&mut self, entry: Entry) {
        self.place(entry);
        self.len += 1;
    }

    #[inline(always)]
    fn place(&mut self, entry: Entry) {
        let home = self.home(entry.0);
        if !self.homes[home].try_push(entry) {
            self.place_in_chain(home, entry);
        }
    }

    #[inline(never)]
    fn place_in_chain(&mut self, home: usize, entry: Entry) {
        let fresh = self.overflow.len() as u32;
        let mut last = &mut self.homes[home];
        while let Some(next) = last.next() {
            last = &mut self.overflow[next];
        }
        if !last.try_push(entry) {
            let mut bucket = Bucket::default();
            bucket.try_push(last.link(fresh));
            bucket.try_push(entry);
            self.overflow.push(bucket).expect("reserved when the table last grew");
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<(), CapacityError> {
        let old_homes = self.homes.len();
        let homes = old_homes + old_homes / 2 + 1;
        let limit = homes.saturating_mul(MAX_LOAD);
        // Only the part that chains come to use is ever touched.
        let mut overflow = PageVec::new();
        overflow.reserve(limit / SLOTS_WHEN_LINKED)?;
        self.homes.grow(homes, Bucket::default())?;
        self.limit = limit;
        let old_overflow = std::mem::replace(&mut self.overflow, overflow);

        // No entry moves down, so from the top each lands in a bucket that has
        // been emptied already.
        for home in (0..old_homes).rev() {
            let ahead = self.homes.get(home.wrapping_sub(16)).and_then(Bucket::next);
            prefetch(&old_overflow, ahead.unwrap_or(0));
            let mut bucket = std::mem::take(&mut self.homes[home]);
            loop {
                bucket.entries().for_each(|entry| self.place(entry));
                let Some(next) = bucket.next() else { break };
                bucket = old_overflow[next];
            }
        }
        Ok(())
    }
}

impl Clone for Table {
    fn clone(&self) -> Self {
        let mut overflow = PageVec::new();
        or_panic(overflow.reserve(self.limit / SLOTS_WHEN_LINKED));
        or_panic(overflow.extend_from_slice(&self.overflow));
        Self { homes: self.homes.clone(), overflow, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_fills_up_without_allocating() {
        let mut table = Table::default();
        while table.limit < 500 {
            table.grow().unwrap();
        }
        let mut table = table.clone();
        let reserved = table.overflow.as_ptr();
        (0..table.limit).for_each(|_| table.insert((0, 0)));
        assert!(table.overflow.len() > 50 && table.overflow.as_ptr() == reserved);
    }

    #[test]
    fn entries_survive_growth_however_the_tags_fall() {
        let spreads: [fn(u32) -> u32; 4] =
            [|_| 0, |i| !(i % 3), |i| i << 20, |i| i.wrapping_mul(0x9e37_79b9)];
        for tag in spreads {
            let value = |i: u32| u64::from(i) << 28 | u64::from(i);
            let mut table = Table::default();
            for i in 0..3000 {
                assert_eq!(table.find(tag(i), |found| (found == value(i)).then_some(())), None);
                table.reserve_one().unwrap();
                table.insert((tag(i), value(i)));
                assert!(table.overflow.len() <= table.len / SLOTS_WHEN_LINKED);
            }
            assert!(
                (0..3000).all(|i| table
                    .find(tag(i), |found| (found == value(i)).then_some(()))
                    .is_some())
            );
        }
    }
}
