//! Finds the sets that are alike, with no pair missed and none invented.
//!
//! Two sets are *similar* if their Jaccard similarity, the items of both over the items of either, reaches a
//! threshold. A [`Shingler`] makes a set of a text. A [`SetCollector`] takes any sets, more than memory
//! holds if need be, and gives [`SimilarSets`], which has their pairs and clusters.
//!
//! ```
//! use logstar::similar::SetCollector;
//!
//! let collector = SetCollector::new();
//! for (items, number) in [0..4, 10..14, 0..5].into_iter().zip(0..) {
//!     collector.add(number, items)?;
//! }
//! let sets = collector.finish(0.8)?;
//! assert_eq!(sets.pairs(|_| Ok(()))?, [(0, 2, 0.8)]);
//! assert_eq!(sets.representatives(|_| (), |it| it, |_| Ok(()))?, [2, 1, 2]);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! The method is a prefix-filter join (Mann, Augsten and Bouros, PVLDB 2016). `docs/guarantees.md` has
//! its cost, and the chance that two items are taken for one.

mod block;
mod collector;
mod join;
mod sets;
mod shingler;
mod spill;
#[cfg(test)]
mod tests;
mod threshold;
mod tokens;

pub use self::collector::SetCollector;
pub use self::join::SimilarSets;
pub use self::shingler::Shingler;
