//! Ends with status 2 and the cause at a limit that would otherwise kill the process.
//!
//! Large arrays ask for their memory, and a refusal is an ordinary error. But any small allocation
//! can be the one that meets a cap, and Rust then aborts.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
#[cfg(unix)]
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// The system's allocator, which notes that it has refused. The program makes it the global one.
#[derive(Debug)]
pub struct Noting;

#[inline]
fn noted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        WAS_REFUSED.store(true, Ordering::Relaxed);
    }
    block
}

// SAFETY: each call goes to `System` as it came, and its answer comes back as it is.
unsafe impl GlobalAlloc for Noting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        noted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: likewise.
        noted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        noted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(block, layout) }
    }
}

/// If this returns, the abort goes on.
#[cfg(unix)]
extern "C" fn on_abort(_: c_int) {
    const MESSAGE: &[u8] = b"error: out of memory\n";
    if WAS_REFUSED.load(Ordering::Relaxed) {
        // SAFETY: both calls are safe in a handler, and the message has that length.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
}

/// glibc reserves 64 MiB of addresses for each thread's heap. Under a cap that is wasted, or
/// fails, and then each small block takes a system call.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn share_one_heap_under_a_cap() {
    const ROOMY: libc::rlim_t = 2 << 30;
    let mut cap = libc::rlimit { rlim_cur: ROOMY, rlim_max: 0 };
    // SAFETY: the first call writes only to `cap`, and no other thread runs yet.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_AS, &mut cap) == 0 && cap.rlim_cur < ROOMY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// For the start of a run.
#[cfg(unix)]
pub(crate) fn meet_with_errors() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    share_one_heap_under_a_cap();
    // SAFETY: the handler does only what a handler may.
    unsafe {
        libc::signal(libc::SIGABRT, on_abort as extern "C" fn(c_int) as _);
        // A write beyond the limit on a file's size then fails, as on a full disk.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}
