//! Clusters that do not chain. Each function offers unions to a [`GuardedUnionFind`], whose rules may
//! refuse them, and breaks ties by the numbers of the vertices. `docs/guarantees.md` has the proofs.
//!
//! [`GuardedUnionFind`]: crate::union_find::GuardedUnionFind

mod agglomerate;
mod batches;
mod dense;
mod edges;
mod heap;
mod representatives;
mod score;
mod sparse;

pub use self::agglomerate::{average_linkage, complete_linkage};
pub use self::representatives::representative_linkage;
