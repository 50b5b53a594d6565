//! Texts in, clusters of near-duplicates out.
//!
//! `corpus` reads the rows on all workers, has `words` split each text, and hands its shingles to the
//! library. No text is kept, so `unique` reads the tables again.

mod corpus;
mod job;
mod unique;
mod words;

pub use self::job::{Alike, Duplicates, SimilarOutputs};
