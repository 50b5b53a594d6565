//! Threads: turns for the stages that need order, and a pool for the library.

mod pool;
mod turns;

pub use pool::Pool;
pub(crate) use turns::{Halt, Turns, run, workers};
