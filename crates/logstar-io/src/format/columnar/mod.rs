//! Parquet and Arrow, from a table to batches of the columns that are wanted.

mod batches;
mod cells;
mod extents;
mod guard;
mod parquet;
mod schema;
mod stream;
mod table;

pub(super) use self::parquet::{is_parquet, open as parquet};
pub(crate) use self::stream::columns as stream_columns;
pub(super) use self::stream::open as stream;
