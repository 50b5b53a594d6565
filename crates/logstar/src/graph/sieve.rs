//! [`Sieve`]: which of some tags are surely there only once.
//!
//! Most new IDs and most values are. A few bits for each show that, and stay in cache.

use super::tags::scale;
use crate::CapacityError;
use crate::memory::scratch;

/// A bit for each tag that is seen, and one for each that may have been seen twice.
pub(super) struct Sieve<'a>(&'a mut [[u32; 2]]);

impl<'a> Sieve<'a> {
    /// An empty one for `count` tags, in the memory of `words`.
    #[inline(always)]
    pub(super) fn new(words: &'a mut Vec<[u32; 2]>, count: usize) -> Result<Self, CapacityError> {
        scratch::emptied(words, count / 2 + 1)?.resize(count / 2 + 1, [0; 2]);
        Ok(Self(words))
    }

    #[inline(always)]
    fn spot(&self, tag: u32) -> (usize, u32) {
        (scale(tag, self.0.len()), 1 << (tag >> 8 & 31))
    }

    #[inline(always)]
    pub(super) fn see(&mut self, tag: u32) {
        let (word, bit) = self.spot(tag);
        let [once, twice] = &mut self.0[word];
        (*once, *twice) = (*once | bit, *twice | *once & bit);
    }

    /// True only if `tag` was not seen twice.
    #[inline(always)]
    pub(super) fn clears(&self, tag: u32) -> bool {
        let (word, bit) = self.spot(tag);
        self.0[word][1] & bit == 0
    }
}
