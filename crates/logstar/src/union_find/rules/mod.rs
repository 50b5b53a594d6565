//! What a set of a [`GuardedUnionFind`](super::GuardedUnionFind) may not hold.
//!
//! | Rule | A set may not hold | Time, for n elements and m unions that are tried |
//! |---|---|---|
//! | [`MaxSize`] | more than so many elements | O(1) each |
//! | [`Agree`] | two different values | O(1) each |
//! | [`Distinct`] | one value twice | O(1) each with values below 64; see there for others |
//! | [`Apart`] | both ends of one of k pairs | expected O(1) each, and O(k lg n) in all |
//!
//! Any other can be had by implementing [`Rule`], and tested with [`counterexample`](super::counterexample).

mod apart;
mod distinct;
mod rule;
mod simple;

pub use apart::Apart;
pub use distinct::Distinct;
pub use rule::{Root, Rule};
pub use simple::{Agree, MaxSize};
