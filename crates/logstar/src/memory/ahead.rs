//! [`Ahead`]: huge pages that will soon be written, for threads to fault in meanwhile.
//!
//! Clearing one takes as long as filling it. Threads that first meet it together would each
//! clear a page, and all but one of those would be thrown away.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::PageVec;
use super::heap::HUGE_PAGE;

/// The numbers of the next page, and of the first that is not wanted.
#[derive(Default)]
pub(crate) struct Ahead(AtomicUsize, usize);

impl Ahead {
    /// Asks for `len` bytes after those that `bytes` has. It is only a hint, and so cannot fail.
    pub(crate) fn plan(&mut self, bytes: &mut PageVec<u8>, len: usize) {
        if bytes.len() >= HUGE_PAGE && bytes.reserve(len).is_ok() {
            let next = bytes.len().div_ceil(HUGE_PAGE).max(self.1.min(*self.0.get_mut()));
            *self = Self(next.into(), (bytes.len() + len).div_ceil(HUGE_PAGE));
        }
    }

    /// Takes one page, if any is left.
    #[inline]
    pub(crate) fn step(&self, bytes: &PageVec<u8>) {
        if self.0.load(Relaxed) < self.1
            && let page = self.0.fetch_add(1, Relaxed)
            && page < self.1
        {
            bytes.populate(page * HUGE_PAGE);
        }
    }
}

impl Clone for Ahead {
    fn clone(&self) -> Self {
        Self::default()
    }
}
