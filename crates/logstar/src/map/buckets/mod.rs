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
mod scan;

use alloc::alloc::Layout;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::ptr::{self, NonNull};

use self::group::Group;
pub(super) use self::group::{SLOTS, STRIDE, Slots, Tag};
pub(super) use self::scan::Addresses;
use crate::CapacityError;
use crate::error::{or_panic, try_push};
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

    #[inline(always)]
    pub(super) fn is_in_cache(&self) -> bool {
        self.mask <= IN_CACHE / (SLOTS * size_of::<T>()).max(1)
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
        if GUESS && !self.is_in_cache() {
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

    /// Moves into `count` new buckets. `place` is shown each item and its bucket, in order, with
    /// the new buckets to make room in. It says where the item goes and under which tag, or gives
    /// a note for `place_later`, which is asked once all have been shown. Items that this turns
    /// away too are returned with their notes. After a panic, or if memory runs out, nothing has
    /// changed.
    ///
    /// Until the end, the new buckets hold stand-ins of the same size, so that there is never a
    /// second owner of an item. Neither function may keep one, or the buckets, beyond its call:
    /// it is the one thing that this module takes on trust.
    #[inline]
    pub(super) fn rebuild(
        &mut self,
        count: usize,
        mut place: impl FnMut(usize, &T, &mut Buckets<StandIn<T>>) -> Result<(usize, Tag), u64>,
        place_later: impl Fn(u64, &mut Buckets<StandIn<T>>) -> Option<(usize, Tag)>,
        before_commit: impl FnOnce(usize) -> Result<(), CapacityError>,
    ) -> Result<Vec<(T, u64)>, CapacityError> {
        // SAFETY: each address below is that of a full slot, and a stand-in is never used or
        // dropped. It is made after `place` has run, since hashing may change an item through a cell.
        let stand_in = |address: *mut T| StandIn(ManuallyDrop::new(unsafe { address.read() }));
        let (mut new, mut waiting) = (Buckets::new(count)?, Vec::new());
        for (bucket, group) in self.all_groups().iter().enumerate() {
            for slot in group.full() {
                let address = self.address(bucket, slot);
                // SAFETY: the slot is full.
                match place(bucket, unsafe { &*address }, &mut new) {
                    Ok((place, tag)) => new.put(place, tag, stand_in(address)),
                    Err(note) => try_push(&mut waiting, (bucket * STRIDE + slot, note))?,
                }
            }
        }
        waiting.retain(|&(old, note)| {
            let room = place_later(note, &mut new);
            room.map(|(place, tag)| new.put(place, tag, stand_in(self.full(old)))).is_none()
        });
        before_commit(waiting.len())?;
        let left = waiting.into_iter().map(|(old, note)| (self.take(old), note)).collect();

        // A stand-in has the layout of its item. Each is now the only copy of one.
        self.free();
        let Buckets { groups, mask, slots, .. } = *ManuallyDrop::new(new);
        (self.groups, self.mask, self.slots) = (groups, mask, slots.cast());
        Ok(left)
    }
}

/// The bytes of an item that still belongs to other buckets. Only this module
/// can make one or look inside.
#[repr(transparent)]
pub(super) struct StandIn<T>(ManuallyDrop<T>);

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
