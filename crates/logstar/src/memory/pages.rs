//! Raw blocks of memory that can grow.
//!
//! The general containers take theirs from the global allocator, where a program can count
//! them. The arrays of a job on a graph may be `MAPPED`: on Linux a large one is then a mapping
//! of its own, which grows without being copied and starts as zeros.

#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ptr::NonNull;

use super::heap;
use crate::CapacityError;

/// The least alignment of a block.
pub(super) const CACHE_LINE: usize = 64;

/// An owned, uninitialised block of `size` bytes, aligned for `T` and to a
/// cache line. It drops no `T`.
///
/// The size alone says where it came from: nowhere if zero, from `mapping` if
/// `is_mapped`, and otherwise from the global allocator.
pub(super) struct Pages<T, const MAPPED: bool> {
    start: NonNull<u8>,
    size: usize,
    items: PhantomData<T>,
}

// SAFETY: the block is owned, and reached only through this value.
unsafe impl<T: Send, const MAPPED: bool> Send for Pages<T, MAPPED> {}
// SAFETY: as above; `&Pages` changes nothing.
unsafe impl<T: Sync, const MAPPED: bool> Sync for Pages<T, MAPPED> {}

impl<T, const MAPPED: bool> Pages<T, MAPPED> {
    const ALIGN: usize = if align_of::<T>() > CACHE_LINE { align_of::<T>() } else { CACHE_LINE };

    pub(super) const fn new() -> Self {
        let start = NonNull::new(core::ptr::without_provenance_mut(Self::ALIGN)).unwrap();
        Self { start, size: 0, items: PhantomData }
    }

    /// A mapping is sure to be aligned only to a small page.
    fn is_mapped(size: usize) -> bool {
        MAPPED && Self::ALIGN <= 4096 && mapping::suits(size)
    }

    #[inline]
    pub(super) const fn start(&self) -> *mut T {
        self.start.as_ptr().cast()
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// Has the system back the huge page at this offset now, if the block has one there.
    pub(super) fn populate(&self, offset: usize) {
        if Self::is_mapped(self.size) && offset < self.size {
            mapping::populate(
                self.start.as_ptr().wrapping_add(offset / mapping::UNIT * mapping::UNIT),
            );
        }
    }

    /// Whether bytes that were never written, or kept from an earlier block, are zero.
    pub(super) fn starts_as_zeros(&self) -> bool {
        Self::is_mapped(self.size)
    }

    /// Gives back whole huge pages beyond `size` bytes, if it is a mapping and the system agrees.
    pub(super) fn shrink(&mut self, size: usize) {
        let size = size.max(1).next_multiple_of(mapping::UNIT);
        if Self::is_mapped(self.size) && size < self.size
            // SAFETY: by its size, the block is a live mapping. Its new size is that of one too.
            && let Some(start) = unsafe { mapping::remap(self.start, self.size, size) }
        {
            (self.start, self.size) = (start, size);
        }
    }

    /// Grows to at least `size` bytes, keeping the first `kept`, which are all that have been
    /// written. The block may move. On failure it is unchanged.
    pub(super) fn grow_keeping(&mut self, size: usize, kept: usize) -> Result<(), CapacityError> {
        if size <= self.size {
            return Ok(());
        }
        let unit = if Self::is_mapped(size) { mapping::UNIT } else { 1 };
        let size =
            size.checked_next_multiple_of(unit).filter(|&size| isize::try_from(size).is_ok());
        let size = size.ok_or(CapacityError::OutOfMemory)?;
        if Self::is_mapped(self.size) {
            // SAFETY: by its size, the block is a live mapping.
            let start = unsafe { mapping::remap(self.start, self.size, size) };
            self.start = start.ok_or(CapacityError::OutOfMemory)?;
            self.size = size;
            return Ok(());
        }
        let start = if Self::is_mapped(size) {
            mapping::map(size).ok_or(CapacityError::OutOfMemory)?
        } else {
            heap::allocate(size, Self::ALIGN)?
        };
        let grown = Self { start, size, items: PhantomData };
        // SAFETY: the blocks are distinct, and both hold `self.size` bytes.
        // The copy is untyped, so uninitialised bytes may take part.
        unsafe { grown.start.copy_from_nonoverlapping(self.start, kept.min(self.size)) };
        *self = grown;
        Ok(())
    }
}

impl<T, const MAPPED: bool> Drop for Pages<T, MAPPED> {
    fn drop(&mut self) {
        if Self::is_mapped(self.size) {
            // SAFETY: by its size, the block is a live mapping.
            unsafe { mapping::unmap(self.start, self.size) };
        } else if self.size > 0 {
            // SAFETY: by its size, the block came from the heap.
            unsafe { heap::free(self.start, self.size, Self::ALIGN) };
        }
    }
}

#[cfg(target_os = "linux")]
mod mapping {
    use core::ptr::{self, NonNull};

    /// One huge page. Mappings are whole multiples, which the kernel aligns.
    pub(super) const UNIT: usize = super::heap::HUGE_PAGE;

    pub(super) fn suits(size: usize) -> bool {
        size >= UNIT
    }

    fn checked(start: *mut libc::c_void) -> Option<NonNull<u8>> {
        NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
    }

    pub(super) fn map(size: usize) -> Option<NonNull<u8>> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping disturbs no existing memory.
        let start = checked(unsafe { libc::mmap(ptr::null_mut(), size, access, kind, -1, 0) })?;
        super::heap::advise(start, size);
        Some(start)
    }

    pub(super) fn populate(page: *mut u8) {
        // SAFETY: the advice changes no contents, whatever the address. Where it is refused, the
        // first write faults the page in.
        unsafe { libc::madvise(page.cast(), UNIT, libc::MADV_POPULATE_WRITE) };
    }

    /// # Safety
    ///
    /// `start` and `old` describe a live mapping, which is gone on success.
    pub(super) unsafe fn remap(start: NonNull<u8>, old: usize, new: usize) -> Option<NonNull<u8>> {
        // SAFETY: the caller's promise.
        checked(unsafe { libc::mremap(start.as_ptr().cast(), old, new, libc::MREMAP_MAYMOVE) })
    }

    /// # Safety
    ///
    /// `start` and `size` describe a live mapping, which is never used again.
    pub(super) unsafe fn unmap(start: NonNull<u8>, size: usize) {
        // SAFETY: the caller's promise.
        unsafe { libc::munmap(start.as_ptr().cast(), size) };
    }
}

/// Elsewhere no size suits a mapping, and the allocator serves them all.
#[cfg(not(target_os = "linux"))]
mod mapping {
    use core::ptr::NonNull;

    pub(super) const UNIT: usize = 1;

    pub(super) fn suits(_: usize) -> bool {
        false
    }

    pub(super) fn map(_: usize) -> Option<NonNull<u8>> {
        None
    }

    pub(super) fn populate(_: *mut u8) {}

    pub(super) unsafe fn remap(_: NonNull<u8>, _: usize, _: usize) -> Option<NonNull<u8>> {
        None
    }

    pub(super) unsafe fn unmap(_: NonNull<u8>, _: usize) {}
}
