//! What the front asks of a table.

use super::items::{Cursor, Parts, PartsMut};
use crate::CapacityError;

/// The storage behind a [`Map`](super::Map): a [`ChainedTable`](super::ChainedTable)
/// or a [`CuckooTable`](super::CuckooTable). It is sealed, and of use only as a
/// bound in code that takes either kind of map. The methods of its hidden supertrait
/// are not for use, and may change in any release.
///
/// ```
/// use logstar::map::{Map, Table};
///
/// fn total<K, S, T: Table<(K, u64)>>(map: &Map<K, u64, S, T>) -> u64 {
///     map.values().sum()
/// }
/// assert_eq!(total(&logstar::CuckooMap::from([("a", 1), ("b", 2)])), 3);
/// ```
pub trait Table<T>: Raw<T> {}

/// A table, with no word of what it holds. Where a value is held across an `await`, the compiler
/// forgets which of its lifetimes are equal, and so cannot prove that a `T` is a `Table<(K, V)>`.
/// Iterators have only bounds on `T` alone: this one, or [`Pairs`].
#[doc(hidden)]
#[allow(missing_docs, unreachable_pub)]
pub trait Storage {
    type Item;

    fn clear(&mut self);
}

#[doc(hidden)]
#[allow(missing_docs, unreachable_pub)]
pub trait Pairs: Raw<(<Self as Pairs>::Key, <Self as Pairs>::Value)> {
    type Key;
    type Value;
}

impl<K, V, T: Storage<Item = (K, V)> + Raw<(K, V)>> Pairs for T {
    type Key = K;
    type Value = V;
}

/// Items, found by hash. Each has a *place*, which holds until the table is next
/// changed. Removing an item moves none that a scan has yet to reach.
///
/// Every method is safe whatever it is given; a wrong place panics. `hasher`
/// gives a stored item's hash, and if it panics no item is lost.
#[doc(hidden)]
#[allow(missing_docs, unreachable_pub)]
pub trait Raw<T>: Storage<Item = T> + Sized {
    const EMPTY: Self;

    fn len(&self) -> usize;

    fn capacity(&self) -> usize;

    fn find(&self, hash: u64, wanted: impl FnMut(&T) -> bool) -> Option<(usize, &T)>;

    fn get(&self, place: usize) -> &T;

    fn get_mut(&mut self, place: usize) -> &mut T;

    /// Adds an item, growing if need be, and returns its place.
    fn insert(&mut self, hash: u64, item: T, hasher: impl Fn(&T) -> u64) -> usize;

    fn remove(&mut self, place: usize) -> T;

    fn parts(&self) -> Parts<'_, T>;

    fn parts_mut(&mut self) -> PartsMut<'_, T>;

    /// Removes the next item of a scan that has removed all before it. Searches may not work
    /// again until `clear`.
    fn pop(&mut self, cursor: &mut Cursor) -> Option<T>;

    fn reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), CapacityError>;

    fn shrink_to(&mut self, capacity: usize, hasher: impl Fn(&T) -> u64);

    /// Whether the table is likely to fit the last cache, where fetching ahead is a waste.
    fn is_in_cache(&self) -> bool;

    /// Fetches what a search for `hash` reads first.
    fn prefetch_first(&self, hash: u64);

    /// Reads that, and fetches what the search reads next. False if it is sure to find nothing.
    fn prefetch_second(&self, hash: u64) -> bool;

    /// `find`, after both of those.
    #[inline(always)]
    fn find_prefetched(&self, hash: u64, wanted: impl FnMut(&T) -> bool) -> Option<(usize, &T)> {
        self.find(hash, wanted)
    }
}
