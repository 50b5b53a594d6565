//! Hashing, union-find and clustering whose cost bounds hold for any input.
//!
//! - [`hash::UniversalState`] is a `BuildHasher` with a proved collision bound,
//!   and [`hash`] has the classic families.
//! - [`ChainedMap`] and [`CuckooMap`] take expected constant time for any keys, and the second
//!   reads at most two buckets unless a key has overflowed. Both have the interface of std's.
//! - [`perfect`] numbers a fixed set of keys without collisions, in memory or in a file.
//! - [`SkipMap`] is a sorted map that also answers by position, and [`ConcurrentSkipMap`] one
//!   that threads share.
//! - [`UnionFind`] keeps disjoint sets of dense numbers, and [`union_find`] has
//!   forms with keys, values, rules, undo or threads.
//! - [`graph`] numbers arbitrary IDs, says which of them belong together, and
//!   finds spanning forests.
//! - [`similar`] finds exactly the sets, such as the shingles of texts, that are alike.
//! - [`freivalds`] checks a matrix product without redoing it.
//! - [`textbook`] has the same algorithms in their plain forms, counting their steps.
//!
//! The `rayon` feature gives parallel iterators to the hash maps, and threads to perfect hashing,
//! clustering, forests and product checks. `serde` serializes the maps, sets, `UnionFind` and perfect hash
//! functions, and `bounds` adds the experiments behind `logstar bounds`. On
//! `wasm32-unknown-unknown`, `wasm_js` draws the random keys from JavaScript's Web Crypto.
//!
//! ```
//! use logstar::graph::Components;
//!
//! let mut components = Components::new();
//! components.add_links([("d", "b"), ("x", "y"), ("b", "c")])?;
//! let clustering = components.finish()?;
//!
//! assert_eq!(clustering.component_count(), 2);
//! assert_eq!(clustering.iter().next(), Some((&b"d"[..], &b"b"[..])));
//! # Ok::<(), logstar::CapacityError>(())
//! ```
//!
//! On a target with no operating system the crate is `no_std`, and needs `alloc`. It then has
//! the hashers, and the maps, sets and union-finds for one thread. Their random keys come from
//! the [custom back end](https://docs.rs/getrandom/0.4/getrandom/#custom-backend) that the program
//! gives to `getrandom`.
//!
//! The proofs are in the repository's `docs/guarantees.md`, which numbers the theorems.
//! Every probabilistic bound is over the drawn key, and assumes that the input
//! does not depend on it. Nothing here is a message authentication code.

// By the target and not by a feature, so that `default-features = false` gives the whole crate.
#![cfg_attr(target_os = "none", no_std, allow(dead_code, unused_imports))]

extern crate alloc;

mod aliases;
#[cfg(feature = "bounds")]
pub mod bounds;
mod chains;
mod entry;
mod error;
#[cfg(not(target_os = "none"))]
pub mod freivalds;
#[cfg(not(target_os = "none"))]
pub mod graph;
pub mod hash;
pub mod map;
mod memory;
#[cfg(not(target_os = "none"))]
mod parallel;
#[cfg(not(target_os = "none"))]
pub mod perfect;
mod primes;
mod random;
#[cfg(feature = "serde")]
mod serde;
#[cfg(not(target_os = "none"))]
pub mod similar;
pub mod skip;
#[cfg(not(target_os = "none"))]
pub mod textbook;
pub mod union_find;
mod vector;

#[doc(inline)]
pub use aliases::{chained_map, chained_set, cuckoo_map, cuckoo_set};
#[doc(no_inline)]
pub use equivalent::Equivalent;
pub use error::CapacityError;
#[doc(inline)]
pub use map::{ChainedMap, ChainedSet, CuckooMap, CuckooSet};
#[doc(hidden)]
pub use memory::copy_short;
#[cfg(not(target_os = "none"))]
#[doc(inline)]
pub use skip::concurrent::ConcurrentSkipMap;
#[doc(inline)]
pub use skip::{SkipMap, SkipSet};
#[doc(inline)]
pub use union_find::UnionFind;

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
