//! A module for each format. Each finds the [`Schema`](crate::detect::Schema) of a table, and
//! implements [`Source`](source::Source) to give its cells. `identify` has the list of them.

mod columnar;
mod delimited;
mod folder;
mod groups;
mod guard;
mod identify;
mod joined;
mod json;
mod market;
mod matrix;
mod numbered;
mod operand;
mod path_columns;
mod printed;
mod source;
mod tables;
mod workbook;

pub use operand::{Digits, StoredMatrix, Vector, read_matrix};
pub use source::Request;
pub use tables::{Table, Tables, open};
