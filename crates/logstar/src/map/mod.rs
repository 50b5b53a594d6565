//! Hash maps and sets with bounds, behind the interface of std's.
//!
//! [`Map`] and [`Set`] are written once, over a [`Table`]. Use them through the
//! four aliases. Costs are in these terms, for the default hasher and any keys:
//!
//! | | [`ChainedMap`] | [`CuckooMap`] |
//! |---|---|---|
//! | A *lookup* or a *removal* | expected O(1), proved | expected O(1), proved; two buckets unless keys have overflowed |
//! | An *insertion* | expected amortized O(1), proved | expected amortized O(1), proved |
//! | A *scan* | O(len) | O(capacity) |
//!
//! A wrong `Hash` or `Eq` may give wrong answers, but nothing worse. After a panic
//! in one, or in `Clone` or `Drop`, a map is still sound and usable. Unlike std's, a
//! `CuckooMap` of references must be declared after what they borrow.

mod batch;
mod buckets;
mod chained;
#[cfg(feature = "bounds")]
pub(crate) mod costs;
mod cuckoo;
mod drain;
mod entry;
mod entry_ref;
mod equivalent;
mod front;
mod items;
mod iter;
#[cfg(feature = "rayon")]
pub mod parallel;
pub mod set;
mod table;
mod traits;

pub use self::chained::ChainedTable;
pub use self::cuckoo::CuckooTable;
pub use self::drain::{Drain, ExtractIf};
pub use self::entry::{Entry, OccupiedEntry, VacantEntry};
pub use self::entry_ref::{EntryRef, VacantEntryRef};
pub use self::front::Map;
pub use self::iter::{IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut};
#[doc(no_inline)]
pub use self::set::Set;
pub use self::table::Table;
use crate::hash::UniversalState;

/// A hash map whose every operation takes expected constant time, for any keys.
///
/// With the default hasher that is proved. Entries lie in one dense vector, and
/// chains are indices into it, at 12 to 16 bytes an entry. It holds up to
/// 2<sup>32</sup> - 1 entries. See [`Map`] for the methods.
///
/// ```
/// let mut counts = logstar::ChainedMap::new();
/// for word in "to be or not to be".split(' ') {
///     *counts.entry(word).or_insert(0) += 1;
/// }
/// assert_eq!((counts["be"], counts.len()), (2, 4));
/// ```
pub type ChainedMap<K, V, S = UniversalState> = Map<K, V, S, ChainedTable<(K, V)>>;

/// A hash map in which a lookup or removal reads two buckets, and expects constant time
/// for any keys.
///
/// It fills to 93.75% before it grows, or while it is small to 87.5%, at just over one byte a slot.
/// If the hasher is so poor that keys cannot be placed (a constant, say), those go to
/// chained overflow storage: the map stays correct in O(n) memory, and a lookup
/// may also compare each overflowed key that has its hash. With the default
/// hasher that has never been seen; [`overflow_len`](Map::overflow_len) tells.
/// See [`Map`] for the methods.
///
/// ```
/// use logstar::CuckooMap;
///
/// let squares: CuckooMap<u64, u64> = (0..1000).map(|x| (x, x * x)).collect();
/// let keys = vec![12, 5000];
/// assert!(squares.get_batch(&keys).eq([Some(&144), None]));
/// ```
pub type CuckooMap<K, V, S = UniversalState> = Map<K, V, S, CuckooTable<(K, V)>>;

/// The set of a [`ChainedMap`]. See [`Set`] for the methods.
///
/// ```
/// let primes = logstar::ChainedSet::from([2, 3, 5]);
/// assert!(primes.contains(&3));
/// ```
pub type ChainedSet<T, S = UniversalState> = Set<T, S, ChainedTable<(T, ())>>;

/// The set of a [`CuckooMap`]. See [`Set`] for the methods.
///
/// ```
/// use logstar::CuckooSet;
///
/// assert_eq!(&CuckooSet::from([1, 2]) & &CuckooSet::from([2, 3]), CuckooSet::from([2]));
/// ```
pub type CuckooSet<T, S = UniversalState> = Set<T, S, CuckooTable<(T, ())>>;
