//! The jobs of the command and the Python package. It is internal, and has no stable interface.
//!
//! A [`Job`] is inputs and [`Options`](logstar_read::options::Options). Each module here adds a method
//! to it, and one to [`Output`] that writes its result. `engine` takes links from the inputs to a job.
//! Nothing here knows an input's format, or prints.

#![allow(missing_docs, missing_debug_implementations)]

mod compare;
mod components;
mod contraction;
mod engine;
mod forest;
mod group;
mod index;
mod inspect;
mod inspection;
mod job;
mod label;
mod membership;
mod pair_set;
mod part_rows;
mod passed_columns;
mod rank;
mod resolve;
mod review;
mod similar;
mod stats;
mod temporary;
mod thresholds;
mod track;
mod verify;
mod why;
mod write;

pub use contraction::order_key;
pub use index::IndexFile;
pub use inspect::is_result;
pub use inspection::Inspection;
pub use job::Job;
pub use resolve::{CasePart, PairFiles, SpeltPair};
pub use review::has_verdicts;
pub use similar::{Alike, Duplicates, SimilarOutputs};
pub use thresholds::Sweep;
pub use write::{Output, STDIN, Together};
