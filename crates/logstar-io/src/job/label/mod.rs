//! The rows of a table, with their clusters.

mod calendar;
mod job;
mod keep;
mod pass;
mod rank;

pub use job::{LabelCounts, Labelling};
pub use keep::Keep;
