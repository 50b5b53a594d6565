//! Parquet and Arrow, from a table to batches of the columns that are wanted.

mod batches;
mod cells;
mod dictionary;
mod direct;
mod extents;
mod ipc;
mod items;
mod parquet;
mod schema;
mod shared_file;
mod stream;
mod table;
mod wide;

pub(super) use self::ipc::{is_ipc, open as ipc};
pub(super) use self::parquet::{is_parquet, open as parquet};
pub(super) use self::stream::in_memory;
