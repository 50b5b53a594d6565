//! What a lookup costs, for the experiments on bounds.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash};

use super::cuckoo::Overflow;
use super::{ChainedMap, CuckooMap};

impl<K: Hash, V> ChainedMap<K, V> {
    pub(crate) fn chain_len(&self, key: &K) -> usize {
        self.table.0.chain_len(self.state.hash_one(key))
    }
}

impl<K: Hash + Eq, V> CuckooMap<K, V> {
    pub(crate) fn buckets_read(&self, key: &K) -> usize {
        let (hash, count) = (self.state.hash_one(key), Cell::new(0));
        self.table.search::<true>(
            hash,
            |(other, _)| other == key,
            || count.update(|count| count + 1),
        );
        count.get()
    }
}

/// For each of `absent`, the items on its chain in a cuckoo table's overflow that holds `hashes`.
pub(crate) fn overflow_chains(
    seed: u64,
    hashes: impl Iterator<Item = u64>,
    absent: impl Iterator<Item = u64>,
) -> impl Iterator<Item = usize> {
    let mut overflow = Overflow::with_seed(seed);
    hashes.for_each(|hash| _ = overflow.push(hash, ()));
    absent.map(move |hash| overflow.chain_len(hash))
}

/// What an overflow makes of a hash.
pub(crate) fn overflow_hashes(seed: Option<u64>) -> impl Fn(u64) -> u64 {
    let mut overflow = seed.map_or(Overflow::EMPTY, Overflow::with_seed);
    overflow.push(0, ());
    move |hash| overflow.rehash(hash)
}
