//! Links between arbitrary IDs: numbering the IDs, and finding which belong
//! together.
//!
//! [`Components`] does the whole job, on all cores with the `rayon` feature. Its parts can also be
//! driven apart: an [`Interner`] numbers [`Id`]s, a
//! [`ParallelUnionFind`](crate::union_find::ParallelUnionFind) unites the numbers, and a
//! [`Clustering`] names the sets.
//!
//! With weights, [`spanning_forest`] gives a [`SpanningForest`],
//! which has the clusters at every threshold. [`ForestBuilder`] finds it from a stream.
//! [`guarded_kruskal`] keeps clusters to rules, and [`SharedValues`] links records that share a value.
//! Where a chain of links must not make a cluster, there are [`representative_linkage`],
//! [`average_linkage`] and [`complete_linkage`]. A [`Census`] describes each cluster, a [`Comparison`]
//! says how two clusterings differ, and [`succession`] which new cluster carries on each old one.

mod census;
mod clustering;
mod comparison;
mod components;
mod forecast;
mod forest;
mod id;
mod ids;
mod interner;
mod linkage;
mod order;
#[doc(hidden)]
pub mod rounds;
mod shared;
mod sieve;
mod succession;
mod tags;

pub use census::{Census, ClusterStats};
pub use clustering::Clustering;
pub use comparison::{Comparison, Move};
pub use components::Components;
pub use forest::{
    Agreement, ForestBuilder, ForestError, Level, Order, SpanningForest, Weight, guarded_kruskal,
    spanning_forest,
};
pub use id::{AsId, Id};
pub use ids::Ids;
pub use interner::{Interner, Pending};
pub use linkage::{average_linkage, complete_linkage, representative_linkage};
pub use order::compare_ids;
pub use shared::SharedValues;
pub use succession::succession;
