//! The doubtful clusters, as a table or a page for someone to judge.
//!
//! `doubts` picks the clusters, and `records` reads the nodes again for their cells. The page works out
//! what a verdict would do from a `neighbourhood` of each cluster.

mod doubts;
mod filled;
mod job;
mod neighbourhood;
mod page;
mod records;

pub use filled::has_verdicts;
