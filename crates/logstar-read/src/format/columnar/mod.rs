//! Parquet and Arrow, from a table to batches of the columns that are wanted.

mod describe;
mod extents;
mod ipc;
mod parquet;
mod shared_file;
mod store;
mod stream;
mod wide;

pub(super) use self::ipc::{is_ipc, open as ipc};
pub(super) use self::parquet::{is_parquet, open as parquet};
pub(super) use self::stream::in_memory;
