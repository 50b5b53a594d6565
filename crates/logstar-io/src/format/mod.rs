//! A module for each format. Each shows a job a [`Table`] or a [`Graph`], and reads its links.
//! `open` has the list of them.

mod batch;
mod block;
mod cells;
mod columnar;
mod delimited;
mod folder;
mod groups;
mod guard;
mod held;
mod joined;
mod json;
mod matrix;
mod numbered;
mod open;
mod operand;
mod path_columns;
mod printed;
mod reader;
mod row;
mod selection;
mod span;
mod tally;
mod values;
mod workbook;

pub(crate) use batch::{Batch, Ends, LinkList, WeightLimits};
pub(crate) use block::{Block, Wanted};
pub(crate) use cells::{Cells, Finding, Sampled, may_mean_none, uncalculated};
pub(crate) use open::read;
pub(crate) use operand::{Digits, Stored, Vector, read_matrix};
pub(crate) use reader::{EachRow, Graph, Parse, Piece, Pump, Request, Table, Visitor};
pub(crate) use selection::{Extras, Selection, escaped};
pub(crate) use tally::{Progress, Tally};
pub(crate) use values::Key;
