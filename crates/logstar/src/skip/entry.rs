//! One search, then any use of what it found.

use core::fmt::{self, Debug};

use super::list::{List, Place};
use super::node::Path;
use crate::entry::{entry_debug, entry_fillers, entry_readers};

/// What [`SkipMap::entry`](super::SkipMap::entry) found. Each method takes
/// O(log n) at most, and compares no keys.
///
/// ```
/// let mut letters = logstar::SkipMap::new();
/// for letter in "banana".chars() {
///     *letters.entry(letter).or_insert(0) += 1;
/// }
/// assert!(letters.into_iter().eq([('a', 3), ('b', 1), ('n', 2)]));
/// ```
pub enum Entry<'a, K, V> {
    /// The key has a value.
    Occupied(OccupiedEntry<'a, K, V>),
    /// It has none.
    Vacant(VacantEntry<'a, K, V>),
}

/// An [`Entry`] with a value.
///
/// ```
/// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
/// if let logstar::skip::Entry::Occupied(entry) = legs.entry("ant") {
///     entry.remove();
/// }
/// assert!(!legs.contains_key("ant"));
/// ```
pub struct OccupiedEntry<'a, K, V> {
    pub(super) list: &'a mut List<K, V>,
    pub(super) place: Place,
}

/// An [`Entry`] without a value.
///
/// ```
/// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
/// if let logstar::skip::Entry::Vacant(entry) = legs.entry("eel") {
///     entry.insert(0);
/// }
/// assert_eq!(legs["eel"], 0);
/// ```
pub struct VacantEntry<'a, K, V> {
    pub(super) list: &'a mut List<K, V>,
    pub(super) path: Path,
    pub(super) key: K,
}

impl<'a, K, V> Entry<'a, K, V> {
    entry_readers!();
    entry_fillers!('a, K, OccupiedEntry<'a, K, V>);
}

impl<'a, K, V> OccupiedEntry<'a, K, V> {
    /// The stored key.
    pub fn key(&self) -> &K {
        &self.list.at(&self.place).0
    }

    /// The value.
    pub fn get(&self) -> &V {
        &self.list.at(&self.place).1
    }

    /// The value, to change.
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.list.at_mut(&self.place).1
    }

    /// The value, to change for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut V {
        &mut self.list.at_mut(&self.place).1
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
        self.list.remove(&self.place)
    }
}

impl<'a, K, V> VacantEntry<'a, K, V> {
    /// The key that was asked for.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Gives the key back.
    pub fn into_key(self) -> K {
        self.key
    }

    /// Sets the value, and returns it.
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Sets the value, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        OccupiedEntry { place: self.list.insert(self.path, (self.key, value)), list: self.list }
    }
}

entry_debug!();
