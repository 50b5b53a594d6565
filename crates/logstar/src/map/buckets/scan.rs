//! Where the items of some buckets lie. Nothing here reads one.

use core::slice;

use super::group::{Group, SLOTS, Slots};

/// The address of each full slot, once, from the lowest up.
pub(in crate::map) struct Addresses<'a, T> {
    /// What is left of the bucket under way.
    slots: Slots,
    /// The first slot of that bucket. Those of `groups` follow it.
    first: *const T,
    groups: slice::Iter<'a, Group>,
}

impl<'a, T> Addresses<'a, T> {
    #[inline]
    pub(super) fn new(groups: &'a [Group], slots: *const T) -> Self {
        Self { slots: Slots::default(), first: slots.wrapping_sub(SLOTS), groups: groups.iter() }
    }

    /// Gives up the later half of the buckets, if that is any.
    #[cfg(feature = "rayon")]
    pub(in crate::map) fn split(&mut self) -> Option<Self> {
        let groups = self.groups.as_slice();
        let (kept, given) = groups.split_at(groups.len().div_ceil(2));
        self.groups = kept.iter();
        let slots = self.first.wrapping_add((kept.len() + 1) * SLOTS);
        (!given.is_empty()).then(|| Self::new(given, slots))
    }
}

impl<T> Iterator for Addresses<'_, T> {
    type Item = *const T;

    #[inline(always)]
    fn next(&mut self) -> Option<*const T> {
        loop {
            if let Some(slot) = self.slots.next() {
                return Some(self.first.wrapping_add(slot));
            }
            self.slots = self.groups.next()?.full();
            self.first = self.first.wrapping_add(SLOTS);
        }
    }

    #[inline]
    fn fold<R, F: FnMut(R, *const T) -> R>(mut self, mut so_far: R, mut add: F) -> R {
        loop {
            for slot in self.slots {
                so_far = add(so_far, self.first.wrapping_add(slot));
            }
            let Some(group) = self.groups.next() else { return so_far };
            (self.slots, self.first) = (group.full(), self.first.wrapping_add(SLOTS));
        }
    }
}

impl<T> Clone for Addresses<'_, T> {
    fn clone(&self) -> Self {
        Self { groups: self.groups.clone(), ..*self }
    }
}

impl<T> Default for Addresses<'_, T> {
    fn default() -> Self {
        Self::new(&[], core::ptr::null())
    }
}
