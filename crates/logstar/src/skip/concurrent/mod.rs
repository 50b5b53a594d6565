//! [`ConcurrentSkipMap`], a sorted map that threads share, and its iterators.
//!
//! It has the shape of a [`SkipMap`](super::SkipMap), with a lock on each run of entries.
//! There is no unsafe code but prefetching, and nothing waits to be reclaimed.

mod cursor;
#[cfg(all(test, not(logstar_loom)))]
mod histories;
#[cfg(all(test, logstar_loom))]
mod interleavings;
mod iter;
mod lending;
mod list;
mod lock;
mod map;
mod node;
#[cfg(test)]
mod oracle;

pub use self::iter::{IntoIter, Iter, Range};
pub use self::map::ConcurrentSkipMap;
