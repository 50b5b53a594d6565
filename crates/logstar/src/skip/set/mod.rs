//! [`SkipSet`] and its iterators.

mod algebra;
mod iter;

use core::borrow::Borrow;
use core::fmt::{self, Debug};
use core::ops::RangeBounds;

pub use self::algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use self::iter::{ExtractIf, IntoIter, Iter, Range};
use super::SkipMap;

/// A sorted set with the interface and behaviour of std's `BTreeSet`, which also
/// answers by position. It is a [`SkipMap`] without values.
///
/// ```
/// let latencies = logstar::SkipSet::from([12, 7, 250, 9, 31]);
/// let median = latencies.select(latencies.len() / 2);
///
/// assert_eq!((median, latencies.count_range(100..)), (Some(&12), 1));
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SkipSet<T>(SkipMap<T, ()>);

fn key<T, Unit>((key, _): (T, Unit)) -> T {
    key
}

impl<T> SkipSet<T> {
    /// An empty set, whose coins are random. O(1), and it does not allocate.
    pub const fn new() -> Self {
        Self(SkipMap::new())
    }

    /// An empty set whose coins follow from `seed`. They affect only its speed. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self(SkipMap::with_seed(seed))
    }

    /// The number of keys. O(1).
    pub const fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no keys. O(1).
    pub const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Removes every key. O(n).
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The key that has `position` others before it. O(log n).
    pub fn select(&self, position: usize) -> Option<&T> {
        self.0.select(position).map(key)
    }

    /// Removes the key that has `position` others before it. O(log n).
    pub fn remove_at(&mut self, position: usize) -> Option<T> {
        self.0.remove_at(position).map(key)
    }

    /// The least key. O(log n).
    pub fn first(&self) -> Option<&T> {
        self.0.first_key_value().map(key)
    }

    /// The greatest key. O(log n).
    pub fn last(&self) -> Option<&T> {
        self.0.last_key_value().map(key)
    }

    /// Removes the least key. O(log n).
    pub fn pop_first(&mut self) -> Option<T> {
        self.0.pop_first().map(key)
    }

    /// Removes the greatest key. O(log n).
    pub fn pop_last(&mut self) -> Option<T> {
        self.0.pop_last().map(key)
    }

    /// Keeps the keys for which `keep` is true, asking in order. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.0.retain(|key, ()| keep(key));
    }

    /// The keys, in order. O(n) for all, and O(log n) for `nth` or `skip`.
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { len: self.len(), walk: self.0.iter().walk }
    }
}

impl<T: Ord> SkipSet<T> {
    /// A set of keys that ascend. As [`SkipMap::from_sorted`]: O(n).
    pub fn from_sorted(keys: impl IntoIterator<Item = T>) -> Self {
        Self(SkipMap::from_sorted(keys.into_iter().map(|key| (key, ()))))
    }

    /// Whether `key` is in the set. O(log n).
    #[inline]
    pub fn contains<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.contains_key(key)
    }

    /// The stored key that equals `like`. O(log n).
    pub fn get<Q: Ord + ?Sized>(&self, like: &Q) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.0.get_key_value(like).map(key)
    }

    /// How many keys are less than `key`, which need not be in the set. O(log n).
    #[inline]
    pub fn rank<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        T: Borrow<Q>,
    {
        self.0.rank(key)
    }

    /// How many keys are in `range`, which is 0 if it ends before it starts. O(log n).
    pub fn count_range<Q: Ord + ?Sized, R: RangeBounds<Q>>(&self, range: R) -> usize
    where
        T: Borrow<Q>,
    {
        self.0.count_range(range)
    }

    /// Adds `key`, and says whether it is new. A stored key stays. O(log n).
    #[inline]
    pub fn insert(&mut self, key: T) -> bool {
        self.0.insert(key, ()).is_none()
    }

    /// Adds `key`, and returns the equal one that it replaces. O(log n).
    pub fn replace(&mut self, key: T) -> Option<T> {
        let list = &mut self.0.list;
        match list.search(&key) {
            Ok(place) => return Some(core::mem::replace(&mut list.at_mut(&place).0, key)),
            Err(path) => list.insert(path, (key, ())),
        };
        None
    }

    /// Removes `key`, and says whether it was there. O(log n).
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.remove(key).is_some()
    }

    /// Removes and returns the stored key that equals `like`. O(log n).
    pub fn take<Q: Ord + ?Sized>(&mut self, like: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        self.0.remove_entry(like).map(key)
    }

    /// The keys in `range`, in order. It costs, and panics, as [`SkipMap::range`] does.
    pub fn range<Q: Ord + ?Sized, R: RangeBounds<Q>>(&self, range: R) -> Range<'_, T>
    where
        T: Borrow<Q>,
    {
        Range { walk: self.0.range(range).walk }
    }

    /// Removes and yields the keys in `range` for which `extract` is true, asking in
    /// order. What the iterator does not reach stays. O(log n) at most for each key.
    pub fn extract_if<F, R>(&mut self, range: R, extract: F) -> ExtractIf<'_, T, R, F>
    where
        R: RangeBounds<T>,
        F: FnMut(&T) -> bool,
    {
        ExtractIf(super::ExtractIf::new(&mut self.0.list, range, extract))
    }

    /// Moves out the keys from `key` on. O(log n).
    #[must_use = "the keys are lost with the set that is returned"]
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        T: Borrow<Q>,
    {
        Self(self.0.split_off(key))
    }

    /// Moves all m keys of `other` here. O(min(m log(n + m), n + m)).
    pub fn append(&mut self, other: &mut Self) {
        self.0.append(&mut other.0);
    }
}

impl<T> Default for SkipSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Debug> Debug for SkipSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<T: Ord> Extend<T> for SkipSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, keys: I) {
        self.0.extend(keys.into_iter().map(|key| (key, ())));
    }
}

impl<'a, T: Ord + Copy> Extend<&'a T> for SkipSet<T> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, keys: I) {
        self.extend(keys.into_iter().copied());
    }
}

impl<T: Ord> FromIterator<T> for SkipSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(keys: I) -> Self {
        Self(keys.into_iter().map(|key| (key, ())).collect())
    }
}

impl<T: Ord, const N: usize> From<[T; N]> for SkipSet<T> {
    fn from(keys: [T; N]) -> Self {
        Self::from_iter(keys)
    }
}
