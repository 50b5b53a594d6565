//! Perfect hashing: for a fixed set of keys, a function with no collisions at all.
//!
//! - [`Mphf`] numbers n keys from 0 to n - 1, in 2.4 bits a key, or in under 2.
//! - [`PerfectMap`] is a static map on top, which checks the key.
//! - [`Index`] is such a map in one block of bytes, read in place.

mod build;
mod compact;
#[cfg(feature = "bounds")]
pub(crate) mod costs;
mod error;
mod fallback;
mod function;
mod hasher;
mod index;
mod key;
mod layout;
mod map;
mod mphf;
mod pilots;
mod repeats;
mod shares;
mod sort;
#[cfg(feature = "serde")]
mod stored;

pub use error::BuildError;
pub use index::{Index, IndexBuilder, IndexError, OnDuplicate, PreparedIndex};
pub use key::{Key, KeyWriter};
pub use map::{IntoIter, Iter, PerfectMap};
pub use mphf::Mphf;
