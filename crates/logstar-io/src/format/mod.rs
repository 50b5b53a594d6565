//! A module for each format. Each shows a job a [`Table`] or a [`Graph`], and fills its batches.
//! `open` has the list of them.

mod batch;
mod columnar;
mod delimited;
mod numbered;
mod open;
mod operand;
mod reader;
mod selection;
mod span;
mod tally;

pub(crate) use batch::{LinkBatch, WeightLimits};
pub(crate) use columnar::stream_columns;
pub(crate) use open::read;
pub(crate) use operand::{Stored, Vector, read_matrix};
pub(crate) use reader::{Fill, Graph, Parse, Pump, Request, Table, Traits, Visitor};
pub(crate) use selection::Selection;
pub(crate) use tally::{Progress, Tally};
