//! An iterator whose items are worked out a window at a time, so that the cache misses
//! of a window can overlap.

use core::iter::Fuse;
use core::ops::Range;

/// Items in one window. Each stage waits for the last, so it is twice [`WINDOW`](super::WINDOW),
/// whose stages overlap.
pub(crate) const BATCH: usize = 64;

/// One result for each item. `work` takes up to a window of items, writes their results
/// over `blank`s, and says how many there were.
pub(crate) fn in_windows<I: IntoIterator, R: Copy>(
    items: I,
    blank: R,
    work: impl FnMut(&mut Fuse<I::IntoIter>, &mut [R; BATCH]) -> usize,
) -> impl Iterator<Item = R> {
    InWindows { items: items.into_iter().fuse(), work, results: [blank; BATCH], ready: 0..0 }
}

struct InWindows<I, F, R> {
    items: I,
    work: F,
    results: [R; BATCH],
    /// The results that have not been given yet.
    ready: Range<usize>,
}

impl<I: Iterator, F: FnMut(&mut I, &mut [R; BATCH]) -> usize, R: Copy> InWindows<I, F, R> {
    #[inline(never)]
    fn refill(&mut self) {
        self.ready = 0..(self.work)(&mut self.items, &mut self.results);
    }
}

impl<I: Iterator, F: FnMut(&mut I, &mut [R; BATCH]) -> usize, R: Copy> Iterator
    for InWindows<I, F, R>
{
    type Item = R;

    #[inline]
    fn next(&mut self) -> Option<R> {
        if self.ready.is_empty() {
            self.refill();
        }
        self.ready.next().map(|index| self.results[index])
    }

    #[inline]
    fn fold<T, G: FnMut(T, R) -> T>(mut self, mut so_far: T, mut add: G) -> T {
        loop {
            so_far = self.results[self.ready.clone()].iter().copied().fold(so_far, &mut add);
            self.refill();
            if self.ready.is_empty() {
                return so_far;
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let ((least, most), ready) = (self.items.size_hint(), self.ready.len());
        (least.saturating_add(ready), most.and_then(|most| most.checked_add(ready)))
    }
}
