//! A module for each job. None knows a format.
//!
//! The jobs on links share `links`, which has a `session` read each input through the `pump`,
//! in `rounds`, into a `sink`.

mod compare;
mod components;
mod contraction;
mod facts;
mod forecast;
mod forest;
mod group;
mod index;
mod inspect;
mod inspection;
mod label;
mod links;
mod members;
mod membership;
mod plan;
mod pump;
mod resolve;
mod rounds;
mod selecting;
mod session;
mod sides;
mod sink;
mod stats;
mod verify;
mod watch;
mod weighing;
mod why;

pub use self::inspect::is_result;
pub use compare::Changes;
pub use components::Clusters;
pub use contraction::Contraction;
pub use forest::Forest;
pub use group::{Groups, Records, SharedValue};
pub use index::{IndexFile, IndexTable, KeyCounts, Rows};
pub use inspection::{InspectedColumn, Inspection};
pub use label::{Keep, LabelCounts, Labelling};
pub use links::Links;
pub use resolve::{Refusal, Resolution, Rules};
pub use stats::Stats;
pub use verify::Product;
pub use why::Chain;
