//! Clusters under rules: Kruskal's algorithm with a veto.
//!
//! The links are held by number as they are read. Then each ID takes its place in the order of
//! IDs as its number, its *rank*, so that ties fall as the library breaks them.

mod apart;
mod job;
mod resolution;
mod rules;
mod values;
