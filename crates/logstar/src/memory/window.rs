//! Loops that fetch ahead of their work.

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
