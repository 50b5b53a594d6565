//! One lookup, then any use of what it found.

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

use super::{CuckooTable, Map, Table};
use crate::entry::{entry_debug, entry_fillers, entry_readers};
use crate::hash::UniversalState;

/// What [`Map::entry`] found. Filling it is an insertion, and all else O(1). Its last parameter
/// defaults to the table of a `CuckooMap`.
///
/// ```
/// use logstar::map::Entry;
///
/// let mut stock = logstar::CuckooMap::from([("pens", 1)]);
/// match stock.entry("pens") {
///     Entry::Occupied(last) if *last.get() == 1 => drop(last.remove()),
///     other => *other.or_default() -= 1,
/// }
/// assert!(stock.is_empty());
/// ```
pub enum Entry<'a, K, V, S = UniversalState, T = CuckooTable<(K, V)>> {
    /// The key has a value.
    Occupied(OccupiedEntry<'a, K, V, S, T>),
    /// It has none.
    Vacant(VacantEntry<'a, K, V, S, T>),
}

/// An [`Entry`] with a value.
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// if let logstar::map::Entry::Occupied(entry) = legs.entry("ant") {
///     entry.remove();
/// }
/// assert!(!legs.contains_key("ant"));
/// ```
pub struct OccupiedEntry<'a, K, V, S, T> {
    pub(super) map: &'a mut Map<K, V, S, T>,
    pub(super) place: usize,
}

/// An [`Entry`] without a value.
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// if let logstar::map::Entry::Vacant(entry) = legs.entry("eel") {
///     entry.insert(0);
/// }
/// assert_eq!(legs["eel"], 0);
/// ```
pub struct VacantEntry<'a, K, V, S, T> {
    pub(super) map: &'a mut Map<K, V, S, T>,
    pub(super) hash: u64,
    pub(super) key: K,
}

impl<K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Map<K, V, S, T> {
    /// The entry for `key`, to inspect, fill, change or remove. A lookup.
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, S, T> {
        match self.locate(&key) {
            Ok(place) => Entry::Occupied(OccupiedEntry { map: self, place }),
            Err(hash) => Entry::Vacant(VacantEntry { map: self, hash, key }),
        }
    }
}

impl<K, V, S, T: Table<(K, V)>> Entry<'_, K, V, S, T> {
    entry_readers!();
}

impl<'a, K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Entry<'a, K, V, S, T> {
    entry_fillers!('a, K, OccupiedEntry<'a, K, V, S, T>);
}

impl<'a, K, V, S, T: Table<(K, V)>> OccupiedEntry<'a, K, V, S, T> {
    /// The stored key.
    pub fn key(&self) -> &K {
        &self.map.table.get(self.place).0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.map.table.get(self.place).1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.map.table.get_mut(self.place).1
    }

    /// The value, to change for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        &mut self.map.table.get_mut(self.place).1
    }

    /// Sets the value, and returns the old one.
    pub fn insert(&mut self, value: V) -> V {
        core::mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value.
    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    /// Removes the entry, and returns its key and value.
    pub fn remove_entry(self) -> (K, V) {
        self.map.table.remove(self.place)
    }
}

impl<K, V, S, T> VacantEntry<'_, K, V, S, T> {
    /// The key that was asked for.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Gives the key back.
    pub fn into_key(self) -> K {
        self.key
    }
}

impl<'a, K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> VacantEntry<'a, K, V, S, T> {
    /// Sets the value, and returns it.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Sets the value, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, S, T> {
        OccupiedEntry { place: self.map.insert_new(self.hash, self.key, value), map: self.map }
    }
}

entry_debug!(S, T: Table<(K, V)>);
