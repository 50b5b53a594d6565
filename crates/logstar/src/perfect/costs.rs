//! What a build costs, for the experiments on bounds.

use super::hasher::{Integers, KeyHasher};
use super::{Key, Mphf, fallback};

impl Mphf {
    /// How many seeds were tried, from `first`. If it took random ones, the count is wild.
    pub(crate) fn seeds_tried(&self, first: u64) -> u64 {
        self.function.hasher.stable.seed().wrapping_sub(first).saturating_add(1)
    }
}

/// How many of `seeds` the fallback tries for `hashes`, or one more than there are.
pub fn fallback_draws(hashes: &[u64], seeds: impl Iterator<Item = u64>) -> usize {
    let fails = |&seed: &u64| fallback::draw(hashes, seed).expect("a little memory").is_none();
    1 + seeds.take_while(fails).count()
}

/// The word of a key's hash that picks its bucket.
pub(crate) fn key_hasher<K: Key>(seed: u64) -> impl Fn(&K) -> u64 {
    let hasher = KeyHasher::new(seed, false, Integers::Narrow);
    move |key| hasher.hash(key).place
}
