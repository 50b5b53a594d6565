//! What the structures need from the machine to wait less for memory: huge
//! pages and prefetching.

#[cfg(not(target_os = "none"))]
mod ahead;
pub(crate) mod heap;
mod in_windows;
mod page_vec;
mod pages;
#[cfg(not(target_os = "none"))]
pub(crate) mod scratch;
mod short;

#[cfg(not(target_os = "none"))]
pub(crate) use ahead::Ahead;
pub(crate) use in_windows::{BATCH, in_windows};
pub(crate) use page_vec::{HeapVec, PageVec, Zero};
pub use short::copy_short;
pub(crate) use short::same;

/// Items in a [`Window`]. Half as many do not outlast a miss, and twice as many gain nothing.
pub(crate) const WINDOW: usize = 32;

/// One step of a loop that follows two dependent pointers for each item.
///
/// The step prefetches the first for each of `far`, reads that and prefetches
/// the second for each of `near`, and then does the work on `now`. Prefetches come
/// in bursts, since one that misses the TLB can hold up retirement, and only those that
/// are close together overlap their page walks.
pub(crate) struct Window<'a, T> {
    pub(crate) far: &'a [T],
    pub(crate) near: &'a [T],
    pub(crate) now: &'a [T],
}

/// The steps in which each item is `far`, then `near`, then `now`.
#[inline(always)]
pub(crate) fn windows<T>(items: &[T]) -> impl Iterator<Item = Window<'_, T>> {
    staggered::<T, WINDOW, WINDOW>(items)
}

/// [`windows`] of `BURST` items, in which each stage runs `LEAD` items ahead of the next.
#[inline(always)]
pub(crate) fn staggered<T, const BURST: usize, const LEAD: usize>(
    items: &[T],
) -> impl Iterator<Item = Window<'_, T>> {
    const { assert!(LEAD.is_multiple_of(BURST)) };
    let burst = |start: usize| {
        let rest = items.get(start..).unwrap_or_default();
        &rest[..rest.len().min(BURST)]
    };
    (0..items.len() + 2 * LEAD).step_by(BURST).map(move |start| {
        let [far, near, now] = [0, LEAD, 2 * LEAD].map(|behind| burst(start.wrapping_sub(behind)));
        Window { far, near, now }
    })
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

/// Asks for what a small `value` seems to point to, such as the text of a `String`: its greatest
/// word is taken for an address. A wrong guess costs only time.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch_pointee<T>(value: &T) {
    #[cfg(all(
        target_arch = "x86_64",
        target_pointer_width = "64",
        not(any(logstar_portable, miri))
    ))]
    if align_of::<T>() >= 8 && size_of::<T>() <= 32 {
        let words = (0..size_of::<T>() / 8).map(|index| {
            let (address, word): (_, usize);
            address = core::ptr::from_ref(value).cast::<usize>().wrapping_add(index);
            // SAFETY: the word lies within `value`. It may be padding, or in a cell that another
            // thread is writing, so Rust must not read it; the processor reads some number.
            unsafe {
                core::arch::asm!("mov {}, [{}]", lateout(reg) word, in(reg) address, options(readonly, nostack, preserves_flags));
            }
            word
        });
        // Where no heap lies, a prefetch would only walk the page tables.
        let guess = words.max().filter(|word| (1..256).contains(&(word >> 40)));
        let own = core::ptr::from_ref(value).addr();
        prefetch_into(Cache::First, core::ptr::without_provenance::<u8>(guess.unwrap_or(own)));
    }
    let _ = value;
}

/// Asks for the cache line of `value`, to write to. A lock reads its word and then swaps it, and
/// would otherwise fetch the line from another core once for each.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch_to_write<T>(value: &T) {
    #[cfg(all(target_arch = "x86_64", not(any(logstar_portable, miri))))]
    // SAFETY: it is a hint, which a processor that lacks it ignores.
    unsafe {
        core::arch::asm!("prefetchw [{}]", in(reg) core::ptr::from_ref(value), options(readonly, nostack, preserves_flags));
    }
    let _ = value;
}

/// A level of cache.
#[derive(Clone, Copy)]
pub(crate) enum Cache {
    First,
    /// It has room for more misses at once: on Zen 4, random lines arrive twice as fast.
    Second,
}

#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch_into<T>(cache: Cache, address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has SSE, and a prefetch neither faults nor reads
    // anything that the program can observe, whatever the address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match cache {
            Cache::First => _mm_prefetch::<_MM_HINT_T0>(address.cast()),
            Cache::Second => _mm_prefetch::<_MM_HINT_T1>(address.cast()),
        }
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    let _ = (cache, address);
}
