//! A multimap from 32-bit tags to numbers: chaining, a cache line at a time.
//!
//! Chaining is the one scheme whose expected cost is constant under a merely
//! universal family. A tag's home is `tag * homes / 2^32`, which rises with the
//! tag, so the table grows in one sweep, in place, and never looks at an ID.

use super::bucket::{Bucket, Entry, SLOTS};
use crate::CapacityError;
use crate::memory::{PageVec, Window, prefetch, windows};

/// Each is written by one thread, and so has cache lines of its own.
#[derive(Clone, Default)]
#[repr(align(128))]
pub(super) struct Shard {
    homes: PageVec<Bucket>,
    overflow: PageVec<Bucket>,
    len: usize,
}

impl Shard {
    #[inline(always)]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.homes.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, tag: u32) {
        prefetch(&self.homes, self.home(tag));
    }

    #[inline(always)]
    pub(super) fn home_bucket(&self, tag: u32) -> &Bucket {
        self.homes.get(self.home(tag)).unwrap_or(&Bucket::EMPTY)
    }

    /// Reads the home bucket, and fetches the next of its chain.
    #[inline(always)]
    pub(super) fn prefetch_chain(&self, tag: u32) {
        prefetch(&self.overflow, self.homes[self.home(tag)].next().unwrap_or(0));
    }

    /// The first number under `tag` that `accept` takes.
    #[inline(always)]
    pub(super) fn find(&self, tag: u32, accept: impl Fn(u32) -> bool) -> Option<u32> {
        let mut bucket = self.homes.get(self.home(tag))?;
        loop {
            let mut matches = bucket.matches(tag);
            while matches != 0 {
                let number = bucket.first_number(matches);
                if accept(number) {
                    return Some(number);
                }
                matches &= matches - 1;
            }
            bucket = &self.overflow[bucket.next()?];
        }
    }

    #[cfg(feature = "bounds")]
    pub(super) fn chain_len(&self, tag: u32) -> usize {
        let next = |bucket: &&Bucket| bucket.next().map(|next| &self.overflow[next]);
        std::iter::successors(Some(self.home_bucket(tag)), next).flat_map(Bucket::entries).count()
    }

    #[cfg(test)]
    pub(super) fn home_count(&self) -> usize {
        self.homes.len()
    }

    /// Grows to at least `homes`, and makes sure that `additional` inserts cannot fail.
    /// Failure changes nothing.
    #[inline]
    pub(super) fn reserve(&mut self, homes: usize, additional: usize) -> Result<(), CapacityError> {
        if homes > self.homes.len() {
            self.grow(homes)?;
        }
        // Each takes at most one bucket, and only to follow a full one.
        self.overflow.reserve(additional.min((self.len + additional) / SLOTS))
    }

    /// Adds an entry, after `reserve`.
    #[inline(always)]
    pub(super) fn insert(&mut self, entry: Entry) {
        self.place(entry);
        self.len += 1;
    }

    /// Likewise for many, fetching the buckets of later ones meanwhile.
    #[inline(never)]
    pub(super) fn insert_all(&mut self, entries: &[Entry]) {
        for Window { far, now, .. } in windows(entries) {
            far.iter().for_each(|entry| self.prefetch(entry.0));

            now.iter().for_each(|&entry| self.place(entry));
        }
        self.len += entries.len();
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.homes.iter().chain(&*self.overflow).flat_map(Bucket::entries)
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
        let fresh = self.overflow.len();
        let mut last = &mut self.homes[home];
        while let Some(next) = last.next() {
            last = &mut self.overflow[next];
        }
        if !last.try_push(entry) {
            last.set_next(fresh);
            let mut bucket = Bucket::default();
            bucket.try_push(entry);
            self.overflow.push(bucket).expect("reserved");
        }
    }

    #[cold]
    fn grow(&mut self, homes: usize) -> Result<(), CapacityError> {
        let old_homes = self.homes.len();
        // Only the part that chains come to use is ever touched.
        let mut overflow = PageVec::new();
        overflow.reserve(self.len / SLOTS)?;
        self.homes.grow_zeroed(homes)?;
        let old_overflow = std::mem::replace(&mut self.overflow, overflow);
        // A page that is read before it is written would be faulted in twice.
        self.homes[old_homes..].iter_mut().step_by(64).for_each(|home| *home = Bucket::default());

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_survive_growth_however_the_tags_fall() {
        let spreads: [fn(u32) -> u32; 4] =
            [|_| 0, |i| !(i % 3), |i| i << 20, |i| i.wrapping_mul(0x9e37_79b9)];
        for tag in spreads {
            let mut shard = Shard::default();
            for i in 0..3000 {
                assert_eq!(shard.find(tag(i), |found| found == i), None);
                shard.reserve((i as usize / 5 + 1).next_power_of_two(), 1).unwrap();
                shard.insert((tag(i), i));
                assert!(shard.overflow.len() <= shard.len / SLOTS);
            }
            assert!((0..3000).all(|i| shard.find(tag(i), |found| found == i).is_some()));
            assert_eq!(shard.entries().count(), 3000);
        }
    }
}
