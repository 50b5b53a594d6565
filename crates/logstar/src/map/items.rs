//! Scans of a table, written once. Either kind is some buckets and then some nodes: a chained
//! table has only nodes, and a cuckoo table has them only if it has overflowed.
//!
//! A scan goes up the buckets, and down the nodes, since removing a node moves the last one.
//! The iterators name no table, which keeps them covariant, and `Send` for every lifetime.

#![allow(unsafe_code, unreachable_pub, missing_debug_implementations)]

use core::marker::PhantomData;
use core::ptr::NonNull;

use super::buckets::{Addresses, Buckets, STRIDE, Slots};
use crate::chains::Node;

/// A table's storage, borrowed. The places of the nodes start at the buckets' `end`, or at 0.
pub type Parts<'a, T> = (Option<&'a Buckets<T>>, &'a [Node<T>]);
pub type PartsMut<'a, T> = (Option<&'a mut Buckets<T>>, &'a mut [Node<T>]);

/// How far a scan has come, for one that removes items as it goes.
pub struct Cursor {
    /// What is left of the bucket before `bucket`.
    slots: Slots,
    bucket: usize,
    nodes: usize,
}

impl Cursor {
    pub(super) fn new() -> Self {
        Self { slots: Slots::default(), bucket: 0, nodes: usize::MAX }
    }

    /// The place of the next item.
    #[inline(always)]
    pub(super) fn next<T>(&mut self, (buckets, nodes): Parts<'_, T>) -> Option<usize> {
        while let Some(buckets) = buckets {
            if let Some(slot) = self.slots.next() {
                return Some((self.bucket - 1) * STRIDE + slot);
            } else if self.bucket >= buckets.count() {
                break;
            }
            (self.slots, self.bucket) = (buckets.group(self.bucket).full(), self.bucket + 1);
        }
        self.nodes = self.nodes.min(nodes.len()).checked_sub(1)?;
        Some(buckets.map_or(0, Buckets::end) + self.nodes)
    }
}

/// The address of each item that is left, once. They are borrowed for `'a`.
struct Scan<'a, T> {
    buckets: Addresses<'a, T>,
    nodes: NonNull<[Node<T>]>,
}

#[inline(always)]
fn item<T>(nodes: NonNull<[Node<T>]>, index: usize) -> *const T {
    assert!(index < nodes.len());
    // SAFETY: there is such a node.
    unsafe { &raw const (*nodes.cast::<Node<T>>().add(index).as_ptr()).item }
}

impl<'a, T> Scan<'a, T> {
    #[inline]
    fn new(buckets: Option<&'a Buckets<T>>, nodes: NonNull<[Node<T>]>) -> Self {
        Self { buckets: buckets.map(Buckets::addresses).unwrap_or_default(), nodes }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<*const T> {
        self.buckets.next().or_else(|| {
            let last = self.nodes.len().checked_sub(1)?;
            let address = item(self.nodes, last);
            self.nodes = NonNull::slice_from_raw_parts(self.nodes.cast(), last);
            Some(address)
        })
    }

    #[inline]
    fn fold<R>(self, so_far: R, mut add: impl FnMut(R, *const T) -> R) -> R {
        let so_far = self.buckets.fold(so_far, &mut add);
        (0..self.nodes.len()).rev().map(|index| item(self.nodes, index)).fold(so_far, add)
    }

    /// Gives up about half, which would have come later.
    #[cfg(feature = "rayon")]
    fn split(&mut self) -> Option<Self> {
        let (first, len) = (self.nodes.cast::<Node<T>>(), self.nodes.len());
        let (buckets, given) = match self.buckets.split() {
            Some(buckets) => (buckets, len),
            None if len > 1 => (Addresses::default(), len / 2),
            None => return None,
        };
        // SAFETY: `given` is at most `len`.
        self.nodes = NonNull::slice_from_raw_parts(unsafe { first.add(given) }, len - given);
        Some(Self { buckets, nodes: NonNull::slice_from_raw_parts(first, given) })
    }
}

impl<T> Clone for Scan<'_, T> {
    fn clone(&self) -> Self {
        Self { buckets: self.buckets.clone(), nodes: self.nodes }
    }
}

/// The entries of a table.
pub(super) struct Entries<'a, K, V>(Scan<'a, (K, V)>, PhantomData<&'a (K, V)>);

/// The same, with values that can be changed. No key can, so it is covariant in `K`.
pub(super) struct EntriesMut<'a, K, V>(Scan<'a, (K, V)>, PhantomData<(&'a K, &'a mut V)>);

// SAFETY: it stands for `&(K, V)`s.
unsafe impl<K: Sync, V: Sync> Send for Entries<'_, K, V> {}
// SAFETY: as above.
unsafe impl<K: Sync, V: Sync> Sync for Entries<'_, K, V> {}
// SAFETY: it stands for `&mut (K, V)`s.
unsafe impl<K: Send, V: Send> Send for EntriesMut<'_, K, V> {}
// SAFETY: as above.
unsafe impl<K: Sync, V: Sync> Sync for EntriesMut<'_, K, V> {}

impl<'a, K, V> Entries<'a, K, V> {
    #[inline]
    pub(super) fn new((buckets, nodes): Parts<'a, (K, V)>) -> Self {
        Self(Scan::new(buckets, nodes.into()), PhantomData)
    }

    /// # Safety
    ///
    /// The entry is borrowed for `'a`.
    #[inline(always)]
    unsafe fn lend(entry: *const (K, V)) -> (&'a K, &'a V) {
        // SAFETY: the caller's promise.
        unsafe { (&(*entry).0, &(*entry).1) }
    }
}

impl<'a, K, V> EntriesMut<'a, K, V> {
    #[inline]
    pub(super) fn new((buckets, nodes): PartsMut<'a, (K, V)>) -> Self {
        Self(Scan::new(buckets.map(|buckets| &*buckets), nodes.into()), PhantomData)
    }

    /// # Safety
    ///
    /// The entry is borrowed mutably for `'a`, and has not been lent before.
    #[inline(always)]
    unsafe fn lend(entry: *const (K, V)) -> (&'a K, &'a mut V) {
        // SAFETY: the caller's promise.
        unsafe { (&(*entry).0, &mut (*entry.cast_mut()).1) }
    }

    /// The entries not yet given.
    pub(super) fn rest(&self) -> Entries<'_, K, V> {
        Entries(self.0.clone(), PhantomData)
    }
}

impl<K, V> Clone for Entries<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

macro_rules! entries {
    ($name:ident, $value:ty) => {
        impl<'a, K, V> Iterator for $name<'a, K, V> {
            type Item = (&'a K, $value);

            #[inline(always)]
            fn next(&mut self) -> Option<Self::Item> {
                // SAFETY: `new` has borrowed the entries, and a scan gives each once.
                self.0.next().map(|entry| unsafe { Self::lend(entry) })
            }

            #[inline]
            fn fold<R, F: FnMut(R, Self::Item) -> R>(self, so_far: R, mut add: F) -> R {
                // SAFETY: as in `next`.
                self.0.fold(so_far, |so_far, entry| add(so_far, unsafe { Self::lend(entry) }))
            }
        }

        impl<K, V> Default for $name<'_, K, V> {
            fn default() -> Self {
                Self::new(Default::default())
            }
        }

        #[cfg(feature = "rayon")]
        impl<K, V> $name<'_, K, V> {
            pub(super) fn halves(mut self) -> (Self, Option<Self>) {
                let later = self.0.split().map(|scan| Self(scan, PhantomData));
                (self, later)
            }
        }
    };
}

entries!(Entries, &'a V);
entries!(EntriesMut, &'a mut V);

/// The values at some places. Panics if one has no entry.
///
/// # Safety
///
/// No place is given twice.
#[inline]
pub(super) unsafe fn values_at<'a, K, V, const N: usize>(
    (buckets, nodes): PartsMut<'a, (K, V)>,
    places: [Option<usize>; N],
) -> [Option<&'a mut V>; N] {
    let (buckets, nodes) = (buckets.as_deref(), NonNull::from(nodes));
    let address = |place: usize| match buckets {
        Some(buckets) if place < buckets.end() => buckets.full(place).cast_const(),
        _ => item(nodes, place - buckets.map_or(0, Buckets::end)),
    };
    // SAFETY: the table is borrowed mutably, and different places hold different entries.
    places.map(|place| Some(unsafe { EntriesMut::lend(address(place?)) }.1))
}
