//! Sorted maps and sets that also answer by position.
//!
//! [`SkipMap`] and [`SkipSet`] are skip lists with the interface of std's B-trees,
//! and with `rank`, `select`, `remove_at` and `count_range`. Coin flips promote an
//! entry to the next level with probability 1/32, and nothing else balances the list.
//!
//! For any calls that do not depend on the coins, a search expects to visit
//! (lg n)/5 + 1.04 levels and to compare at most 1.6 lg n + 9 keys. Every cost given
//! as O(log n) is an expected one, and none is amortized.
//!
//! [`concurrent`] has a form that threads share.
//!
//! Only its prefetching is unsafe code. An inconsistent `Ord` may give wrong answers but nothing
//! worse, and after a panic in `Ord`, `Clone` or `Drop` a map is still usable.

mod build;
mod coins;
#[cfg(not(target_os = "none"))]
pub mod concurrent;
#[cfg(feature = "bounds")]
mod costs;
mod entry;
mod extract;
mod iter;
mod list;
mod map;
mod node;
mod search;
pub mod set;
mod traits;
mod walk;

#[cfg(not(target_os = "none"))]
#[doc(no_inline)]
pub use self::concurrent::ConcurrentSkipMap;
pub use self::entry::{Entry, OccupiedEntry, VacantEntry};
pub use self::extract::ExtractIf;
pub use self::iter::{
    IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Range, RangeMut, Values, ValuesMut,
};
pub use self::map::SkipMap;
#[doc(no_inline)]
pub use self::set::SkipSet;
