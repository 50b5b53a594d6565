//! Disjoint sets, under union and find.
//!
//! | Type | For | A find or union takes |
//! |---|---|---|
//! | [`UnionFind`] | the numbers `0..n` | amortized O(α(n)) |
//! | [`KeyedUnionFind`] | any hashable keys | the same, and a lookup |
//! | [`ValuedUnionFind`] | a value for each set | the same, and a merge |
//! | [`ListedUnionFind`] | listing one set's members | the same |
//! | [`GuardedUnionFind`] | [`rules`] that may refuse a union | the same, and the rules' time |
//! | [`RollbackUnionFind`] | undoing unions | O(lg n) at worst |
//! | [`ConcurrentUnionFind`] | many threads, lock-free | O(lg n) with high probability |
//! | [`ParallelUnionFind`] | many threads that only unite, and growth | O(lg n) at worst |
//!
//! A method that is given an element not below `len()` panics.

/// The methods of a type whose field `sets` is a [`UnionFind`].
macro_rules! delegate_to_sets {
    (counts) => {
        /// The number of elements. O(1).
        pub fn len(&self) -> usize {
            self.sets.len()
        }

        /// Whether there are no elements. O(1).
        pub fn is_empty(&self) -> bool {
            self.sets.is_empty()
        }

        /// The number of sets. O(1).
        pub fn set_count(&self) -> usize {
            self.sets.set_count()
        }

        /// The sets alone, for their labels, their listing or a `&self` find. O(1).
        pub fn as_union_find(&self) -> &UnionFind {
            &self.sets
        }
    };
    () => {
        delegate_to_sets!(counts);

        /// The root of the set of `element`. Amortized O(α(n)).
        #[inline]
        pub fn find(&mut self, element: u32) -> u32 {
            self.sets.find(element)
        }

        /// Whether `a` and `b` are in one set. Amortized O(α(n)).
        #[inline]
        pub fn same_set(&mut self, a: u32, b: u32) -> bool {
            self.sets.same_set(a, b)
        }

        /// The size of the set of `element`. Amortized O(α(n)).
        #[inline]
        pub fn set_size(&mut self, element: u32) -> usize {
            self.sets.set_size(element)
        }
    };
}

#[cfg(not(target_os = "none"))]
mod concurrent;
mod dense;
mod forest;
mod guarded;
mod keyed;
mod listed;
#[cfg(not(target_os = "none"))]
mod parallel;
#[cfg(not(target_os = "none"))]
mod ranked;
mod rollback;
mod rule_check;
pub mod rules;
mod sets;
mod valued;

#[cfg(not(target_os = "none"))]
pub use concurrent::ConcurrentUnionFind;
pub use dense::UnionFind;
pub(crate) use forest::Link;
pub use guarded::{GuardedUnionFind, Outcome};
pub use keyed::KeyedUnionFind;
pub use listed::ListedUnionFind;
#[cfg(not(target_os = "none"))]
pub use parallel::ParallelUnionFind;
#[cfg(not(target_os = "none"))]
pub(crate) use ranked::Word;
pub use rollback::{RollbackUnionFind, Snapshot};
pub use rule_check::counterexample;
pub use sets::Sets;
pub use valued::ValuedUnionFind;

/// Fails if there would be more elements than `u32` numbers.
pub(crate) fn check_len(len: usize) -> Result<(), crate::CapacityError> {
    let limit = UnionFind::MAX_LEN as u64;
    (len as u64 <= limit)
        .then_some(())
        .ok_or(crate::CapacityError::TooMany { what: "elements", limit })
}
