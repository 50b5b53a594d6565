//! A vector of plain values over [`Pages`], whose growth can fail politely.
//!
//! Invariant: the first `len` items of `pages` are initialised, and no other has been written,
//! unless with zeros. No item is ever dropped.

#![allow(unsafe_code)]

use core::ops::{Deref, DerefMut};
use core::sync::atomic;
use core::{fmt, slice};

use super::pages::{CACHE_LINE, Pages};
use crate::CapacityError;
use crate::error::or_panic;

/// A type of which all zero bytes are a value.
///
/// # Safety
///
/// That must be so.
pub(crate) unsafe trait Zero {}

// SAFETY: any bytes are an integer.
unsafe impl Zero for u8 {}
// SAFETY: likewise.
unsafe impl Zero for u16 {}
// SAFETY: likewise.
unsafe impl Zero for u32 {}
// SAFETY: likewise.
unsafe impl Zero for u64 {}
// SAFETY: any bytes are a float.
unsafe impl Zero for f64 {}
// SAFETY: likewise.
unsafe impl Zero for atomic::AtomicU32 {}
#[cfg(target_has_atomic = "64")]
// SAFETY: likewise.
unsafe impl Zero for atomic::AtomicU64 {}
// SAFETY: an array is its items.
unsafe impl<T: Zero, const N: usize> Zero for [T; N] {}

/// For the arrays of a job: a large one is a mapping of its own.
pub(crate) type PageVec<T> = Array<T, true>;

/// For the general containers: its memory always comes from the global allocator.
pub(crate) type HeapVec<T> = Array<T, false>;

pub(crate) struct Array<T, const MAPPED: bool> {
    pages: Pages<T, MAPPED>,
    len: usize,
}

impl<T, const MAPPED: bool> Array<T, MAPPED> {
    pub(crate) const fn new() -> Self {
        const { assert!(size_of::<T>() > 0) };
        Self { pages: Pages::new(), len: 0 }
    }

    #[inline]
    fn spare(&self) -> usize {
        self.pages.size() / size_of::<T>() - self.len
    }

    /// Makes room for `additional` more items, in amortized constant time each.
    #[inline]
    pub(crate) fn reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        if additional <= self.spare() { Ok(()) } else { self.enlarge(additional) }
    }

    #[cold]
    fn enlarge(&mut self, additional: usize) -> Result<(), CapacityError> {
        let needed = (self.len.checked_add(additional))
            .and_then(|len| len.checked_mul(size_of::<T>()))
            .ok_or(CapacityError::OutOfMemory)?;
        let size = self.pages.size();
        self.pages
            .grow_keeping(needed.max(size + size / 2).max(CACHE_LINE), self.len * size_of::<T>())
    }

    /// Has the system back the huge page that will hold the item at `index`, if there is room for it.
    pub(crate) fn populate(&self, index: usize) {
        self.pages.populate(index.saturating_mul(size_of::<T>()));
    }

    #[inline]
    fn end(&self) -> *mut T {
        self.pages.start().wrapping_add(self.len)
    }
}

impl<T: Zero, const MAPPED: bool> Array<T, MAPPED> {
    /// `len` zeros.
    pub(crate) fn zeroed(len: usize) -> Result<Self, CapacityError> {
        let mut items = Self::new();
        items.grow_zeroed(len)?;
        Ok(items)
    }

    /// Appends zeros until there are at least `len` items. In a large vector that touches no
    /// memory, so the threads that come to use it share the cost of its pages.
    #[inline]
    pub(crate) fn grow_zeroed(&mut self, len: usize) -> Result<(), CapacityError> {
        // An empty array dangles, and a `memset` of no bytes there is very slow under AVX-512.
        let additional @ 1.. = len.saturating_sub(self.len) else { return Ok(()) };
        self.reserve(additional)?;
        if !self.pages.starts_as_zeros() {
            // SAFETY: there is room for `additional` items at the end.
            unsafe { self.end().write_bytes(0, additional) };
        }
        // By the invariant, the new items are zeros either way.
        self.len += additional;
        Ok(())
    }
}

impl<T: Copy, const MAPPED: bool> Array<T, MAPPED> {
    /// `len` copies of `value`.
    pub(crate) fn filled(len: usize, value: T) -> Result<Self, CapacityError> {
        let mut items = Self::new();
        items.grow(len, value)?;
        Ok(items)
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> Result<(), CapacityError> {
        self.reserve(1)?;
        // SAFETY: there is room for one item at the end.
        unsafe { self.end().write(value) };
        self.len += 1;
        Ok(())
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, values: &[T]) -> Result<(), CapacityError> {
        self.reserve(values.len())?;
        // SAFETY: there is room for `values` at the end, and they cannot lie
        // in a vector that is borrowed mutably.
        unsafe { self.end().copy_from_nonoverlapping(values.as_ptr(), values.len()) };
        self.len += values.len();
        Ok(())
    }

    /// Keeps the first `len` items, and gives back what it can of the memory of the others.
    pub(crate) fn shrink(&mut self, len: usize) {
        let (len, old) = (len.min(self.len), size_of_val(&**self));
        self.len = len;
        self.pages.shrink(len * size_of::<T>());
        let written = old.min(self.pages.size()) - len * size_of::<T>();
        // SAFETY: those bytes are in the block, after the items.
        unsafe { self.end().cast::<u8>().write_bytes(0, written) };
    }

    /// Appends copies of `value` until there are at least `len` items.
    pub(crate) fn grow(&mut self, len: usize, value: T) -> Result<(), CapacityError> {
        let additional = len.saturating_sub(self.len);
        self.reserve(additional)?;
        let end = self.end();
        for offset in 0..additional {
            // SAFETY: there is room for `additional` items at the end.
            unsafe { end.add(offset).write(value) };
        }
        self.len += additional;
        Ok(())
    }
}

impl<T, const MAPPED: bool> Deref for Array<T, MAPPED> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the invariant; the start is never null, and aligned for `T`.
        unsafe { slice::from_raw_parts(self.pages.start(), self.len) }
    }
}

impl<T, const MAPPED: bool> DerefMut for Array<T, MAPPED> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `self` is borrowed mutably.
        unsafe { slice::from_raw_parts_mut(self.pages.start(), self.len) }
    }
}

impl<T, const MAPPED: bool> Default for Array<T, MAPPED> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy, const MAPPED: bool> Clone for Array<T, MAPPED> {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        or_panic(copy.extend_from_slice(self));
        copy
    }
}

impl<T: fmt::Debug, const MAPPED: bool> fmt::Debug for Array<T, MAPPED> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contents_survive_growth_from_the_allocator_into_mappings() {
        let (mut ours, mut theirs) = (PageVec::new(), Vec::new());
        for round in 0..1500u32 {
            let item = [round as u8, (round >> 8) as u8, 3];
            ours.push(item).unwrap();
            theirs.push(item);
            ours.extend_from_slice(&theirs[..theirs.len().min(1000)]).unwrap();
            theirs.extend_from_within(..theirs.len().min(1000));
            ours.grow(ours.len() + 2000, item).unwrap();
            theirs.resize(theirs.len() + 2000, item);
            assert_eq!(ours.as_ptr().addr() % CACHE_LINE, 0);
        }
        assert!(size_of_val(&*ours) > 8 << 20);
        assert!(*ours.clone() == *theirs);
    }

    #[test]
    fn zeros_follow_whatever_was_written() {
        let mut items = PageVec::<u8>::new();
        for len in (0..60).map(|step| 1.3f64.powi(step) as usize) {
            let old = items.len();
            items.grow_zeroed(len).unwrap();
            assert!(items[..old].iter().all(|&b| b == 7) && items[old..].iter().all(|&b| b == 0));
            items.fill(7);
        }
    }

    #[test]
    fn zeros_follow_what_is_kept_of_a_shrunk_vector() {
        for (len, kept) in
            [(0, 0), (99, 7), (3 << 20, 0), (5 << 20, (2 << 20) + 1), (3 << 20, 3 << 20)]
        {
            let mut items = PageVec::filled(len, 7u8).unwrap();
            items.shrink(kept);
            assert!(items.pages.size() <= kept + (2 << 20) || !cfg!(target_os = "linux"));
            items.grow_zeroed(len).unwrap();
            assert!(
                items.iter().enumerate().all(|(place, &it)| it == if place < kept { 7 } else { 0 })
            );
        }
    }

    #[test]
    fn a_refusal_changes_nothing() {
        for len in [0, 10, 1 << 20] {
            let mut items = PageVec::filled(len, 7u64).unwrap();
            for absurd in [usize::MAX, usize::MAX / 9, usize::MAX / 64] {
                assert_eq!(items.reserve(absurd), Err(CapacityError::OutOfMemory));
            }
            assert!(items.len() == len && items.iter().all(|&item| item == 7));
        }
    }
}
