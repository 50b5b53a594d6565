//! [`Chains`] as the table of a map. An item's place is its index.

use std::{fmt, slice};

use super::table::{Cursor, Raw, Table};
use crate::CapacityError;
use crate::chains::{Chains, Node};
use crate::error::or_panic;

/// The [`Table`] of a [`ChainedMap`](super::ChainedMap).
///
/// ```
/// use logstar::map::{ChainedTable, Map};
///
/// let squares: Map<u8, u8, _, ChainedTable<_>> = logstar::ChainedMap::from([(3, 9)]);
/// assert_eq!(squares[&3], 9);
/// ```
#[derive(Clone)]
pub struct ChainedTable<T>(pub(super) Chains<T>);

impl<T> Table<T> for ChainedTable<T> {}

impl<T> ChainedTable<T> {
    /// `insert`, where there is no hasher to give.
    #[inline]
    pub(super) fn push(&mut self, hash: u64, item: T) -> usize {
        or_panic(self.0.reserve(1));
        self.0.push(hash, item)
    }
}

impl<T> Raw<T> for ChainedTable<T> {
    type Iter<'a>
        = Iter<'a, T>
    where
        T: 'a;
    type IterMut<'a>
        = IterMut<'a, T>
    where
        T: 'a;

    const EMPTY: Self = Self(Chains::new());

    #[inline]
    fn len(&self) -> usize {
        self.0.nodes().len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    #[inline]
    fn find(&self, hash: u64, wanted: impl FnMut(&T) -> bool) -> Option<(usize, &T)> {
        self.0.find(hash, wanted).map(|place| (place, self.get(place)))
    }

    #[inline]
    fn get(&self, place: usize) -> &T {
        &self.0.nodes()[place].item
    }

    #[inline]
    fn get_mut(&mut self, place: usize) -> &mut T {
        &mut self.0.nodes_mut()[place].item
    }

    #[inline]
    fn insert(&mut self, hash: u64, item: T, _: impl Fn(&T) -> u64) -> usize {
        self.push(hash, item)
    }

    #[inline]
    fn remove(&mut self, place: usize) -> T {
        self.0.swap_remove(place)
    }

    #[inline]
    fn last_below(&self, end: usize) -> Option<usize> {
        end.min(self.len()).checked_sub(1)
    }

    #[inline]
    fn pop(&mut self, _: &mut usize) -> Option<T> {
        self.0.pop_unlinked()
    }

    fn iter(&self) -> Iter<'_, T> {
        Iter(self.0.nodes())
    }

    fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut(self.0.nodes_mut().iter_mut())
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn reserve(&mut self, additional: usize, _: impl Fn(&T) -> u64) -> Result<(), CapacityError> {
        self.0.reserve(additional)
    }

    fn shrink_to(&mut self, capacity: usize, _: impl Fn(&T) -> u64) {
        self.0.shrink_to(capacity);
    }

    #[inline]
    fn prefetch_first(&self, hash: u64) {
        self.0.prefetch_head(hash);
    }

    #[inline]
    fn prefetch_second(&self, hash: u64) {
        self.0.prefetch_first_node(hash);
    }
}

impl<T> fmt::Debug for ChainedTable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChainedTable").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[allow(unreachable_pub, missing_debug_implementations)]
pub struct Iter<'a, T>(&'a [Node<T>]);

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<T> Default for Iter<'_, T> {
    fn default() -> Self {
        Self(&[])
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.0.split_off_last().map(|node| &node.item)
    }
}

#[allow(unreachable_pub, missing_debug_implementations)]
pub struct IterMut<'a, T>(slice::IterMut<'a, Node<T>>);

impl<T> Default for IterMut<'_, T> {
    fn default() -> Self {
        Self(slice::IterMut::default())
    }
}

impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        self.0.next_back().map(|node| &mut node.item)
    }
}

impl<T> Cursor<T> for IterMut<'_, T> {
    fn skip_to(&mut self, place: usize) {
        if let Some(above) = self.0.len().checked_sub(place.saturating_add(2)) {
            self.0.nth_back(above);
        }
    }

    fn rest<'a>(&'a self) -> impl Iterator<Item = &'a T>
    where
        T: 'a,
    {
        Iter(self.0.as_slice())
    }
}
