//! Bucketed cuckoo hashing: 15 slots to a bucket, and two buckets to a key.
//!
//! Invariant: an item is in its first bucket; or that is marked as having spilled
//! its tag, and the item is in its second bucket or the overflow. Items prefer
//! the first, so most lookups, and nearly all misses, read only that.
//!
//! An insertion that finds no room tries a bounded search for evictions, then a
//! new salt, and only then the overflow. The table grows only when it is full, so
//! no hasher can make it large.

mod overflow;
mod placement;

use alloc::boxed::Box;
use core::fmt;

pub(super) use self::overflow::Overflow;
use self::placement::{Home, Salt, make_room};
use super::buckets::{Buckets, SLOTS};
use super::items::{Cursor, Parts, PartsMut};
use super::table::{Raw, Storage, Table};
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
    /// The capacity less the items, those in the overflow among them.
    room: usize,
    /// None until an item has found no room, which a good hasher all but never sees.
    trouble: Option<Box<Trouble<T>>>,
}

#[derive(Clone)]
struct Trouble<T> {
    /// Its places come after those of the buckets.
    overflow: Overflow<T>,
    reseeds_left: u8,
    /// Since `reseeds_left` was last filled.
    insertions: usize,
}

impl<T> Trouble<T> {
    fn begin(trouble: &mut Option<Box<Self>>) -> &mut Self {
        let new = || Self { overflow: Overflow::EMPTY, reseeds_left: RESEEDS, insertions: 0 };
        trouble.get_or_insert_with(|| Box::new(new()))
    }
}

/// 15 of every 16 slots. Those last insertions often look for a second bucket, and cost a fifth
/// of the time to fill a table. So a small one, where little memory is at stake, stops at 7 of 8.
#[inline]
fn capacity_of(bucket_count: usize) -> usize {
    const SMALL: usize = 1 << 14;
    let slots = bucket_count * SLOTS;
    slots - if bucket_count <= SMALL { slots / 8 } else { slots / 16 }
}

fn buckets_for(capacity: usize) -> Result<usize, CapacityError> {
    let counts = (0..usize::BITS - 5).map(|exponent| 1 << exponent);
    let mut counts = [0].into_iter().chain(counts);
    counts.find(|&count| capacity_of(count) >= capacity).ok_or(CapacityError::OutOfMemory)
}

impl<T> CuckooTable<T> {
    pub(super) fn overflow_len(&self) -> usize {
        self.parts().1.len()
    }

    /// Whether a new salt may be tried, which is then counted.
    fn take_reseed(&mut self) -> bool {
        let left = &mut Trouble::begin(&mut self.trouble).reseeds_left;
        left.checked_sub(1).map(|fewer| *left = fewer).is_some()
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
        found.or_else(|| {
            let overflow = &self.trouble.as_ref().filter(|_| self.overflow_len() > 0)?.overflow;
            read();
            let index = overflow.find(hash, wanted)?;
            Some((self.buckets.end() + index, &overflow.nodes()[index].item))
        })
    }

    /// `insert`, whatever stands in the way.
    #[inline(never)]
    fn insert_slowly(&mut self, hash: u64, item: T, hasher: impl Fn(&T) -> u64) -> usize {
        if self.room == 0 {
            or_panic(self.reserve(1, &hasher));
        }
        let place =
            self.place(hash, item).unwrap_or_else(|item| self.place_somehow(hash, item, hasher));
        self.room -= 1;
        if let Some(trouble) = &mut self.trouble {
            trouble.insertions = trouble.insertions.wrapping_add(1);
        }
        place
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
        let capacity = self.capacity();
        let trouble = Trouble::begin(&mut self.trouble);
        if trouble.insertions >= capacity {
            (trouble.reseeds_left, trouble.insertions) = (RESEEDS, 0);
        }
        while self.take_reseed() {
            or_panic(self.rebuild(self.buckets.count(), self.salt.next(), &hasher));
            match self.place(hash, item) {
                Ok(place) => return place,
                Err(unplaced) => item = unplaced,
            }
        }
        self.buckets.end() + Trouble::begin(&mut self.trouble).overflow.push(hash, item)
    }

    /// Moves to `count` buckets, which have the capacity for every item.
    #[inline(never)]
    fn rebuild(
        &mut self,
        count: usize,
        salt: Salt,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), CapacityError> {
        let len = self.len();
        let unplaced = self.buckets.rebuild(
            count,
            hasher,
            (salt == self.salt).then_some(move |hash| salt.home(hash).bucket),
            |hash, new| {
                let home = salt.home(hash);
                make_room(new, home).map(|place| (place, home.tag))
            },
            |unplaced| match unplaced {
                0 => Ok(()),
                _ => Trouble::begin(&mut self.trouble).overflow.reserve(unplaced),
            },
        )?;
        (self.salt, self.room) = (salt, self.capacity() - len);
        let Some(Trouble { overflow, .. }) = self.trouble.as_deref_mut() else { return Ok(()) };
        // The old overflow gets another try, which also renews its spill marks.
        for index in (0..overflow.nodes().len()).rev() {
            let home = salt.home(overflow.hash(index));
            if let Some(place) = make_room(&mut self.buckets, home) {
                self.buckets.put(place, home.tag, overflow.remove(index));
            }
        }
        unplaced.into_iter().for_each(|(item, hash)| _ = overflow.push(hash, item));
        Ok(())
    }

    /// Like `rebuild`, with new salts while any item is left over.
    #[cold]
    fn resize(&mut self, count: usize, hasher: impl Fn(&T) -> u64) -> Result<(), CapacityError> {
        self.rebuild(count, self.salt, &hasher)?;
        if self.overflow_len() == 0 {
            self.trouble = None;
        } else if let Some(trouble) = &mut self.trouble {
            (trouble.reseeds_left, trouble.insertions) = (RESEEDS, 0);
        }
        while self.overflow_len() > 0 && self.take_reseed() {
            self.rebuild(count, self.salt.next(), &hasher)?;
        }
        Ok(())
    }
}

impl<T> Table<T> for CuckooTable<T> {}

impl<T> Storage for CuckooTable<T> {
    type Item = T;

    fn clear(&mut self) {
        // If a drop panics, the table is left empty and the rest go with `old`.
        let mut old = core::mem::replace(self, Self::EMPTY);
        old.buckets.clear();
        drop(old.trouble);
        self.buckets = old.buckets;
        (self.salt, self.room) = (old.salt, self.capacity());
    }
}

impl<T> Raw<T> for CuckooTable<T> {
    const EMPTY: Self = Self { buckets: Buckets::none(), salt: Salt::NONE, room: 0, trouble: None };

    #[inline]
    fn len(&self) -> usize {
        self.capacity() - self.room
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
        match place.checked_sub(self.buckets.end()) {
            None => self.buckets.get(place),
            Some(index) => &self.parts().1[index].item,
        }
    }

    #[inline]
    fn get_mut(&mut self, place: usize) -> &mut T {
        match place.checked_sub(self.buckets.end()) {
            None => self.buckets.get_mut(place),
            Some(index) => &mut self.parts_mut().1[index].item,
        }
    }

    #[inline(always)]
    fn insert(&mut self, hash: u64, mut item: T, hasher: impl Fn(&T) -> u64) -> usize {
        if self.room > 0 && self.trouble.is_none() {
            let Home { bucket, tag } = self.salt.home(hash);
            item = match self.buckets.push(bucket, tag, item) {
                Ok(place) => {
                    self.room -= 1;
                    return place;
                }
                Err(item) => item,
            };
        }
        self.insert_slowly(hash, item, hasher)
    }

    #[inline]
    fn remove(&mut self, place: usize) -> T {
        let item = match place.checked_sub(self.buckets.end()) {
            None => self.buckets.take(place),
            Some(index) => self.trouble.as_mut().expect("an overflow").overflow.remove(index),
        };
        self.room += 1;
        item
    }

    #[inline]
    fn parts(&self) -> Parts<'_, T> {
        (Some(&self.buckets), self.trouble.as_ref().map_or(&[], |it| it.overflow.nodes()))
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_, T> {
        (
            Some(&mut self.buckets),
            self.trouble.as_mut().map_or(&mut [], |it| it.overflow.nodes_mut()),
        )
    }

    #[inline]
    fn pop(&mut self, cursor: &mut Cursor) -> Option<T> {
        cursor.next(self.parts()).map(|place| self.remove(place))
    }

    fn reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), CapacityError> {
        let needed = self.len().saturating_add(additional);
        if needed <= self.capacity() { Ok(()) } else { self.resize(buckets_for(needed)?, hasher) }
    }

    fn shrink_to(&mut self, capacity: usize, hasher: impl Fn(&T) -> u64) {
        if let Ok(count) = buckets_for(capacity.max(self.len()))
            && count < self.buckets.count()
        {
            // Without memory for the smaller table, the larger one serves.
            _ = self.resize(count, hasher);
        }
        if let Some(trouble) = &mut self.trouble {
            trouble.overflow.shrink_to_fit();
        }
    }

    #[inline]
    fn is_in_cache(&self) -> bool {
        self.buckets.fit(16 << 20)
    }

    #[inline]
    fn prefetch_first(&self, hash: u64) {
        self.buckets.prefetch_group(self.salt.home(hash).bucket);
    }

    #[inline]
    fn prefetch_second(&self, hash: u64) -> bool {
        let home = self.salt.home(hash);
        match self.buckets.group(home.bucket).matching(home.tag).next() {
            Some(slot) => self.buckets.prefetch_slot(home.bucket, slot),
            None if self.buckets.group(home.bucket).may_have_spilled(home.tag) => {
                self.buckets.prefetch_group(home.other());
            }
            None => return false,
        }
        true
    }
}

impl<T> fmt::Debug for CuckooTable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CuckooTable").field("len", &self.len()).finish_non_exhaustive()
    }
}
