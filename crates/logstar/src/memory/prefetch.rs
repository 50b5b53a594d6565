//! Hints that ask for a cache line before it is needed. None can fault or change a result,
//! whatever its address. Processors other than x86-64 and 64-bit Arm are given none.

#![allow(unsafe_code)]

/// A level of cache.
#[derive(Clone, Copy)]
pub(crate) enum Cache {
    First,
    /// It has room for more misses at once: on Zen 4, random lines arrive twice as fast.
    Second,
}

/// Asks for `items[index]`, which is needed many items from now. Any index is allowed.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_into(Cache::Second, items.as_ptr().wrapping_add(index));
}

/// Asks for `items[index]`, which is needed at once, or is seldom as far away as memory.
#[inline(always)]
pub(crate) fn prefetch_close<T>(items: &[T], index: usize) {
    prefetch_into(Cache::First, items.as_ptr().wrapping_add(index));
}

#[inline(always)]
pub(crate) fn prefetch_into<T>(cache: Cache, address: *const T) {
    processor::to_read(cache, address.cast());
}

/// Asks for the cache line of `value`, to write to. A lock reads its word and then swaps it, and
/// would otherwise fetch the line from another core once for each.
#[inline(always)]
pub(crate) fn prefetch_to_write<T>(value: &T) {
    processor::to_write(core::ptr::from_ref(value).cast());
}

/// Asks for what a small `value` seems to point to, such as the text of a `String`: its greatest
/// word is taken for an address. A wrong guess costs only time.
#[inline(always)]
pub(crate) fn prefetch_pointee<T>(value: &T) {
    if align_of::<T>() >= 8 && size_of::<T>() <= 32 {
        let own = core::ptr::from_ref(value).cast::<u64>();
        // SAFETY: each word lies within `value`, and is aligned.
        let word = |index| unsafe { processor::peek(own.wrapping_add(index)) };
        // Where no heap lies, a prefetch would only walk the page tables.
        let guess = (0..size_of::<T>() / 8).map(word).max().filter(|word| is_in_heap(*word));
        let address = guess.map_or(own.addr(), |word| word as usize);
        prefetch_into(Cache::First, core::ptr::without_provenance::<u8>(address));
    }
}

/// Apple's systems start a heap just above 4 GiB, and the others above 1 TiB.
#[inline(always)]
fn is_in_heap(address: u64) -> bool {
    const LOWEST: u32 = if cfg!(target_vendor = "apple") { 32 } else { 40 };
    (1..1 << (48 - LOWEST)).contains(&(address >> LOWEST))
}

cfg_select! {
    all(target_arch = "x86_64", target_feature = "sse2", target_pointer_width = "64", not(any(logstar_portable, miri))) => {
        mod processor {
            use core::arch::asm;
            use core::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};

            use super::Cache;

            #[inline(always)]
            pub(super) fn to_read(cache: Cache, address: *const i8) {
                // SAFETY: the target has SSE, and this is a hint.
                unsafe {
                    match cache {
                        Cache::First => _mm_prefetch::<_MM_HINT_T0>(address),
                        Cache::Second => _mm_prefetch::<_MM_HINT_T1>(address),
                    }
                }
            }

            #[inline(always)]
            pub(super) fn to_write(address: *const i8) {
                // SAFETY: it is a hint, which a processor that lacks it ignores.
                unsafe { asm!("prefetchw [{}]", in(reg) address, options(readonly, nostack, preserves_flags)) };
            }

            /// Some number, even from padding or from a cell that another thread is writing, which
            /// Rust must not read.
            ///
            /// # Safety
            ///
            /// The address is aligned, and within a live value.
            #[inline(always)]
            pub(super) unsafe fn peek(address: *const u64) -> u64 {
                let word;
                // SAFETY: the caller's promise.
                unsafe { asm!("mov {}, [{}]", lateout(reg) word, in(reg) address, options(readonly, nostack, preserves_flags)) };
                word
            }
        }
    }
    all(target_arch = "aarch64", target_pointer_width = "64", not(any(logstar_portable, miri))) => {
        mod processor {
            use core::arch::asm;

            use super::Cache;

            macro_rules! prfm {
                ($kind:literal, $address:expr) => {
                    // SAFETY: it is a hint.
                    unsafe { asm!(concat!("prfm ", $kind, ", [{}]"), in(reg) $address, options(readonly, nostack, preserves_flags)) }
                };
            }

            #[inline(always)]
            pub(super) fn to_read(cache: Cache, address: *const i8) {
                match cache {
                    Cache::First => prfm!("pldl1keep", address),
                    Cache::Second => prfm!("pldl2keep", address),
                }
            }

            #[inline(always)]
            pub(super) fn to_write(address: *const i8) {
                prfm!("pstl1keep", address);
            }

            /// # Safety
            ///
            /// As on x86-64.
            #[inline(always)]
            pub(super) unsafe fn peek(address: *const u64) -> u64 {
                let word;
                // SAFETY: the caller's promise.
                unsafe { asm!("ldr {}, [{}]", lateout(reg) word, in(reg) address, options(readonly, nostack, preserves_flags)) };
                word
            }
        }
    }
    _ => {
        mod processor {
            pub(super) fn to_read(_: super::Cache, _: *const i8) {}

            pub(super) fn to_write(_: *const i8) {}

            pub(super) unsafe fn peek(_: *const u64) -> u64 {
                0
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_address_faults_or_changes_a_value() {
        let (text, padded, wild) = (String::from("text"), (1u8, 2u64), [1 << 44, u64::MAX >> 16]);
        for index in [0, 1 << 20, usize::MAX / 2, usize::MAX] {
            prefetch(text.as_bytes(), index);
            prefetch_close(text.as_bytes(), index);
        }
        prefetch_pointee(&text);
        prefetch_pointee(&padded);
        prefetch_pointee(&wild);
        prefetch_to_write(&padded);
        assert_eq!((&*text, padded), ("text", (1, 2)));
    }
}
