//! [`Set`], which is a [`Map`] to nothing, and its iterators.

mod algebra;
mod iter;

use core::borrow::Borrow;
use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

pub use self::algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use self::iter::{Drain, ExtractIf, IntoIter, Iter};
use super::{Map, Table};
use crate::CapacityError;
use crate::hash::UniversalState;

/// A hash set with the interface and behaviour of std's. It is used as a
/// [`ChainedSet`](super::ChainedSet) or a [`CuckooSet`](super::CuckooSet).
/// Costs are those of a [`Map`].
///
/// ```
/// use logstar::map::{Set, Table};
///
/// fn is_pair<S, T: Table<(u32, ())>>(set: &Set<u32, S, T>) -> bool {
///     set.len() == 2
/// }
/// assert!(is_pair(&logstar::ChainedSet::from([1, 2])));
/// assert!(!is_pair(&logstar::CuckooSet::from([1, 1])));
/// ```
#[derive(Clone)]
pub struct Set<K, S, T> {
    pub(super) map: Map<K, (), S, T>,
}

impl<K, T: Table<(K, ())>> Set<K, UniversalState, T> {
    /// An empty set with a random hasher. O(1), and it does not allocate.
    pub fn new() -> Self {
        Self { map: Map::new() }
    }

    /// An empty set that takes `capacity` keys without growing. O(`capacity`).
    pub fn with_capacity(capacity: usize) -> Self {
        Self { map: Map::with_capacity(capacity) }
    }
}

impl<K, S, T: Table<(K, ())>> Set<K, S, T> {
    /// An empty set with this hasher. O(1).
    pub const fn with_hasher(state: S) -> Self {
        Self { map: Map::with_hasher(state) }
    }

    /// An empty set with this hasher that takes `capacity` keys without growing.
    /// O(`capacity`).
    pub fn with_capacity_and_hasher(capacity: usize, state: S) -> Self {
        Self { map: Map::with_capacity_and_hasher(capacity, state) }
    }

    /// The hasher. O(1).
    pub fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// How many keys the set holds without growing. O(1).
    pub fn capacity(&self) -> usize {
        self.map.capacity()
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether there are no keys. O(1).
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// Removes every key, and keeps the memory. O(capacity).
    pub fn clear(&mut self) {
        self.map.clear();
    }

    /// The keys, in no particular order. A scan.
    pub fn iter(&self) -> Iter<'_, K> {
        Iter(self.map.keys())
    }

    /// Gives every key away, and keeps the memory. O(capacity).
    pub fn drain(&mut self) -> Drain<'_, K, T> {
        Drain(self.map.drain())
    }

    /// Removes and gives away the keys that `extract` picks, as far as the
    /// iterator is driven. A scan, and a removal each.
    pub fn extract_if<F: FnMut(&K) -> bool>(&mut self, extract: F) -> ExtractIf<'_, K, T, F> {
        ExtractIf(super::ExtractIf::new(&mut self.map.table, extract))
    }

    /// Removes the keys that `keep` does not pick. A scan, and a removal each.
    pub fn retain(&mut self, mut keep: impl FnMut(&K) -> bool) {
        self.map.retain(|key, ()| keep(key));
    }
}

impl<K, S> super::CuckooSet<K, S> {
    /// As [`Map::overflow_len`]. O(1).
    pub fn overflow_len(&self) -> usize {
        self.map.overflow_len()
    }
}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Set<K, S, T> {
    /// Makes room for `additional` more keys. Amortized O(`additional`).
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// Like [`reserve`](Self::reserve).
    ///
    /// # Errors
    ///
    /// As [`Map::try_reserve`].
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        self.map.try_reserve(additional)
    }

    /// Gives back what memory it can. O(capacity).
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// Gives back memory beyond what `capacity` keys need. O(capacity).
    pub fn shrink_to(&mut self, capacity: usize) {
        self.map.shrink_to(capacity);
    }

    /// Whether `key` is in the set. A lookup.
    #[inline]
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.map.contains_key(key)
    }

    /// The stored key that equals `key`. A lookup.
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&K>
    where
        K: Borrow<Q>,
    {
        self.map.get_key_value(key).map(|(key, ())| key)
    }

    /// [`get`](Self::get) for each key in turn, as in [`Map::get_batch`]. A lookup each.
    pub fn get_batch<'k, Q: Hash + Eq + ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> impl Iterator<Item = Option<&K>>
    where
        K: Borrow<Q>,
    {
        self.map.find_batch(keys).map(|entry| entry.map(|(key, ())| key))
    }

    /// Adds `key` unless an equal one is there, and says whether it did. An insertion.
    #[inline]
    pub fn insert(&mut self, key: K) -> bool {
        self.map.insert(key, ()).is_none()
    }

    /// Adds `key`, and returns the equal one that it replaces. An insertion.
    pub fn replace(&mut self, key: K) -> Option<K> {
        match self.map.locate(&key) {
            Ok(place) => Some(core::mem::replace(&mut self.map.table.get_mut(place).0, key)),
            Err(hash) => {
                self.map.insert_new(hash, key, ());
                None
            }
        }
    }

    /// Removes `key`, and says whether it was there. A removal.
    #[inline]
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.take(key).is_some()
    }

    /// Removes and returns the stored key that equals `key`. A removal.
    #[inline]
    pub fn take<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<K>
    where
        K: Borrow<Q>,
    {
        self.map.remove_entry(key).map(|(key, ())| key)
    }
}

impl<K, S: Default, T: Table<(K, ())>> Default for Set<K, S, T> {
    fn default() -> Self {
        Self { map: Map::default() }
    }
}

impl<K: Debug, S, T: Table<(K, ())>> Debug for Set<K, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> PartialEq for Set<K, S, T> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Eq for Set<K, S, T> {}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Extend<K> for Set<K, S, T> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        self.map.extend(keys.into_iter().map(|key| (key, ())));
    }
}

impl<'a, K: Hash + Eq + Copy, S: BuildHasher, T: Table<(K, ())>> Extend<&'a K> for Set<K, S, T> {
    fn extend<I: IntoIterator<Item = &'a K>>(&mut self, keys: I) {
        self.extend(keys.into_iter().copied());
    }
}

impl<K: Hash + Eq, S: BuildHasher + Default, T: Table<(K, ())>> FromIterator<K> for Set<K, S, T> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        Self { map: keys.into_iter().map(|key| (key, ())).collect() }
    }
}

impl<K: Hash + Eq, T: Table<(K, ())>, const N: usize> From<[K; N]> for Set<K, UniversalState, T> {
    fn from(keys: [K; N]) -> Self {
        Self::from_iter(keys)
    }
}
