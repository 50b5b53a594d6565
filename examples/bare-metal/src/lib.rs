//! Hashers, maps and union-find without std.
//!
//! ```sh
//! RUSTFLAGS='--cfg getrandom_backend="custom"' cargo build -p logstar-bare-metal --target thumbv7em-none-eabihf
//! ```
//!
//! The firmware that links this supplies an allocator, and `getrandom`'s custom back end.

#![no_std]

use logstar::hash::StableHash;
use logstar::{ChainedSet, CuckooMap, UnionFind};

/// How many separate networks these cables make.
pub fn networks(cables: &[(&str, &str)]) -> usize {
    let names: ChainedSet<&str> = cables.iter().flat_map(|&(a, b)| [a, b]).collect();
    let numbers: CuckooMap<&str, u32> = names.into_iter().zip(0..).collect();
    let mut sets = UnionFind::new(numbers.len());
    for (a, b) in cables {
        sets.union(numbers[a], numbers[b]);
    }
    sets.set_count()
}

/// A short name for a device, on which a server agrees.
pub fn fingerprint(seed: u64, name: &str) -> u64 {
    StableHash::with_seed(seed).hash64(name)
}

#[test]
fn two_networks() {
    assert_eq!(networks(&[("a", "b"), ("x", "y"), ("b", "c")]), 2);
}
