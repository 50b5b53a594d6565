//! [`Function`]: the three tables of [`layout`](super::layout), in memory.

use std::convert::Infallible;

use super::Key;
use super::hasher::KeyHasher;
use super::layout::{Part, Query, Shape, Tables};
use crate::hash::StableHash;
use crate::memory::{BATCH, HeapVec, prefetch_close};

#[derive(Clone)]
pub(super) struct Function {
    pub(super) hasher: KeyHasher,
    pub(super) shape: Shape,
    pub(super) len: usize,
    pub(super) parts: Box<[Part]>,
    pub(super) pilots: HeapVec<u8>,
    pub(super) remap: Box<[u16]>,
}

impl Function {
    pub(super) fn heap_bytes(&self) -> usize {
        StableHash::KEY_BYTES
            + size_of_val(&*self.parts)
            + self.pilots.len()
            + size_of_val(&*self.remap)
    }

    #[inline(always)]
    pub(super) fn index(&self, key: &(impl Key + ?Sized)) -> usize {
        let Ok(index) = self.shape.query(self.hasher.hash(key)).index(self);
        index as usize
    }

    /// Writes the indices of the next keys, and returns how many there were.
    #[inline]
    pub(super) fn index_window<K: Key>(
        &self,
        keys: impl Iterator<Item = K>,
        indices: &mut [usize; BATCH],
    ) -> usize {
        let (mut pending, mut len) = ([Query::default(); BATCH], 0);
        for (pending, key) in pending.iter_mut().zip(keys) {
            *pending = self.shape.query(self.hasher.hash(&key));
            prefetch_close(&self.pilots, pending.pilot as usize);
            len += 1;
        }
        for (index, query) in indices.iter_mut().zip(&pending[..len]) {
            let Ok(found) = query.index(self);
            *index = found as usize;
        }
        len
    }
}

impl Tables for Function {
    type Error = Infallible;

    #[inline(always)]
    fn part(&self, part: usize) -> Result<Part, Infallible> {
        Ok(self.parts[part])
    }

    #[inline(always)]
    fn pilot(&self, bucket: u64) -> Result<u8, Infallible> {
        Ok(self.pilots[bucket as usize])
    }

    #[inline(always)]
    fn remap(&self, entry: u64) -> Result<u16, Infallible> {
        Ok(self.remap[entry as usize])
    }
}
