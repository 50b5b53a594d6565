//! [`Mphf`]: a [`Function`], which in a compact build has a [`Front`] before it.

use std::fmt;

use super::compact::Front;
use super::function::Function;
use super::repeats::Keys;
use super::{BuildError, Key};
use crate::memory::{BATCH, in_windows};
use crate::random::{self, Rng};

/// A minimal perfect hash function: it gives each of n keys its own index below n.
///
/// It does not hold the keys. From 40,000 of them it takes about 2.4 bits each, and
/// 3 KiB besides. A query reads two small tables, and one time in a hundred a third.
/// For any distinct keys, building succeeds in expected time linear in their bytes. That is
/// proved, and only the space is measured. With the `rayon` feature it uses the current thread
/// pool. [`build_compact`](Self::build_compact) gives the same in under 2 bits a key.
///
/// With the `serde` feature it can be stored, and later releases will load it. Loading refuses
/// what is damaged, and takes linear time.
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
    pub(super) front: Option<Front>,
    /// For the keys that the front has bumped, or for all.
    pub(super) function: Function,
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
        let keys = Keys { len: keys.len(), get: |position: usize| &keys[position] };
        Ok(Self { front: None, function: keys.build(seed)? })
    }

    /// Like [`build`](Self::build), with the same guarantees, in under 2 bits a key from
    /// two million keys. Below 131,072 keys, and from 2<sup>32</sup>,
    /// it is `build`.
    ///
    /// ```
    /// let keys: Vec<u32> = (0..200_000).collect();
    /// let small = logstar::perfect::Mphf::build_compact(&keys)?;
    /// assert!(small.index(&7) < keys.len() && small.index(&7) != small.index(&8));
    /// # Ok::<(), logstar::perfect::BuildError>(())
    /// ```
    pub fn build_compact<K: Key>(keys: &[K]) -> Result<Self, BuildError> {
        Self::build_compact_with_seed(keys, random::draw(Rng::next_u64))
    }

    /// Like [`build_compact`](Self::build_compact), and as repeatable as
    /// [`build_with_seed`](Self::build_with_seed).
    pub fn build_compact_with_seed<K: Key>(keys: &[K], seed: u64) -> Result<Self, BuildError> {
        if !Front::suits(keys.len()) {
            return Self::build_with_seed(keys, seed);
        }
        let (front, function) = Front::build(keys, seed)?;
        Ok(Self { front: Some(front), function })
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.front.as_ref().map_or(self.function.len, |front| front.len)
    }

    /// Whether there are no keys. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the function uses. O(1).
    pub fn size_in_bytes(&self) -> usize {
        size_of::<Self>()
            + self.function.heap_bytes()
            + self.front.as_ref().map_or(0, Front::heap_bytes)
    }

    /// The index of `key`. For a key outside the set it is that of some key inside, or 0
    /// if there are none. O(1) at worst, after hashing the key.
    #[inline]
    pub fn index(&self, key: &(impl Key + ?Sized)) -> usize {
        match &self.front {
            None => self.function.index(key),
            Some(front) => front.index(key, &self.function),
        }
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
        match &self.front {
            None => self.function.index_window(keys, indices),
            Some(front) => front.index_window(keys, &self.function, indices),
        }
    }
}

impl fmt::Debug for Mphf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mphf").field("len", &self.len()).finish_non_exhaustive()
    }
}
