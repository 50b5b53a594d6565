//! The counts of each thread. `.ci/steps` has the compiler call the first function here from every basic
//! block, and has the linker send the calls to a few of libc's through the others.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Bytes, of all threads.
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// Those of the current pool so far.
pub(crate) fn steps() -> u64 {
    rayon::broadcast(|_| STEPS.get()).into_iter().sum()
}

/// The most bytes that `work` adds to those in use.
pub(crate) fn peak(work: impl FnOnce()) -> u64 {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    work();
    (PEAK.load(Relaxed) - before) as u64
}

#[cfg(logstar_steps)]
mod hooks {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::ffi::{c_int, c_void};

    use super::*;

    /// The compiler leaves a function of this name alone.
    #[unsafe(no_mangle)]
    extern "C" fn __sanitizer_cov_trace_pc() {
        // Anything that this called would call it again, and `try_with` is inlined.
        _ = STEPS.try_with(|steps| steps.set(steps.get().wrapping_add(1)));
    }

    /// libc takes about a step for so many bytes.
    fn touch(bytes: usize) {
        _ = STEPS.try_with(|steps| steps.set(steps.get() + bytes as u64 / 32));
    }

    fn hold(bytes: isize) {
        PEAK.fetch_max(LIVE.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }

    type Address = *mut c_void;

    macro_rules! wrap {
        ($($own:ident $real:ident($($argument:ident: $kind:ty),+) -> $result:ty => $note:expr;)+) => {$(
            unsafe extern "C" {
                fn $real($($argument: $kind),+) -> $result;
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $own($($argument: $kind),+) -> $result {
                $note;
                // SAFETY: the caller meant to make this very call.
                unsafe { $real($($argument),+) }
            }
        )+};
    }

    wrap! {
        __wrap_memcpy __real_memcpy(to: Address, from: Address, len: usize) -> Address => touch(len);
        __wrap_memmove __real_memmove(to: Address, from: Address, len: usize) -> Address => touch(len);
        __wrap_memset __real_memset(to: Address, byte: c_int, len: usize) -> Address => touch(len);
        __wrap_bcmp __real_bcmp(a: Address, b: Address, len: usize) -> c_int => touch(len);
        __wrap_mmap __real_mmap(at: Address, len: usize, access: c_int, flags: c_int, file: c_int, offset: i64) -> Address
            => hold(len as isize);
        __wrap_munmap __real_munmap(at: Address, len: usize) -> c_int => hold(-(len as isize));
        __wrap_mremap __real_mremap(at: Address, old: usize, new: usize, flags: c_int, to: Address) -> Address
            => hold(new as isize - old as isize);
    }

    struct Counting;

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    // SAFETY: every call goes to `System`. To grow or to zero a block, the trait's own methods copy or
    // fill it, which is then counted.
    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            hold(layout.size() as isize);
            // SAFETY: as for this call.
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
            hold(-(layout.size() as isize));
            // SAFETY: as for this call.
            unsafe { System.dealloc(start, layout) }
        }
    }
}
