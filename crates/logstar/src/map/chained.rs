//! [`Chains`] as the table of a map. An item's place is its index.

use core::fmt;

use super::items::{Cursor, Parts, PartsMut};
use super::table::{Raw, Storage, Table};
use crate::CapacityError;
use crate::chains::Chains;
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

impl<T> Storage for ChainedTable<T> {
    type Item = T;

    fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> Raw<T> for ChainedTable<T> {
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
        or_panic(self.0.reserve(1));
        self.0.push(hash, item)
    }

    #[inline]
    fn remove(&mut self, place: usize) -> T {
        self.0.swap_remove(place)
    }

    #[inline]
    fn parts(&self) -> Parts<'_, T> {
        (None, self.0.nodes())
    }

    #[inline]
    fn parts_mut(&mut self) -> PartsMut<'_, T> {
        (None, self.0.nodes_mut())
    }

    #[inline]
    fn pop(&mut self, _: &mut Cursor) -> Option<T> {
        self.0.pop_unlinked()
    }

    fn reserve(&mut self, additional: usize, _: impl Fn(&T) -> u64) -> Result<(), CapacityError> {
        self.0.reserve(additional)
    }

    fn shrink_to(&mut self, capacity: usize, _: impl Fn(&T) -> u64) {
        self.0.shrink_to(capacity);
    }

    #[inline]
    fn is_in_cache(&self) -> bool {
        size_of_val(self.0.nodes()) < 4 << 20
    }

    #[inline]
    fn prefetch_first(&self, hash: u64) {
        self.0.prefetch_head(hash);
    }

    #[inline]
    fn prefetch_second(&self, hash: u64) -> bool {
        self.0.prefetch_first_node(hash);
        true
    }
}

impl<T> fmt::Debug for ChainedTable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChainedTable").field("len", &self.len()).finish_non_exhaustive()
    }
}
