//! Clusters by a linkage, under rules.
//!
//! The links are held by number as they are read. Then each ID takes its place in the order of
//! IDs as its number, its *rank*, so that ties fall as the library breaks them.

mod contradiction;
mod grounds;
mod held;
mod job;
mod judge;
mod parts;
mod resolution;
mod rules;
mod values;
mod verdicts;

pub(crate) use self::grounds::Grounds;
pub use self::job::PairFiles;
pub use self::parts::{CasePart, SpeltPair};
pub(crate) use self::resolution::{Link, Resolution};
pub(crate) use self::rules::Rule;
