//! Clusters of the records that share a value.

mod filler;
mod links;
mod parts;
mod records;
