//! [`KeyedUnionFind`]: a chained table that numbers keys, before a [`UnionFind`].

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{BuildHasher, Hash};

use super::UnionFind;
use crate::chains::Chains;
use crate::error::or_panic;
use crate::hash::UniversalState;

/// Disjoint sets of arbitrary keys.
///
/// Keys are numbered from 0 as they are added. With the default hasher, looking
/// one up takes expected constant time for any keys, so a find or union takes
/// expected amortized O(α(n)). For millions of byte strings,
/// [`Components`](crate::graph::Components) is faster and smaller.
///
/// Adding a key panics beyond [`UnionFind::MAX_LEN`] or if memory runs out.
///
/// ```
/// use logstar::union_find::KeyedUnionFind;
///
/// let mut places = KeyedUnionFind::new();
/// places.union(String::from("Bombay"), String::from("Mumbai"));
/// places.insert(String::from("Pune"));
///
/// assert!(places.same_set("Mumbai", "Bombay"));
/// assert_eq!(places.find("Delhi"), None);
/// assert_eq!(places.sets(), [vec!["Bombay", "Mumbai"], vec!["Pune"]]);
/// ```
#[derive(Clone)]
pub struct KeyedUnionFind<K, S = UniversalState> {
    keys: Chains<K>,
    sets: UnionFind,
    state: S,
}

impl<K> KeyedUnionFind<K> {
    /// No keys yet, and a random hasher. O(1).
    pub fn new() -> Self {
        Self::default()
    }
}

impl<K, S> KeyedUnionFind<K, S> {
    /// No keys yet, and this hasher, such as a seeded one. O(1).
    pub fn with_hasher(state: S) -> Self {
        Self { keys: Chains::new(), sets: UnionFind::default(), state }
    }

    delegate_to_sets!(counts);

    /// The key with this number, if there is one. O(1).
    pub fn key(&self, element: u32) -> Option<&K> {
        self.keys.nodes().get(element as usize).map(|node| &node.item)
    }

    /// The keys of every set. Keys, and sets, are in order of addition. O(n).
    pub fn sets(&self) -> Vec<Vec<&K>> {
        let keys = |set: &[u32]| set.iter().filter_map(|&element| self.key(element)).collect();
        self.sets.sets().iter().map(keys).collect()
    }
}

impl<K: Hash + Eq, S: BuildHasher> KeyedUnionFind<K, S> {
    /// The number of `key`, which is added in a set of its own if it is new.
    /// Expected amortized O(1).
    pub fn insert(&mut self, key: K) -> u32 {
        let hash = self.state.hash_one(&key);
        if let Some(element) = self.keys.find(hash, |other| *other == key) {
            return element as u32;
        }
        or_panic(self.keys.reserve(1));
        let element = self.sets.push();
        self.keys.push(hash, key);
        element
    }

    /// The number of `key`, if it has been added. Expected O(1).
    pub fn element<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
    {
        let found = self.keys.find(self.state.hash_one(key), |other| other.borrow() == key);
        found.map(|element| element as u32)
    }

    /// Unites the sets of `a` and `b`, adding either if it is new, and says
    /// whether they were apart. Expected amortized O(α(n)).
    pub fn union(&mut self, a: K, b: K) -> bool {
        let (a, b) = (self.insert(a), self.insert(b));
        self.sets.union(a, b)
    }

    /// The root of the set of `key`, if it has been added. Expected amortized O(α(n)).
    pub fn find<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&K>
    where
        K: Borrow<Q>,
    {
        let root = self.sets.find(self.element(key)?);
        self.key(root)
    }

    /// Whether `a` and `b` have been added and are in one set. Expected
    /// amortized O(α(n)).
    pub fn same_set<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.element(a).zip(self.element(b)).is_some_and(|(a, b)| self.sets.same_set(a, b))
    }

    /// The size of the set of `key`, if it has been added. Expected amortized O(α(n)).
    pub fn set_size<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.element(key).map(|element| self.sets.set_size(element))
    }
}

impl<K, S: Default> Default for KeyedUnionFind<K, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

/// Unites each pair.
impl<K: Hash + Eq, S: BuildHasher> Extend<(K, K)> for KeyedUnionFind<K, S> {
    fn extend<I: IntoIterator<Item = (K, K)>>(&mut self, pairs: I) {
        pairs.into_iter().for_each(|(a, b)| _ = self.union(a, b));
    }
}

impl<K: Hash + Eq, S: BuildHasher + Default> FromIterator<(K, K)> for KeyedUnionFind<K, S> {
    fn from_iter<I: IntoIterator<Item = (K, K)>>(pairs: I) -> Self {
        let mut sets = Self::default();
        sets.extend(pairs);
        sets
    }
}

impl<K: fmt::Debug, S> fmt::Debug for KeyedUnionFind<K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("KeyedUnionFind").field(&self.sets()).finish()
    }
}
