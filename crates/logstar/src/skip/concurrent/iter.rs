//! The iterators of a [`ConcurrentSkipMap`].

use std::borrow::Borrow;
use std::fmt::{self, Debug};
use std::iter::FusedIterator;
use std::ops::{RangeBounds, RangeFull};

#[cfg(doc)]
use super::ConcurrentSkipMap;
use super::cursor::Cursor;
use super::lending::{Access, lend};
use super::node::End;

/// From [`ConcurrentSkipMap::range`], whose type says what it sees while others write.
///
/// ```
/// let map = logstar::ConcurrentSkipMap::from([(1, 'a'), (2, 'b'), (3, 'c')]);
/// for (key, _) in map.range(2..) {
///     map.remove(&key);
/// }
/// assert_eq!(map.last_key_value(), Some((1, 'a')));
/// ```
#[must_use]
pub struct Range<'a, K, V, Q: ?Sized, R>(pub(super) Cursor<'a, K, V, Q, R, (K, V)>);

/// From [`ConcurrentSkipMap::iter`].
pub type Iter<'a, K, V> = Range<'a, K, V, K, RangeFull>;

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> Iterator
    for Range<'_, K, V, Q, R>
{
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.0.step(End::First, |key, value| (key.clone(), value.clone()))
    }

    fn last(mut self) -> Option<(K, V)> {
        self.next_back()
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> DoubleEndedIterator
    for Range<'_, K, V, Q, R>
{
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.0.step(End::Last, |key, value| (key.clone(), value.clone()))
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> FusedIterator
    for Range<'_, K, V, Q, R>
{
}

impl<K, V, Q: ?Sized, R> Debug for Range<'_, K, V, Q, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Range").finish_non_exhaustive()
    }
}

/// From [`ConcurrentSkipMap::range_with`].
pub(super) struct RangeWith<'a, K, V, Q: ?Sized, R, T, F>(
    pub(super) Cursor<'a, K, V, Q, R, T>,
    pub(super) F,
);

impl<K: Borrow<Q> + Clone, V, Q: Ord + ?Sized, R: RangeBounds<Q>, T, F: FnMut(&K, &V) -> T>
    RangeWith<'_, K, V, Q, R, T, F>
{
    #[inline]
    fn step(&mut self, from: End) -> Option<T> {
        let list = self.0.list;
        self.0.step(from, |key, value| lend(list, Access::Read, || self.1(key, value)))
    }
}

impl<K: Borrow<Q> + Clone, V, Q: Ord + ?Sized, R: RangeBounds<Q>, T, F: FnMut(&K, &V) -> T> Iterator
    for RangeWith<'_, K, V, Q, R, T, F>
{
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.step(End::First)
    }
}

impl<K: Borrow<Q> + Clone, V, Q: Ord + ?Sized, R: RangeBounds<Q>, T, F: FnMut(&K, &V) -> T>
    DoubleEndedIterator for RangeWith<'_, K, V, Q, R, T, F>
{
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.step(End::Last)
    }
}

/// The entries of a [`ConcurrentSkipMap`] that is given up, in order. Making it takes O(n).
///
/// ```
/// let map = logstar::ConcurrentSkipMap::from([(2, 'b'), (1, 'a')]);
/// assert!(map.into_iter().eq([(1, 'a'), (2, 'b')]));
/// ```
#[derive(Clone, Debug)]
pub struct IntoIter<K, V>(pub(super) std::vec::IntoIter<(K, V)>);

impl<K, V> Iterator for IntoIter<K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> DoubleEndedIterator for IntoIter<K, V> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.0.next_back()
    }
}

impl<K, V> ExactSizeIterator for IntoIter<K, V> {}

impl<K, V> FusedIterator for IntoIter<K, V> {}
