//! [`Map`]: the methods of std's `HashMap`, over any [`Table`].

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use super::items::values_at;
use super::{
    CuckooMap, Drain, ExtractIf, IntoKeys, IntoValues, Iter, IterMut, Keys, Table, Values,
    ValuesMut,
};
use crate::CapacityError;
use crate::error::or_panic;
use crate::hash::UniversalState;

/// A hash map with the interface and behaviour of std's. It is used as a
/// [`ChainedMap`](super::ChainedMap) or a [`CuckooMap`]; the
/// [module](super) says what a lookup, an insertion and a scan cost in each.
///
/// A method that adds entries panics if memory runs out.
///
/// ```
/// let mut legs = logstar::CuckooMap::new();
/// assert_eq!(legs.insert("ant", 4), None);
/// assert_eq!(legs.insert("ant", 6), Some(4));
/// assert_eq!((legs.get("ant"), legs.get("eel")), (Some(&6), None));
/// ```
///
/// # Differences from std
///
/// - [`Entry`](super::Entry) and the iterators here have more type parameters. Those of
///   [`cuckoo_map`](crate::cuckoo_map) and [`chained_map`](crate::chained_map) have std's.
///   An alias has no variants to import, so for a `ChainedMap` write `use logstar::map::Entry::*`.
/// - Filling an entry needs `K: Hash + Eq`, as in hashbrown.
/// - With borrowed keys, `extract_if` and a set's `union` and its like can be held across an `await`
///   in a `Send` future, but not inside `peekable` or `flatten`.
/// - `try_reserve` fails with a [`CapacityError`], and `clone_from` reuses no memory.
/// - As with the hashbrown crate, what a `CuckooMap` borrows must outlive it, so
///   declare the map after the text that its keys point into.
#[derive(Clone)]
pub struct Map<K, V, S, T> {
    pub(super) table: T,
    pub(super) state: S,
    entries: PhantomData<(K, V)>,
}

impl<K, V, T: Table<(K, V)>> Map<K, V, UniversalState, T> {
    /// An empty map with a random hasher. O(1), and it does not allocate.
    pub fn new() -> Self {
        Self::with_hasher(UniversalState::new())
    }

    /// An empty map that takes `capacity` entries without growing. O(`capacity`).
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_and_hasher(capacity, UniversalState::new())
    }
}

impl<K, V, S, T: Table<(K, V)>> Map<K, V, S, T> {
    /// An empty map with this hasher, such as [`UniversalState::with_seed`]. O(1).
    pub const fn with_hasher(state: S) -> Self {
        Self { table: T::EMPTY, state, entries: PhantomData }
    }

    /// An empty map with this hasher that takes `capacity` entries without
    /// growing. O(`capacity`).
    pub fn with_capacity_and_hasher(capacity: usize, state: S) -> Self {
        let mut map = Self::with_hasher(state);
        or_panic(map.table.reserve(capacity, |_| unreachable!("the table is empty")));
        map
    }

    /// The hasher. O(1).
    pub fn hasher(&self) -> &S {
        &self.state
    }

    /// How many entries the map holds without growing. O(1).
    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    /// The number of entries. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there are no entries. O(1).
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes every entry, and keeps the memory. O(capacity).
    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// The entries, in no particular order. A scan.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter::new(&self.table)
    }

    /// The entries, with values that can be changed. A scan.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut::new(&mut self.table)
    }

    /// The keys. A scan.
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.iter())
    }

    /// The values. A scan.
    pub fn values(&self) -> Values<'_, K, V> {
        Values(self.iter())
    }

    /// The values, to change. A scan.
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut())
    }

    /// Gives the keys away. A scan.
    pub fn into_keys(self) -> IntoKeys<K, V, T> {
        IntoKeys(self.into_iter())
    }

    /// Gives the values away. A scan.
    pub fn into_values(self) -> IntoValues<K, V, T> {
        IntoValues(self.into_iter())
    }

    /// Gives every entry away, and keeps the memory. Those that are not taken
    /// are dropped. O(capacity).
    pub fn drain(&mut self) -> Drain<'_, K, V, T> {
        Drain::new(&mut self.table)
    }

    /// Removes and gives away the entries that `extract` picks, as far as the
    /// iterator is driven. A scan, and a removal each.
    pub fn extract_if<F: FnMut(&K, &mut V) -> bool>(
        &mut self,
        extract: F,
    ) -> ExtractIf<'_, K, V, T, F> {
        ExtractIf::new(&mut self.table, extract)
    }

    /// Removes the entries that `keep` does not pick. A scan, and a removal each.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.extract_if(|key, value| !keep(key, value)).for_each(drop);
    }
}

impl<K, V, S> CuckooMap<K, V, S> {
    /// How many entries are in overflow storage. While it is 0, every lookup
    /// reads at most two buckets. O(1).
    pub fn overflow_len(&self) -> usize {
        self.table.overflow_len()
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Map<K, V, S, T> {
    /// Makes room for `additional` more entries. Amortized O(`additional`).
    pub fn reserve(&mut self, additional: usize) {
        or_panic(self.try_reserve(additional));
    }

    /// Like [`reserve`](Self::reserve).
    ///
    /// # Errors
    ///
    /// If the entries could not be numbered or memory runs out. None is lost.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        self.table.reserve(additional, |(key, _)| self.state.hash_one(key))
    }

    /// Gives back what memory it can. O(capacity).
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Gives back memory beyond what `capacity` entries need. O(capacity).
    pub fn shrink_to(&mut self, capacity: usize) {
        self.table.shrink_to(capacity, |(key, _)| self.state.hash_one(key));
    }

    #[inline(always)]
    pub(super) fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<(usize, &(K, V))>
    where
        K: Borrow<Q>,
    {
        self.table.find(self.state.hash_one(key), move |(other, _)| key == other.borrow())
    }

    /// The value of `key`. A lookup.
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.find(key).map(|(_, (_, value))| value)
    }

    /// The stored key that equals `key`, and its value. A lookup.
    #[inline]
    pub fn get_key_value<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.find(key).map(|(_, (key, value))| (key, value))
    }

    /// Whether `key` has a value. A lookup.
    #[inline]
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key).is_some()
    }

    /// The value of `key`, to change. A lookup.
    #[inline]
    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let (place, _) = self.find(key)?;
        Some(&mut self.table.get_mut(place).1)
    }

    /// The values of several keys at once, to change. A lookup each, and a sort.
    ///
    /// # Panics
    ///
    /// If two of the keys find the same entry.
    pub fn get_disjoint_mut<Q: Hash + Eq + ?Sized, const N: usize>(
        &mut self,
        keys: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        K: Borrow<Q>,
    {
        let places = keys.map(|key| Some(self.find(key)?.0));
        let mut sorted = places;
        sorted.sort_unstable();
        let repeats = sorted.windows(2).any(|pair| pair[0].is_some() && pair[0] == pair[1]);
        assert!(!repeats, "duplicate keys found");
        // SAFETY: no place is there twice.
        #[allow(unsafe_code)]
        unsafe {
            values_at(self.table.parts_mut(), places)
        }
    }

    /// Like [`get_disjoint_mut`](Self::get_disjoint_mut), without its check. A lookup each.
    ///
    /// # Safety
    ///
    /// No two of the keys may find the same entry.
    #[allow(unsafe_code)]
    pub unsafe fn get_disjoint_unchecked_mut<Q: Hash + Eq + ?Sized, const N: usize>(
        &mut self,
        keys: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        K: Borrow<Q>,
    {
        let places = keys.map(|key| Some(self.find(key)?.0));
        // SAFETY: the caller's promise.
        unsafe { values_at(self.table.parts_mut(), places) }
    }

    /// The value of each key in turn. Keys are taken in groups and their cache
    /// misses overlap, so on a large map this is faster than a loop over
    /// [`get`](Self::get). On a small one, or for a few keys, it is that loop. A lookup each.
    pub fn get_batch<'k, Q: Hash + Eq + ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> impl Iterator<Item = Option<&V>>
    where
        K: Borrow<Q>,
    {
        self.find_batch(keys).map(|entry| entry.map(|(_, value)| value))
    }

    /// The place of `key`, or else its hash.
    #[inline(always)]
    pub(super) fn locate(&self, key: &K) -> Result<usize, u64> {
        let hash = self.state.hash_one(key);
        self.table.find(hash, move |(other, _)| key == other).map(|(place, _)| place).ok_or(hash)
    }

    /// Adds an entry whose key is absent, and returns its place.
    #[inline(always)]
    pub(super) fn insert_new(&mut self, hash: u64, key: K, value: V) -> usize {
        self.table.insert(hash, (key, value), |(key, _)| self.state.hash_one(key))
    }

    /// Gives `key` this value, and returns the one that it had. A key that is
    /// already there is kept. An insertion.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.locate(&key) {
            Ok(place) => Some(core::mem::replace(&mut self.table.get_mut(place).1, value)),
            Err(hash) => {
                self.insert_new(hash, key, value);
                None
            }
        }
    }

    /// Removes `key`, and returns its value. A removal.
    #[inline]
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes `key`, and returns the stored key and its value. A removal.
    #[inline]
    pub fn remove_entry<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        let (place, _) = self.find(key)?;
        Some(self.table.remove(place))
    }
}
