//! A module for each job. None knows a format.
//!
//! The jobs on links share `links`, which has a `session` read each input through the `pump`,
//! in `rounds`, into a `sink`.

mod components;
mod contraction;
mod forecast;
mod forest;
mod group;
mod index;
mod inspect;
mod inspection;
mod links;
mod plan;
mod pump;
mod resolve;
mod rounds;
mod selecting;
mod session;
mod sides;
mod sink;
mod verify;
mod watch;

pub use components::Clusters;
pub use contraction::Contraction;
pub use forest::Forest;
pub use group::{Groups, Records, SharedValue};
pub use index::{IndexFile, IndexTable, KeyCounts, Rows};
pub use inspection::{InspectedColumn, Inspection};
pub use links::Links;
pub use resolve::{Resolution, Rules};
pub use verify::Product;
