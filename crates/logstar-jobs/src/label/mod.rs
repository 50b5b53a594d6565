//! The rows of a table, with their clusters.

mod calendar;
mod choices;
mod job;
mod pass;
mod passed;
mod rank;
