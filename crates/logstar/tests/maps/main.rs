//! Both maps and their sets, against std's.

#[path = "../common/counting.rs"]
mod counting;
mod cuckoo;
mod drop_in;
mod extras;
#[path = "../common/fuse.rs"]
mod fuse;
mod interface;
mod model;
mod panics;

use std::hash::{BuildHasher, Hasher};

/// Hashes a key that is one integer by a plain function of it.
#[derive(Clone, Copy)]
struct Weak(fn(u64) -> u64, u64);

const CONSTANT: Weak = Weak(|_| 0, 0);
const IDENTITY: Weak = Weak(|key| key, 0);
const FEW_VALUES: Weak = Weak(|key| (key % 5) << 58, 0);

impl BuildHasher for Weak {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        *self
    }
}

impl Hasher for Weak {
    fn write(&mut self, bytes: &[u8]) {
        self.1 = bytes.iter().rfold(0, |key, &byte| key << 8 | u64::from(byte));
    }

    fn finish(&self) -> u64 {
        (self.0)(self.1)
    }
}
