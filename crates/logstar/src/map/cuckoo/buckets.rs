//! Slots that are full exactly where their tags say so. This is all the unsafe
//! code of the cuckoo table, and it knows nothing of hashing: whatever a caller
//! does with tags and places, it can only lose track of items, not corrupt them.
//!
//! Invariants:
//! - `groups` points to `mask + 1` groups: those of `owned`, or if that is empty
//!   a constant one with no full slot, which is never written.
//! - `slots` has room for 15 items for each group of `owned`, and an item is
//!   initialised if its tag is not 0.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ptr::NonNull;

use super::group::{Group, SLOTS, STRIDE, Scan, Tag};
use crate::CapacityError;
use crate::error::or_panic;
use crate::memory::{Cache, Pages, prefetch_into};

/// Bytes of slots that are likely to be in cache, so that fetching them is a waste.
const IN_CACHE: usize = 512 << 10;

pub(super) struct Buckets<T> {
    groups: NonNull<Group>,
    mask: usize,
    owned: Pages<Group>,
    /// Of `owned`: 0, or a power of two.
    count: usize,
    slots: Pages<T>,
}

// SAFETY: `groups` leads only to what this value owns, or to a constant.
unsafe impl<T: Send> Send for Buckets<T> {}
// SAFETY: as above, and `&Buckets` gives out only `&T`.
unsafe impl<T: Sync> Sync for Buckets<T> {}

impl<T> Buckets<T> {
    pub(super) const fn none() -> Self {
        let groups = NonNull::from_ref(const { &Group::EMPTY });
        Self { groups, mask: 0, owned: Pages::new(), count: 0, slots: Pages::new() }
    }

    /// `count` is 0 or a power of two.
    pub(super) fn new(count: usize) -> Result<Self, CapacityError> {
        let mut new = Self::none();
        if count > 0 {
            let size = |item: usize| count.checked_mul(item).ok_or(CapacityError::OutOfMemory);
            new.slots.grow(size(size_of::<T>().saturating_mul(SLOTS))?)?;
            new.owned.grow(size(size_of::<Group>())?)?;
            // SAFETY: there is room for `count` groups, and an empty one is all zeros.
            unsafe { new.owned.start().write_bytes(0, count) };
            new.groups = NonNull::new(new.owned.start()).expect("an allocation");
            (new.mask, new.count) = (count - 1, count);
        }
        Ok(new)
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The bucket that the low bits of `bits` select.
    #[inline(always)]
    pub(super) fn wrap(&self, bits: usize) -> usize {
        bits & self.mask
    }

    #[inline(always)]
    pub(super) fn group(&self, bucket: usize) -> &Group {
        // SAFETY: the first invariant.
        unsafe { self.groups.add(self.wrap(bucket)).as_ref() }
    }

    #[inline(always)]
    fn group_mut(&mut self, bucket: usize) -> &mut Group {
        assert!(bucket < self.count);
        // SAFETY: the first invariant. There are buckets, so they are owned.
        unsafe { self.groups.add(bucket).as_mut() }
    }

    #[inline(always)]
    fn address(&self, bucket: usize, slot: usize) -> *mut T {
        self.slots.start().wrapping_add(bucket * SLOTS).wrapping_add(slot)
    }

    /// The address of the item at `place`. Panics if there is none.
    #[inline(always)]
    fn full(&self, place: usize) -> *mut T {
        let (bucket, slot) = (place / STRIDE, place % STRIDE);
        assert!(bucket < self.count && self.group(bucket).tag(slot).is_some());
        self.address(bucket, slot)
    }

    /// With `GUESS`, it fetches the likeliest slots too, which is wasted if the item is on its way.
    #[inline(always)]
    pub(super) fn find<const GUESS: bool>(
        &self,
        bucket: usize,
        tag: Tag,
        wanted: &mut impl FnMut(&T) -> bool,
    ) -> Option<(usize, &T)> {
        let bucket = self.wrap(bucket);
        let matches = self.group(bucket).matching(tag);
        matches.clone().next()?;
        // Where hits are the rule, the processor gets here before the tags have come. So
        // the first slots, which fill first, are fetched beside them and not after.
        if GUESS && self.mask > IN_CACHE / (SLOTS * size_of::<T>()).max(1) {
            for line in 0..3 {
                prefetch_into(Cache::First, self.address(bucket, 0).wrapping_byte_add(64 * line));
            }
        }
        for slot in matches {
            // SAFETY: a tag is never 0, so the slot is full.
            let item = unsafe { &*self.address(bucket, slot) };
            if wanted(item) {
                return Some((bucket * STRIDE + slot, item));
            }
        }
        None
    }

    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> &T {
        // SAFETY: the slot is full.
        unsafe { &*self.full(place) }
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, place: usize) -> &mut T {
        // SAFETY: the slot is full, and `self` is borrowed mutably.
        unsafe { &mut *self.full(place) }
    }

    /// Fills a slot. An item that was there is leaked.
    #[inline(always)]
    pub(super) fn put(&mut self, place: usize, tag: Tag, item: T) {
        let (bucket, slot) = (place / STRIDE, place % STRIDE);
        self.group_mut(bucket).set_tag(slot, Some(tag));
        // SAFETY: the line above has checked that there is such a bucket and slot.
        unsafe { self.address(bucket, slot).write(item) };
    }

    #[inline(always)]
    pub(super) fn take(&mut self, place: usize) -> T {
        let address = self.full(place);
        self.group_mut(place / STRIDE).set_tag(place % STRIDE, None);
        // SAFETY: the slot was full, and now that its tag is 0 nothing reads it again.
        unsafe { address.read() }
    }

    #[inline(always)]
    pub(super) fn mark_spilled(&mut self, bucket: usize, tag: Tag) {
        self.group_mut(bucket).mark_spilled(tag);
    }

    #[inline(always)]
    pub(super) fn prefetch_group(&self, bucket: usize) {
        prefetch_into(Cache::Second, self.groups.as_ptr().wrapping_add(self.wrap(bucket)));
    }

    #[inline(always)]
    pub(super) fn prefetch_slot(&self, bucket: usize, slot: usize) {
        prefetch_into(Cache::Second, self.address(self.wrap(bucket), slot));
    }

    #[inline]
    pub(super) fn last_below(&self, end: usize) -> Option<usize> {
        Scan::below(self.all_groups(), end).next().map(|(bucket, slot)| bucket * STRIDE + slot)
    }

    #[inline(always)]
    fn all_groups(&self) -> &[Group] {
        // SAFETY: the first invariant.
        unsafe { std::slice::from_raw_parts(self.groups.as_ptr(), self.count) }
    }

    /// The places with items, ascending.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        let buckets = self.all_groups().iter().zip((0..).step_by(STRIDE));
        buckets.flat_map(|(group, start)| group.full().map(move |slot| start + slot))
    }

    pub(super) fn iter(&self) -> Iter<'_, T> {
        Iter {
            scan: Scan::below(self.all_groups(), usize::MAX),
            slots: self.slots.start(),
            items: PhantomData,
        }
    }

    pub(super) fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { shared: self.iter(), items: PhantomData }
    }

    /// Drops every item. If a drop panics, the items not yet reached stay.
    pub(super) fn clear(&mut self) {
        for bucket in 0..self.count {
            if mem::needs_drop::<T>() {
                self.group(bucket).full().for_each(|slot| drop(self.take(bucket * STRIDE + slot)));
            }
            *self.group_mut(bucket) = Group::EMPTY;
        }
    }

    /// Moves into `count` new buckets. `place` is shown each item, with the new
    /// buckets to make room in, and says where it goes and under which tag. Items
    /// that it turns away are returned with the reasons. If it panics, or memory
    /// runs out, nothing has changed.
    ///
    /// Until the end, the new buckets hold stand-ins of the same size, so that
    /// there is never a second owner of an item. `place` must not keep one, or the
    /// buckets, beyond its call: it is the one thing that this module takes on trust.
    pub(super) fn rebuild<E>(
        &mut self,
        count: usize,
        mut place: impl FnMut(&T, &mut Buckets<StandIn<T>>) -> Result<(usize, Tag), E>,
        before_commit: impl FnOnce(usize) -> Result<(), CapacityError>,
    ) -> Result<Vec<(T, E)>, CapacityError> {
        let (mut new, mut turned_away) = (Buckets::new(count)?, Vec::new());
        for old in self.places() {
            match place(self.get(old), &mut new) {
                Ok((place, tag)) => {
                    // SAFETY: the slot is full, and a stand-in is never used or dropped. It is
                    // copied after `place` has run, since hashing may change an item through a cell.
                    let copy = StandIn(ManuallyDrop::new(unsafe { self.full(old).read() }));
                    new.put(place, tag, copy);
                }
                Err(reason) => turned_away.push((old, reason)),
            }
        }
        before_commit(turned_away.len())?;
        let left = turned_away.into_iter().map(|(old, reason)| (self.take(old), reason)).collect();

        let Buckets { groups, mask, count, .. } = new;
        let (owned, slots) = (
            mem::replace(&mut new.owned, Pages::new()),
            mem::replace(&mut new.slots, Pages::new()),
        );
        mem::forget(new);
        // SAFETY: `Pages` is `repr(C)`, and a stand-in has the layout of its item. Each is
        // the only copy of one of the old items, which are freed here without being dropped.
        let slots = unsafe { mem::transmute::<Pages<StandIn<T>>, Pages<T>>(slots) };
        (self.groups, self.mask, self.count, self.owned, self.slots) =
            (groups, mask, count, owned, slots);
        Ok(left)
    }
}

/// The bytes of an item that still belongs to other buckets. Only this module
/// can make one or look inside.
#[repr(transparent)]
pub(super) struct StandIn<T>(ManuallyDrop<T>);

impl<T: Clone> Clone for Buckets<T> {
    fn clone(&self) -> Self {
        let mut copy = or_panic(Self::new(self.count));
        for (bucket, group) in self.all_groups().iter().enumerate() {
            for (slot, tag) in group.full().filter_map(|slot| Some((slot, group.tag(slot)?))) {
                copy.put(bucket * STRIDE + slot, tag, self.get(bucket * STRIDE + slot).clone());
            }
            // The same tags again, and the spill marks.
            *copy.group_mut(bucket) = *group;
        }
        copy
    }
}

impl<T> Drop for Buckets<T> {
    fn drop(&mut self) {
        /// If an item's drop panics, the others are still dropped.
        struct Rest<'a, T>(&'a mut Buckets<T>);

        impl<T> Drop for Rest<'_, T> {
            fn drop(&mut self) {
                self.0.clear();
            }
        }

        if mem::needs_drop::<T>() {
            let rest = Rest(self);
            rest.0.clear();
            mem::forget(rest);
        }
    }
}

/// The items, from the highest place down.
pub(super) struct Iter<'a, T> {
    scan: Scan<'a>,
    slots: *const T,
    items: PhantomData<&'a T>,
}

// SAFETY: it stands for `&T`s.
unsafe impl<T: Sync> Send for Iter<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Iter<'_, T> {}

impl<T> Iter<'_, T> {
    /// The address of the next item. A scan gives each full slot once.
    #[inline(always)]
    fn next_address(&mut self) -> Option<*const T> {
        self.scan.next().map(|(bucket, slot)| self.slots.wrapping_add(bucket * SLOTS + slot))
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        // SAFETY: the slot is full, and is borrowed for 'a.
        self.next_address().map(|address| unsafe { &*address })
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { scan: self.scan.clone(), ..*self }
    }
}

impl<T> Default for Iter<'_, T> {
    fn default() -> Self {
        Self { scan: Scan::below(&[], 0), slots: std::ptr::null(), items: PhantomData }
    }
}

/// Like [`Iter`], from buckets that are borrowed mutably.
pub(super) struct IterMut<'a, T> {
    shared: Iter<'a, T>,
    items: PhantomData<&'a mut T>,
}

// SAFETY: it stands for `&mut T`s.
unsafe impl<T: Send> Send for IterMut<'_, T> {}

impl<T> IterMut<'_, T> {
    pub(super) fn skip_to(&mut self, place: usize) {
        self.shared.scan.lower_to(place.saturating_add(1));
    }

    /// The items not yet given.
    pub(super) fn rest(&self) -> Iter<'_, T> {
        self.shared.clone()
    }
}

impl<T> Default for IterMut<'_, T> {
    fn default() -> Self {
        Self { shared: Iter::default(), items: PhantomData }
    }
}

impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        // SAFETY: the slot is full, is borrowed mutably for 'a, and has not been given before.
        self.shared.next_address().map(|address| unsafe { &mut *address.cast_mut() })
    }
}
