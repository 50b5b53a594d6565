//! An entry for a borrowed key.

use alloc::borrow::ToOwned;
use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};

use equivalent::Equivalent;

use super::{Map, OccupiedEntry, Table};
use crate::entry::{entry_changer, entry_fillers};

/// What [`Map::entry_ref`] found. Filling it makes the key, and is an insertion. All else is O(1).
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant".to_owned(), 5)]);
/// legs.entry_ref("ant").and_modify(|count| *count += 1).or_insert(0);
/// assert_eq!(legs["ant"], 6);
/// ```
pub enum EntryRef<'a, 'k, K, Q: ?Sized, V, S, T> {
    /// The key has a value.
    Occupied(OccupiedEntry<'a, K, V, S, T>),
    /// It has none.
    Vacant(VacantEntryRef<'a, 'k, K, Q, V, S, T>),
}

/// An [`EntryRef`] without a value.
///
/// ```
/// let mut legs = logstar::CuckooMap::<String, u32>::new();
/// if let logstar::map::EntryRef::Vacant(entry) = legs.entry_ref("eel") {
///     entry.insert(0);
/// }
/// assert_eq!(legs["eel"], 0);
/// ```
pub struct VacantEntryRef<'a, 'k, K, Q: ?Sized, V, S, T> {
    pub(super) map: &'a mut Map<K, V, S, T>,
    pub(super) hash: u64,
    pub(super) key: &'k Q,
}

impl<K, Q: ?Sized, V, S, T: Table<(K, V)>> EntryRef<'_, '_, K, Q, V, S, T> {
    /// The key.
    pub fn key(&self) -> &Q
    where
        K: core::borrow::Borrow<Q>,
    {
        match self {
            Self::Occupied(entry) => entry.key().borrow(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    entry_changer!();
}

impl<'a, K: Hash + Eq, Q, V, S: BuildHasher, T: Table<(K, V)>> EntryRef<'a, '_, K, Q, V, S, T>
where
    Q: ToOwned<Owned = K> + ?Sized,
{
    entry_fillers!('a, Q, OccupiedEntry<'a, K, V, S, T>);
}

impl<'k, K, Q: ?Sized, V, S, T> VacantEntryRef<'_, 'k, K, Q, V, S, T> {
    /// The key that was asked for.
    pub fn key(&self) -> &'k Q {
        self.key
    }
}

impl<'a, K: Hash + Eq, Q: ?Sized, V, S: BuildHasher, T: Table<(K, V)>>
    VacantEntryRef<'a, '_, K, Q, V, S, T>
{
    #[inline]
    fn fill(self, key: K, value: V) -> OccupiedEntry<'a, K, V, S, T> {
        OccupiedEntry { place: self.map.insert_new(self.hash, key, value), map: self.map }
    }

    /// Sets the value, and returns it.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V
    where
        Q: ToOwned<Owned = K>,
    {
        self.insert_entry(value).into_mut()
    }

    /// Sets the value, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, S, T>
    where
        Q: ToOwned<Owned = K>,
    {
        let key = self.key.to_owned();
        self.fill(key, value)
    }

    /// Like [`insert`](Self::insert), with a key of the caller's making.
    ///
    /// # Panics
    ///
    /// If `key` is not equivalent to the one that was asked for.
    pub fn insert_with_key(self, key: K, value: V) -> &'a mut V
    where
        Q: Equivalent<K>,
    {
        assert!(self.key.equivalent(&key), "the key is not the one that was asked for");
        self.fill(key, value).into_mut()
    }
}

impl<K: Debug, Q: Debug + ?Sized, V: Debug, S, T: Table<(K, V)>> Debug
    for EntryRef<'_, '_, K, Q, V, S, T>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("EntryRef").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("EntryRef").field(entry).finish(),
        }
    }
}

impl<K, Q: Debug + ?Sized, V, S, T> Debug for VacantEntryRef<'_, '_, K, Q, V, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntryRef").field(&self.key).finish()
    }
}
