//! The algorithms as the books give them: short, safe, slow, and counting their steps.
//!
//! They are for reading, for testing the tuned structures against, and for watching the
//! bounds hold. Keys are `u64`, and the theorems are numbered as in `docs/guarantees.md`.
//!
//! | Theorems | Here | Tuned |
//! |---|---|---|
//! | T2, T8 | [`Chaining`] | [`ChainedMap`](crate::ChainedMap) |
//! | T9 | [`Cuckoo`] | [`CuckooMap`](crate::CuckooMap) |
//! | T10 | [`Fks`] | [`Mphf`](crate::perfect::Mphf) |
//! | T11 | [`SkipList`] | [`SkipMap`](crate::SkipMap) |
//! | T12 | [`DisjointSets`] | [`UnionFind`](crate::UnionFind) |
//! | T13 | [`kruskal`] | [`spanning_forest`](crate::graph::spanning_forest) |
//! | T14 | [`freivalds`] | [`freivalds::verify`](crate::freivalds::verify) |

mod chaining;
mod cuckoo;
mod disjoint_sets;
mod fks;
mod freivalds;
mod kruskal;
mod skip_list;

pub use self::chaining::Chaining;
pub use self::cuckoo::Cuckoo;
pub use self::disjoint_sets::{Charges, DisjointSets, Rule, log_star};
pub use self::fks::Fks;
pub use self::freivalds::{Trial, freivalds};
pub use self::kruskal::{Forest, kruskal};
pub use self::skip_list::SkipList;

/// What a search found, and what it cost.
///
/// ```
/// let search = logstar::textbook::SkipList::new().search(7);
/// assert_eq!((search.found, search.steps), (false, 1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The key is there.
    pub found: bool,
    /// In the unit that each structure's `search` names.
    pub steps: usize,
}
