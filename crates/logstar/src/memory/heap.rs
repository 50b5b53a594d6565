//! Blocks from the global allocator, on huge pages where the system allows.
//!
//! Random access to a large array misses the TLB as often as the cache, and a first touch
//! costs a tenth as much for each byte on a huge page.

#![allow(unsafe_code)]

use alloc::alloc::{Layout, alloc, dealloc};
use core::ptr::NonNull;

use crate::CapacityError;

pub(super) const HUGE_PAGE: usize = 2 << 20;

fn is_huge(size: usize) -> bool {
    cfg!(target_os = "linux") && size >= HUGE_PAGE
}

fn layout(size: usize, align: usize) -> Option<Layout> {
    let align = if is_huge(size) { align.max(HUGE_PAGE) } else { align };
    Layout::from_size_align(size, align).ok().filter(|_| size > 0)
}

/// An uninitialised block. `size` is not 0.
pub(crate) fn allocate(size: usize, align: usize) -> Result<NonNull<u8>, CapacityError> {
    // SAFETY: no layout is made for the size 0.
    let start = layout(size, align).and_then(|layout| NonNull::new(unsafe { alloc(layout) }));
    let start = start.ok_or(CapacityError::OutOfMemory)?;
    advise(start, size);
    Ok(start)
}

/// # Safety
///
/// `allocate` gave `start` for this size and alignment, and the block is never used again.
pub(crate) unsafe fn free(start: NonNull<u8>, size: usize, align: usize) {
    // SAFETY: the caller's promise.
    unsafe { dealloc(start.as_ptr(), layout(size, align).unwrap_unchecked()) };
}

/// Asks for huge pages under a block that starts on one. Where that is refused, small ones serve.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn advise(start: NonNull<u8>, size: usize) {
    if is_huge(size) {
        #[cfg(target_os = "linux")]
        // SAFETY: the advice changes no contents, whatever the address.
        unsafe {
            libc::madvise(start.as_ptr().cast(), size / HUGE_PAGE * HUGE_PAGE, libc::MADV_HUGEPAGE)
        };
    }
}
