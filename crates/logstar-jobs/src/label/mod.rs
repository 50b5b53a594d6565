//! The rows of a table, with their clusters.

mod choices;
mod job;
mod keeping;
mod known;
mod pass;
mod vote;
