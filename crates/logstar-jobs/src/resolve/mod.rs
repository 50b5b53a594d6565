//! Clusters by a linkage, under rules.
//!
//! The links are held by number as they are read. Then each ID takes its place in the order of
//! IDs as its number, its *rank*, so that ties fall as the library breaks them.

mod contradiction;
mod held;
mod job;
mod judge;
mod resolution;
mod rules;
mod values;
mod verdicts;

pub use self::job::PairFiles;
