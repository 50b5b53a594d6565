//! [`Mphf`]: the three tables of [`layout`](super::layout), in memory.

use std::convert::Infallible;
use std::fmt;

use super::key::KeyHasher;
use super::layout::{Part, Query, Shape, Tables};
use super::repeats::Keys;
use super::{BuildError, Key};
use crate::memory::{BATCH, PageVec, in_windows, prefetch_close};
use crate::random::{self, Rng};

/// A minimal perfect hash function: it gives each of n keys its own index below n.
///
/// It does not hold the keys. From 40,000 of them it takes about 2.4 bits each, and
/// 3 KiB besides. A query reads two small tables, and one time in a hundred a third.
/// For any distinct keys, building succeeds in expected time linear in their bytes. That is
/// proved, and only the space is measured. With the `rayon` feature it uses the current thread
/// pool.
///
/// ```
/// use logstar::perfect::Mphf;
///
/// let keys = vec![10, 20, 30];
/// let mphf = Mphf::build(&keys)?;
/// let mut indices: Vec<usize> = keys.iter().map(|key| mphf.index(key)).collect();
/// indices.sort();
/// assert_eq!(indices, [0, 1, 2]);
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
#[derive(Clone)]
pub struct Mphf {
    pub(super) hasher: KeyHasher,
    pub(super) shape: Shape,
    pub(super) len: usize,
    pub(super) parts: Box<[Part]>,
    pub(super) pilots: PageVec<u8>,
    pub(super) remap: Box<[u16]>,
}

impl Mphf {
    /// A function for `keys`, with a random seed. It takes 8 bytes a key meanwhile, and about
    /// 24 if it has to look for duplicates.
    ///
    /// # Errors
    ///
    /// If two keys are equal, or memory runs out.
    pub fn build<K: Key>(keys: &[K]) -> Result<Self, BuildError> {
        Self::build_with_seed(keys, random::draw(Rng::next_u64))
    }

    /// Like [`build`](Self::build). The same set of keys and the same seed give the same
    /// function, in any order and on any number of threads, unless the keys defeat
    /// eight seeds in a row. It may differ between releases.
    pub fn build_with_seed<K: Key>(keys: &[K], seed: u64) -> Result<Self, BuildError> {
        Keys { len: keys.len(), get: |position: usize| &keys[position] }.build(seed)
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no keys. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The memory that the function uses. O(1).
    pub fn size_in_bytes(&self) -> usize {
        let tables = size_of_val(&*self.parts) + self.pilots.len() + size_of_val(&*self.remap);
        size_of::<Self>() + crate::hash::StableHash::KEY_BYTES + tables
    }

    /// The index of `key`. For a key outside the set it is that of some key inside, or 0
    /// if there are none. O(1) at worst, after hashing the key.
    #[inline]
    pub fn index(&self, key: &(impl Key + ?Sized)) -> usize {
        let Ok(index) = self.shape.query(self.hasher.hash(key)).index(self);
        index as usize
    }

    /// The index of each key in turn. Keys are taken a window at a time and their cache misses
    /// overlap, so on a large set this is faster than a loop. O(1) each.
    pub fn index_batch<K: Key>(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> impl Iterator<Item = usize> {
        in_windows(keys, 0, |keys, indices| self.index_window(keys, indices))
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

impl Tables for Mphf {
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

impl fmt::Debug for Mphf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mphf").field("len", &self.len).finish_non_exhaustive()
    }
}
