//! Lookups by a key that no stored key can lend: an [`Equivalent`].
//!
//! They have names of their own. Were `get` to take any equivalent key, the compiler could no
//! longer infer that key's type, and `map.get(&&key)` or `map.get(&text.parse()?)`, which
//! compile with std's map, would not.

use core::hash::{BuildHasher, Hash};

use equivalent::Equivalent;

use super::{EntryRef, Map, OccupiedEntry, Set, Table, VacantEntryRef};

impl<K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Map<K, V, S, T> {
    /// The place of `key`, or else its hash.
    #[inline(always)]
    fn locate_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Result<usize, u64> {
        let hash = self.state.hash_one(key);
        let found = self.table.find(hash, move |(other, _)| key.equivalent(other));
        found.map(|(place, _)| place).ok_or(hash)
    }

    /// [`get`](Self::get), for any key that hashes as a stored one does and knows when it is
    /// equal to it. A lookup.
    ///
    /// ```
    /// use logstar::{CuckooMap, Equivalent};
    ///
    /// #[derive(Hash)]
    /// struct Name<'a>(&'a str, &'a str);
    ///
    /// impl Equivalent<(String, String)> for Name<'_> {
    ///     fn equivalent(&self, (first, last): &(String, String)) -> bool {
    ///         self.0 == first && self.1 == last
    ///     }
    /// }
    ///
    /// let born = CuckooMap::from([(("Ada".to_owned(), "King".to_owned()), 1815)]);
    /// assert_eq!(born.get_equivalent(&Name("Ada", "King")), Some(&1815));
    /// ```
    #[inline]
    pub fn get_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&V> {
        self.get_key_value_equivalent(key).map(|(_, value)| value)
    }

    /// [`get_key_value`](Self::get_key_value) for an equivalent key. A lookup.
    #[inline]
    pub fn get_key_value_equivalent<Q>(&self, key: &Q) -> Option<(&K, &V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let (key, value) = self.table.get(self.locate_equivalent(key).ok()?);
        Some((key, value))
    }

    /// [`get_mut`](Self::get_mut) for an equivalent key. A lookup.
    #[inline]
    pub fn get_mut_equivalent<Q>(&mut self, key: &Q) -> Option<&mut V>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        Some(&mut self.table.get_mut(self.locate_equivalent(key).ok()?).1)
    }

    /// [`contains_key`](Self::contains_key) for an equivalent key. A lookup.
    #[inline]
    pub fn contains_key_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.locate_equivalent(key).is_ok()
    }

    /// [`remove`](Self::remove) for an equivalent key. A removal.
    #[inline]
    pub fn remove_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<V> {
        Some(self.table.remove(self.locate_equivalent(key).ok()?).1)
    }

    /// Like [`entry`](Self::entry), but a key is made only if it has to be inserted. A lookup.
    ///
    /// ```
    /// let mut counts = logstar::CuckooMap::<String, u32>::new();
    /// for word in "to be or not to be".split(' ') {
    ///     *counts.entry_ref(word).or_insert(0) += 1;
    /// }
    /// assert_eq!(counts["be"], 2);
    /// ```
    #[inline]
    pub fn entry_ref<'k, Q>(&mut self, key: &'k Q) -> EntryRef<'_, 'k, K, Q, V, S, T>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        match self.locate_equivalent(key) {
            Ok(place) => EntryRef::Occupied(OccupiedEntry { map: self, place }),
            Err(hash) => EntryRef::Vacant(VacantEntryRef { map: self, hash, key }),
        }
    }
}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Set<K, S, T> {
    /// [`get`](Self::get) for an equivalent key, as in [`Map::get_equivalent`]. A lookup.
    #[inline]
    pub fn get_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&K> {
        self.map.get_key_value_equivalent(key).map(|(key, ())| key)
    }

    /// [`contains`](Self::contains) for an equivalent key. A lookup.
    #[inline]
    pub fn contains_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.map.contains_key_equivalent(key)
    }

    /// [`remove`](Self::remove) for an equivalent key. A removal.
    #[inline]
    pub fn remove_equivalent<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> bool {
        self.map.remove_equivalent(key).is_some()
    }
}
