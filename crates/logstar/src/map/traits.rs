//! The standard traits of a [`Map`].

use core::borrow::Borrow;
use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};
use core::ops::Index;

use super::table::Pairs;
use super::{IntoIter, Iter, IterMut, Map, Table};
use crate::hash::UniversalState;

impl<K, V, S: Default, T: Table<(K, V)>> Default for Map<K, V, S, T> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K: Debug, V: Debug, S, T: Table<(K, V)>> Debug for Map<K, V, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<K: Hash + Eq, V: PartialEq, S: BuildHasher, T: Table<(K, V)>> PartialEq for Map<K, V, S, T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher, T: Table<(K, V)>> Eq for Map<K, V, S, T> {}

impl<K, V, S, T, Q> Index<&Q> for Map<K, V, S, T>
where
    K: Hash + Eq + Borrow<Q>,
    S: BuildHasher,
    T: Table<(K, V)>,
    Q: Hash + Eq + ?Sized,
{
    type Output = V;

    /// The value of `key`. A lookup. Panics if there is none.
    #[inline]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("no entry found for key")
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Extend<(K, V)> for Map<K, V, S, T> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        let entries = entries.into_iter();
        // Some keys may be there already, and the map should not double for nothing.
        let expected = entries.size_hint().0;
        self.reserve(if self.is_empty() { expected } else { expected.div_ceil(2) });
        entries.for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<'a, K, V, S, T> Extend<(&'a K, &'a V)> for Map<K, V, S, T>
where
    K: Hash + Eq + Copy,
    V: Copy,
    S: BuildHasher,
    T: Table<(K, V)>,
{
    fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(&key, &value)| (key, value)));
    }
}

impl<K: Hash + Eq, V, S: BuildHasher + Default, T: Table<(K, V)>> FromIterator<(K, V)>
    for Map<K, V, S, T>
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K: Hash + Eq, V, T: Table<(K, V)>, const N: usize> From<[(K, V); N]>
    for Map<K, V, UniversalState, T>
{
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<K, V, S, T: Pairs> IntoIterator for Map<K, V, S, T> {
    type Item = (T::Key, T::Value);
    type IntoIter = IntoIter<K, V, T>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter::new(self.table)
    }
}

impl<'a, K, V, S, T: Pairs> IntoIterator for &'a Map<K, V, S, T> {
    type Item = (&'a T::Key, &'a T::Value);
    type IntoIter = Iter<'a, T::Key, T::Value>;

    fn into_iter(self) -> Self::IntoIter {
        Iter::new(&self.table)
    }
}

impl<'a, K, V, S, T: Pairs> IntoIterator for &'a mut Map<K, V, S, T> {
    type Item = (&'a T::Key, &'a mut T::Value);
    type IntoIter = IterMut<'a, T::Key, T::Value>;

    fn into_iter(self) -> Self::IntoIter {
        IterMut::new(&mut self.table)
    }
}
