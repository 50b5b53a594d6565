//! [`PerfectMap`]. Invariant: each entry is at the index of its key.

use std::borrow::Borrow;
use std::{fmt, ops};

use super::{BuildError, Key, Mphf};
use crate::memory::{BATCH, in_windows, prefetch};
use crate::random::{self, Rng};

/// A map whose keys are fixed when it is built.
///
/// A lookup compares exactly one key, so it takes O(1) at worst, and an absent key is
/// never taken for another. There are no empty slots: the cost beyond the entries is
/// that of an [`Mphf`].
///
/// With the `serde` feature it is stored with its function. Loading refuses a damaged
/// key, and builds nothing. It cannot check the values, and in format 1 it misses one damaged key in n.
///
/// ```
/// use logstar::perfect::PerfectMap;
///
/// let legs = PerfectMap::build([("ant", 6), ("cat", 4)])?;
/// assert_eq!((legs["cat"], legs.get("eel")), (4, None));
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
#[derive(Clone)]
pub struct PerfectMap<K, V> {
    pub(super) mphf: Mphf,
    pub(super) entries: Box<[(K, V)]>,
}

impl<K: Key, V> PerfectMap<K, V> {
    /// A map of `entries`, with a random seed. Expected linear time, as for an [`Mphf`].
    ///
    /// # Errors
    ///
    /// If two keys are equal, or memory runs out.
    pub fn build(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self, BuildError> {
        Self::build_with_seed(entries, random::draw(Rng::next_u64))
    }

    /// Like [`build`](Self::build), with a repeatable order of iteration.
    pub fn build_with_seed(
        entries: impl IntoIterator<Item = (K, V)>,
        seed: u64,
    ) -> Result<Self, BuildError> {
        let (keys, values): (Vec<K>, Vec<V>) = entries.into_iter().unzip();
        let mphf = Mphf::build_with_seed(&keys, seed)?;
        let mut indices: Vec<_> = mphf.index_batch(&keys).collect();
        let mut entries: Box<[_]> = keys.into_iter().zip(values).collect();
        // Each swap puts one entry in its place for good.
        for place in 0..entries.len() {
            while indices[place] != place {
                let index = indices[place];
                entries.swap(place, index);
                indices.swap(place, index);
            }
        }
        Ok(Self { mphf, entries })
    }

    /// The index of `key`, if the entry there has it.
    #[inline]
    fn confirm<Q: Key + ?Sized>(&self, index: usize, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        (self.entries.get(index)?.0.borrow() == key).then_some(index)
    }

    /// The stored key that equals `key`, and its value. O(1).
    #[inline]
    pub fn get_key_value<Q: Key + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        let (key, value) = &self.entries[self.confirm(self.mphf.index(key), key)?];
        Some((key, value))
    }

    /// The value of `key`. O(1).
    #[inline]
    pub fn get<Q: Key + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.get_key_value(key).map(|(_, value)| value)
    }

    /// The value of `key`, to change. O(1).
    #[inline]
    pub fn get_mut<Q: Key + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        Some(&mut self.entries[self.confirm(self.mphf.index(key), key)?].1)
    }

    /// Whether `key` has a value. O(1).
    #[inline]
    pub fn contains_key<Q: Key + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get(key).is_some()
    }

    /// The value of each key in turn, as in [`Mphf::index_batch`]. O(1) each.
    pub fn get_batch<'k, Q: Key + ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> impl Iterator<Item = Option<&V>>
    where
        K: Borrow<Q>,
    {
        in_windows(keys, None, |keys, values| {
            let (mut held, mut indices) = ([None; BATCH], [0; BATCH]);
            let keys = held.iter_mut().zip(keys).map(|(held, key)| *held.insert(key));
            let len = self.mphf.index_window(keys, &mut indices);
            indices[..len].iter().for_each(|&index| prefetch(&self.entries, index));
            for ((value, key), index) in
                values.iter_mut().zip(held.into_iter().flatten()).zip(indices)
            {
                *value = self.confirm(index, key).map(|index| &self.entries[index].1);
            }
            len
        })
    }
}

impl<K, V> PerfectMap<K, V> {
    /// The number of entries. O(1).
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entries, in no particular order. O(1) each.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.entries.iter())
    }

    /// The keys, in that order. O(1) each.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in that order. O(1) each.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The entries, with values that can be changed. O(1) each.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&K, &mut V)> {
        self.entries.iter_mut().map(|(key, value)| (&*key, value))
    }
}

impl<K: Key, V: PartialEq> PartialEq for PerfectMap<K, V> {
    /// The same entries, whatever the seeds. O(n).
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Key, V: Eq> Eq for PerfectMap<K, V> {}

impl<'a, K, V> IntoIterator for &'a PerfectMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// From [`PerfectMap::iter`].
///
/// ```
/// let legs = logstar::perfect::PerfectMap::build([('a', 6), ('c', 4)])?;
/// assert_eq!((&legs).into_iter().max(), Some((&'c', &4)));
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
#[derive(Debug)]
pub struct Iter<'a, K, V>(std::slice::Iter<'a, (K, V)>);

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<'a, K, V> Iterator for Iter<'a, K, V> {
    type Item = (&'a K, &'a V);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, value)| (key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> ExactSizeIterator for Iter<'_, K, V> {}

impl<K, V> std::iter::FusedIterator for Iter<'_, K, V> {}

impl<K, V> IntoIterator for PerfectMap<K, V> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter(self.entries.into_iter())
    }
}

/// The entries of a [`PerfectMap`]. O(1) each.
///
/// ```
/// let legs = logstar::perfect::PerfectMap::build([("ant", 6), ("cat", 4)])?;
/// assert_eq!(legs.into_iter().max(), Some(("cat", 4)));
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IntoIter<K, V>(std::vec::IntoIter<(K, V)>);

impl<K, V> Iterator for IntoIter<K, V> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> ExactSizeIterator for IntoIter<K, V> {}

impl<K, V> std::iter::FusedIterator for IntoIter<K, V> {}

impl<K: Key + Borrow<Q>, V, Q: Key + ?Sized> ops::Index<&Q> for PerfectMap<K, V> {
    type Output = V;

    /// The value of `key`. O(1). Panics if there is none.
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("no entry found for key")
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for PerfectMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
