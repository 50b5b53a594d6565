//! Moving every item to new buckets, so that a panic or a lack of memory changes nothing.
//!
//! Until the end, the new buckets hold stand-ins of the same size, and there is never a second
//! owner of an item. A stand-in is made after its item is hashed, which may change it through a cell.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::mem::ManuallyDrop;

use super::{Buckets, STRIDE, Slots, Tag};
use crate::CapacityError;
use crate::error::try_push;

/// The bytes of an item that still belongs to other buckets. Only this module
/// can make one or look inside.
#[repr(transparent)]
pub(in crate::map) struct StandIn<T>(ManuallyDrop<T>);

impl<T> Buckets<T> {
    /// Moves into `count` new buckets. `make_room` says where in them a hash goes, and under which
    /// tag. Items that it turns away are returned with their hashes, once `before_commit` has
    /// agreed to their number.
    ///
    /// `first_bucket` is given if hashes keep their tags and buckets. In a doubling, an item that
    /// is in that bucket then needs no search for room.
    ///
    /// `make_room` must keep no stand-in beyond its call: that is the one thing taken on trust.
    #[inline]
    pub(in crate::map) fn rebuild(
        &mut self,
        count: usize,
        hasher: impl Fn(&T) -> u64,
        first_bucket: Option<impl Fn(u64) -> usize>,
        make_room: impl Fn(u64, &mut Buckets<StandIn<T>>) -> Option<(usize, Tag)>,
        before_commit: impl FnOnce(usize) -> Result<(), CapacityError>,
    ) -> Result<Vec<(T, u64)>, CapacityError> {
        let place = |old: usize, hash: u64, new: &mut Buckets<StandIn<T>>| {
            let Some((place, tag)) = make_room(hash, new) else { return false };
            // SAFETY: the slot is full, and a stand-in is never used or dropped.
            new.put(place, tag, StandIn(ManuallyDrop::new(unsafe { self.full(old).read() })));
            true
        };
        let (mut new, mut waiting, mut hashes) = (Buckets::new(count)?, Vec::new(), [0; STRIDE]);
        let first_bucket = first_bucket.filter(|_| count == 2 * self.count());
        for (bucket, group) in self.all_groups().iter().enumerate() {
            // All the hashes first: a read may have to wait until the addresses of earlier writes
            // are known, and those follow from hashes.
            for slot in group.full() {
                // SAFETY: the slot is full.
                hashes[slot % STRIDE] = hasher(unsafe { &*self.address(bucket, slot) });
            }
            let rest = match &first_bucket {
                // SAFETY: `new` has twice the buckets, and only splits have written to it.
                Some(first) => unsafe {
                    self.split(bucket, |slot| first(hashes[slot % STRIDE]), &mut new)
                },
                None => group.full(),
            };
            for (old, hash) in rest.map(|slot| (bucket * STRIDE + slot, hashes[slot % STRIDE])) {
                if first_bucket.is_some() || !place(old, hash, &mut new) {
                    try_push(&mut waiting, (old, hash))?;
                }
            }
        }
        waiting.retain(|&(old, hash)| !place(old, hash, &mut new));
        before_commit(waiting.len())?;
        let left = waiting.into_iter().map(|(old, hash)| (self.take(old), hash)).collect();

        // A stand-in has the layout of its item. Each is now the only copy of one.
        self.free();
        let Buckets { groups, mask, slots, .. } = *ManuallyDrop::new(new);
        (self.groups, self.mask, self.slots) = (groups, mask, slots.cast());
        Ok(left)
    }

    /// Deals the items whose first bucket is this one to the two that it becomes, and returns the
    /// slots of the others. It has no branch to guess, and reads back no tag that it has written,
    /// for which a processor stalls.
    ///
    /// # Safety
    ///
    /// There is such a bucket, `new` has twice as many, and those two are empty.
    #[inline(always)]
    unsafe fn split(
        &self,
        bucket: usize,
        first_bucket: impl Fn(usize) -> usize,
        new: &mut Buckets<StandIn<T>>,
    ) -> Slots {
        let (groups, mask, mut rest) = (self.groups, self.mask, Slots::default());
        let (from, halves) = (self.address(bucket, 0), [bucket, bucket + mask + 1]);
        let [low_slots, high_slots] = halves.map(|half| new.address(half, 0).cast::<T>());
        let [tags, low_tags, high_tags] =
            [(groups, bucket), (new.groups, halves[0]), (new.groups, halves[1])]
                .map(|(groups, bucket)| groups.as_ptr().wrapping_add(bucket).cast::<u8>());
        let (mut low_len, mut high_len) = (0, 0);
        for slot in self.group(bucket).full() {
            let first = first_bucket(slot);
            let (stays, is_high) = (first & mask == bucket, first & (mask + 1) != 0);
            let len = select_unpredictable(is_high, high_len, low_len);
            // SAFETY: `len` counts earlier slots, so it is a slot too. An item that does not stay
            // is copied all the same, but under the tag 0, to a slot that is taken next.
            unsafe {
                let tag = select_unpredictable(stays, tags.add(slot).read(), 0);
                select_unpredictable(is_high, high_tags, low_tags).add(len).write(tag);
                select_unpredictable(is_high, high_slots, low_slots)
                    .add(len)
                    .copy_from_nonoverlapping(from.add(slot), 1);
            }
            low_len += usize::from(stays & !is_high);
            high_len += usize::from(stays & is_high);
            rest.add_if(!stays, slot);
        }
        rest
    }
}
