//! Slots that are full exactly where their tags say so. This knows nothing of hashing:
//! whatever a caller does with tags and places, it can only lose track of items, not
//! corrupt them.
//!
//! Invariants:
//! - `groups` points to `mask + 1` groups. If `slots` is null that is a constant one with no
//!   full slot, which is never written. Otherwise it is the start of a block that is ours.
//! - `slots` is the rest of that block, with room for 15 items for each group, and an item is
//!   initialised if its tag is not 0.

#![allow(unsafe_code)]

mod group;
mod rebuild;
mod scan;

use alloc::alloc::Layout;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::ptr::{self, NonNull};

use self::group::Group;
pub(super) use self::group::{SLOTS, STRIDE, Slots, Tag};
pub(super) use self::scan::Addresses;
use crate::CapacityError;
use crate::error::or_panic;
use crate::memory::{Cache, heap, prefetch_into};

/// Bytes of slots that are likely to be in cache, so that fetching them is a waste.
const IN_CACHE: usize = 512 << 10;

#[allow(unreachable_pub, missing_debug_implementations)]
pub struct Buckets<T> {
    groups: NonNull<Group>,
    mask: usize,
    slots: *const T,
    items: PhantomData<T>,
}

// SAFETY: the pointers lead only to what this value owns, or to a constant.
unsafe impl<T: Send> Send for Buckets<T> {}
// SAFETY: as above, and `&Buckets` gives out only `&T`.
unsafe impl<T: Sync> Sync for Buckets<T> {}

/// It owns its items, as a `Vec` does.
impl<T: core::panic::UnwindSafe> core::panic::UnwindSafe for Buckets<T> {}

impl<T> Buckets<T> {
    pub(super) const fn none() -> Self {
        let groups = NonNull::from_ref(const { &Group::EMPTY });
        Self { groups, mask: 0, slots: ptr::null(), items: PhantomData }
    }

    /// The block of `count` buckets, and where its slots start.
    fn layout(count: usize) -> Option<(Layout, usize)> {
        let slots = Layout::array::<T>(count.checked_mul(SLOTS)?).ok()?;
        let (block, offset) = Layout::array::<Group>(count).ok()?.extend(slots).ok()?;
        // Items should not straddle cache lines, but allocators are slower to align.
        Some((block.align_to(if count < 16 { 1 } else { 64 }).ok()?, offset))
    }

    /// `count` is 0 or a power of two.
    pub(super) fn new(count: usize) -> Result<Self, CapacityError> {
        let Some(mask) = count.checked_sub(1) else { return Ok(Self::none()) };
        let (block, offset) = Self::layout(count).ok_or(CapacityError::OutOfMemory)?;
        let groups = heap::allocate(block.size(), block.align())?.cast::<Group>();
        // SAFETY: there is room for `count` groups, and an empty one is all zeros.
        unsafe { groups.write_bytes(0, count) };
        let slots = groups.as_ptr().wrapping_byte_add(offset).cast();
        Ok(Self { groups, mask, slots, items: PhantomData })
    }

    /// Gives the block back, and leaks any items.
    fn free(&mut self) {
        if self.count() > 0 {
            let (block, _) = Self::layout(self.count()).expect("it was allocated");
            let old = ManuallyDrop::new(mem::replace(self, Self::none()));
            // SAFETY: `new` allocated the block so, and nothing points to it any more.
            unsafe { heap::free(old.groups.cast(), block.size(), block.align()) };
        }
    }

    /// 0, or a power of two.
    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        if self.slots.is_null() { 0 } else { self.mask + 1 }
    }

    /// A place beyond all of these.
    #[inline(always)]
    pub(super) fn end(&self) -> usize {
        (self.mask + 1) * STRIDE
    }

    /// Whether the slots take about so many bytes at most.
    #[inline(always)]
    pub(super) fn fit(&self, bytes: usize) -> bool {
        self.mask <= bytes / (SLOTS * size_of::<T>()).max(1)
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
        assert!(bucket <= self.mask && !self.slots.is_null());
        // SAFETY: the first invariant. There are buckets, so they are owned.
        unsafe { self.groups.add(bucket).as_mut() }
    }

    #[inline(always)]
    fn address(&self, bucket: usize, slot: usize) -> *mut T {
        self.slots.cast_mut().wrapping_add(bucket * SLOTS).wrapping_add(slot)
    }

    /// The address of the item at `place`. Panics if there is none.
    #[inline(always)]
    pub(super) fn full(&self, place: usize) -> *mut T {
        let (bucket, slot) = (place / STRIDE, place % STRIDE);
        assert!(bucket <= self.mask && self.group(bucket).tag(slot).is_some());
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
        if GUESS && !self.fit(IN_CACHE) {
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

    /// Fills the first empty slot of a bucket and returns its place, or gives the item back.
    #[inline(always)]
    pub(super) fn push(&mut self, bucket: usize, tag: Tag, item: T) -> Result<usize, T> {
        let bucket = self.wrap(bucket);
        match self.group(bucket).first_empty().filter(|_| !self.slots.is_null()) {
            // SAFETY: there are buckets, so they are owned, and this one has such a slot.
            Some(slot) => unsafe {
                self.groups.add(bucket).cast::<u8>().add(slot).write(tag.byte());
                self.address(bucket, slot).write(item);
                Ok(bucket * STRIDE + slot)
            },
            None => Err(item),
        }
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

    #[inline(always)]
    fn all_groups(&self) -> &[Group] {
        // SAFETY: the first invariant.
        unsafe { core::slice::from_raw_parts(self.groups.as_ptr(), self.count()) }
    }

    #[inline]
    pub(super) fn addresses(&self) -> Addresses<'_, T> {
        Addresses::new(self.all_groups(), self.slots)
    }

    /// Drops every item. If a drop panics, the items not yet reached stay.
    pub(super) fn clear(&mut self) {
        for bucket in 0..self.count() {
            if mem::needs_drop::<T>() {
                self.group(bucket).full().for_each(|slot| drop(self.take(bucket * STRIDE + slot)));
            }
            *self.group_mut(bucket) = Group::EMPTY;
        }
    }
}

impl<T: Clone> Clone for Buckets<T> {
    fn clone(&self) -> Self {
        let mut copy = or_panic(Self::new(self.count()));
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
                if mem::needs_drop::<T>() {
                    self.0.clear();
                }
                self.0.free();
            }
        }

        let rest = Rest(self);
        if mem::needs_drop::<T>() {
            rest.0.clear();
            rest.0.free();
        }
    }
}
