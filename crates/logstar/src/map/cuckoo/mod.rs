//! Bucketed cuckoo hashing: 15 slots to a bucket, and two buckets to a key.
//!
//! Invariant: an item is in its first bucket; or that is marked as having spilled
//! its tag, and the item is in its second bucket or the overflow. Items prefer
//! the first, so most lookups, and nearly all misses, read only that.
//!
//! An insertion that finds no room tries a bounded search for evictions, then a
//! new salt, and only then the overflow. The table grows only when it is full, so
//! no hasher can make it large.

mod buckets;
mod group;
mod iter;
mod overflow;
mod placement;

use std::fmt;

use self::buckets::Buckets;
use self::group::{SLOTS, STRIDE};
use self::iter::{Iter, IterMut};
pub(super) use self::overflow::Overflow;
use self::placement::{Home, Salt, make_room};
use super::table::{Raw, Table};
use crate::CapacityError;
use crate::error::or_panic;

/// New salts that may be tried for each `capacity` insertions. That keeps their
/// cost amortized constant even if none ever helps.
const RESEEDS: u8 = 3;

/// The [`Table`] of a [`CuckooMap`](super::CuckooMap).
///
/// ```
/// use logstar::map::{CuckooTable, Map};
///
/// let squares: Map<u8, u8, _, CuckooTable<_>> = logstar::CuckooMap::from([(3, 9)]);
/// assert_eq!(squares[&3], 9);
/// ```
#[derive(Clone)]
pub struct CuckooTable<T> {
    buckets: Buckets<T>,
    salt: Salt,
    /// With the overflow.
    len: usize,
    /// Its places come after those of the buckets.
    overflow: Overflow<T>,
    reseeds_left: u8,
    /// Since `reseeds_left` was last filled.
    insertions: usize,
}

/// 15 of every 16 slots.
fn capacity_of(bucket_count: usize) -> usize {
    bucket_count * SLOTS - bucket_count * SLOTS / 16
}

fn buckets_for(capacity: usize) -> Result<usize, CapacityError> {
    let counts = (0..usize::BITS - 5).map(|exponent| 1 << exponent);
    let mut counts = [0].into_iter().chain(counts);
    counts.find(|&count| capacity_of(count) >= capacity).ok_or(CapacityError::OutOfMemory)
}

impl<T> CuckooTable<T> {
    pub(super) fn overflow_len(&self) -> usize {
        self.overflow.len()
    }

    /// The first place of the overflow.
    #[inline(always)]
    fn boundary(&self) -> usize {
        self.buckets.count() * STRIDE
    }

    /// `find`, which calls `read` for each bucket that it reads, and for the overflow.
    /// `GUESS` is as in [`Buckets::find`].
    #[inline(always)]
    pub(super) fn search<const GUESS: bool>(
        &self,
        hash: u64,
        mut wanted: impl FnMut(&T) -> bool,
        read: impl Fn(),
    ) -> Option<(usize, &T)> {
        let Home { bucket, tag } = self.salt.home(hash);
        read();
        if let found @ Some(_) = self.buckets.find::<GUESS>(bucket, tag, &mut wanted) {
            return found;
        }
        if self.buckets.group(bucket).may_have_spilled(tag) {
            self.find_elsewhere(hash, wanted, read)
        } else {
            None
        }
    }

    /// The rest of `search`, for a key that may have spilled.
    #[cold]
    #[inline(never)]
    fn find_elsewhere(
        &self,
        hash: u64,
        mut wanted: impl FnMut(&T) -> bool,
        read: impl Fn(),
    ) -> Option<(usize, &T)> {
        let home = self.salt.home(hash);
        read();
        let found = self.buckets.find::<true>(home.other(), home.tag, &mut wanted);
        if found.is_some() || self.overflow.len() == 0 {
            return found;
        }
        read();
        self.overflow.find(hash, wanted).map(|(index, item)| (self.boundary() + index, item))
    }

    /// Puts an item in its buckets, or gives it back.
    #[inline(always)]
    fn place(&mut self, hash: u64, item: T) -> Result<usize, T> {
        let home = self.salt.home(hash);
        let Some(place) = make_room(&mut self.buckets, home) else { return Err(item) };
        self.buckets.put(place, home.tag, item);
        Ok(place)
    }

    /// For an item that `place` has given back.
    #[cold]
    #[inline(never)]
    fn place_somehow(&mut self, hash: u64, mut item: T, hasher: impl Fn(&T) -> u64) -> usize {
        if self.insertions >= self.capacity() {
            (self.reseeds_left, self.insertions) = (RESEEDS, 0);
        }
        while self.reseeds_left > 0 {
            self.reseeds_left -= 1;
            or_panic(self.rebuild(self.buckets.count(), self.salt.next(), &hasher));
            match self.place(hash, item) {
                Ok(place) => return place,
                Err(unplaced) => item = unplaced,
            }
        }
        self.boundary() + self.overflow.push(hash, item)
    }

    /// Moves to `count` buckets, which have the capacity for every item.
    #[cold]
    #[inline(never)]
    fn rebuild(
        &mut self,
        count: usize,
        salt: Salt,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), CapacityError> {
        let unplaced = self.buckets.rebuild(
            count,
            |item, new| {
                let hash = hasher(item);
                let home = salt.home(hash);
                make_room(new, home).map(|place| (place, home.tag)).ok_or(hash)
            },
            |unplaced| self.overflow.reserve(unplaced),
        )?;
        self.salt = salt;
        // The old overflow gets another try, which also renews its spill marks.
        for index in (0..self.overflow.len()).rev() {
            let home = salt.home(self.overflow.hash(index));
            if let Some(place) = make_room(&mut self.buckets, home) {
                self.buckets.put(place, home.tag, self.overflow.remove(index));
            }
        }
        for (item, hash) in unplaced {
            self.overflow.push(hash, item);
        }
        Ok(())
    }

    /// Like `rebuild`, with new salts while any item is left over.
    fn resize(&mut self, count: usize, hasher: impl Fn(&T) -> u64) -> Result<(), CapacityError> {
        self.rebuild(count, self.salt, &hasher)?;
        (self.reseeds_left, self.insertions) = (RESEEDS, 0);
        while self.overflow.len() > 0 && self.reseeds_left > 0 {
            self.reseeds_left -= 1;
            self.rebuild(count, self.salt.next(), &hasher)?;
        }
        Ok(())
    }
}

impl<T> Table<T> for CuckooTable<T> {}

impl<T> Raw<T> for CuckooTable<T> {
    type Iter<'a>
        = Iter<'a, T>
    where
        T: 'a;
    type IterMut<'a>
        = IterMut<'a, T>
    where
        T: 'a;

    const EMPTY: Self = Self {
        buckets: Buckets::none(),
        salt: Salt::NONE,
        len: 0,
        overflow: Overflow::EMPTY,
        reseeds_left: RESEEDS,
        insertions: 0,
    };

    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn capacity(&self) -> usize {
        capacity_of(self.buckets.count())
    }

    #[inline(always)]
    fn find(&self, hash: u64, wanted: impl FnMut(&T) -> bool) -> Option<(usize, &T)> {
        self.search::<true>(hash, wanted, || {})
    }

    #[inline(always)]
    fn find_prefetched(&self, hash: u64, wanted: impl FnMut(&T) -> bool) -> Option<(usize, &T)> {
        self.search::<false>(hash, wanted, || {})
    }

    #[inline]
    fn get(&self, place: usize) -> &T {
        match place.checked_sub(self.boundary()) {
            None => self.buckets.get(place),
            Some(index) => self.overflow.get(index),
        }
    }

    #[inline]
    fn get_mut(&mut self, place: usize) -> &mut T {
        match place.checked_sub(self.boundary()) {
            None => self.buckets.get_mut(place),
            Some(index) => self.overflow.get_mut(index),
        }
    }

    #[inline]
    fn insert(&mut self, hash: u64, item: T, hasher: impl Fn(&T) -> u64) -> usize {
        if self.len == self.capacity() {
            or_panic(self.reserve(1, &hasher));
        }
        let place =
            self.place(hash, item).unwrap_or_else(|item| self.place_somehow(hash, item, hasher));
        self.len += 1;
        self.insertions = self.insertions.wrapping_add(1);
        place
    }

    #[inline]
    fn remove(&mut self, place: usize) -> T {
        let item = match place.checked_sub(self.boundary()) {
            None => self.buckets.take(place),
            Some(index) => self.overflow.remove(index),
        };
        self.len -= 1;
        item
    }

    #[inline]
    fn last_below(&self, end: usize) -> Option<usize> {
        match end.saturating_sub(self.boundary()).min(self.overflow.len()).checked_sub(1) {
            Some(index) => Some(self.boundary() + index),
            None => self.buckets.last_below(end),
        }
    }

    #[inline]
    fn pop(&mut self, end: &mut usize) -> Option<T> {
        *end = self.last_below(*end)?;
        Some(self.remove(*end))
    }

    fn iter(&self) -> Iter<'_, T> {
        Iter { overflow: self.overflow.iter(), buckets: self.buckets.iter() }
    }

    fn iter_mut(&mut self) -> IterMut<'_, T> {
        let boundary = self.boundary();
        IterMut { overflow: self.overflow.iter_mut(), buckets: self.buckets.iter_mut(), boundary }
    }

    fn clear(&mut self) {
        // If a drop panics, the table is left empty and the rest go with `old`.
        let mut old = std::mem::replace(self, Self::EMPTY);
        old.buckets.clear();
        old.overflow.clear();
        *self = Self { len: 0, ..old };
    }

    fn reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), CapacityError> {
        let needed = self.len.saturating_add(additional);
        if needed <= self.capacity() { Ok(()) } else { self.resize(buckets_for(needed)?, hasher) }
    }

    fn shrink_to(&mut self, capacity: usize, hasher: impl Fn(&T) -> u64) {
        if let Ok(count) = buckets_for(capacity.max(self.len))
            && count < self.buckets.count()
        {
            // Without memory for the smaller table, the larger one serves.
            _ = self.resize(count, hasher);
        }
        self.overflow.shrink_to_fit();
    }

    #[inline]
    fn prefetch_first(&self, hash: u64) {
        self.buckets.prefetch_group(self.salt.home(hash).bucket);
    }

    #[inline]
    fn prefetch_second(&self, hash: u64) {
        let home = self.salt.home(hash);
        match self.buckets.group(home.bucket).matching(home.tag).next() {
            Some(slot) => self.buckets.prefetch_slot(home.bucket, slot),
            None if self.buckets.group(home.bucket).may_have_spilled(home.tag) => {
                self.buckets.prefetch_group(home.other());
            }
            None => {}
        }
    }
}

impl<T> fmt::Debug for CuckooTable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CuckooTable").field("len", &self.len).finish_non_exhaustive()
    }
}
