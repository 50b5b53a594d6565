//! Threads: a pool for reading and the library, and turns for writing in order.

mod pool;
mod turns;

pub use pool::Pool;
pub(crate) use turns::{Turns, run, workers};
