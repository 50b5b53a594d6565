//! The front of a compact function, after Beling and Sanders, *PHast: perfect hashing made fast*
//! (2025). Stored functions use this arithmetic, so it can never change.
//!
//! There are as many slots as keys. A hash picks a *bucket*, and a *slice* of 1,024 slots that
//! lies as far along the slots as the bucket does along the buckets. Each bucket has a one-byte
//! *seed*, which puts its keys on free slots of their slices. Where no seed does, the keys are
//! *bumped*: an ordinary [`Function`] numbers them, and each takes the hole with its number.

mod holes;
mod seeds;
pub(super) mod slices;

pub(super) use self::holes::Holes;
use self::slices::{BUMPED, offset, slice_start};
use super::function::Function;
use super::hasher::KeyHasher;
use super::key::integers_like;
use super::layout::scale;
use super::repeats::Keys;
use super::shares::Shares;
use super::{BuildError, Key};
use crate::error::try_push;
use crate::hash::StableHash;
use crate::memory::{BATCH, HeapVec, prefetch_close};
use crate::{CapacityError, parallel};

#[derive(Clone)]
pub(super) struct Front {
    pub(super) hasher: KeyHasher,
    /// At least `SLICE`.
    pub(super) len: usize,
    pub(super) seeds: HeapVec<u8>,
    pub(super) holes: Holes,
}

impl Front {
    /// For fewer keys, the second hasher takes more than the front saves.
    pub(super) fn suits(len: usize) -> bool {
        len >= 1 << 17 && u32::try_from(len).is_ok()
    }

    /// The front, and the function of the keys that it bumps. There are at least `SLICE` keys.
    pub(super) fn build<K: Key>(keys: &[K], seed: u64) -> Result<(Self, Function), BuildError> {
        /// Segments are built apart, and a few keys are bumped where two meet.
        const SEGMENT_LEN: usize = 1 << 19;
        // The function's seeds start at `seed`, and must not depend on which keys it gets.
        let (len, hasher) =
            (keys.len(), KeyHasher::new(seed.wrapping_sub(1), false, integers_like(keys.first())));
        let segments = len.div_ceil(SEGMENT_LEN);
        let shares = Shares::new(len, segments, |position| {
            let hash = hasher.hash(&keys[position]).place;
            (scale(hash, segments as u64) as usize, hash)
        })?;
        // 4.5 keys a bucket.
        let buckets = len / segments * 2 / 9;
        let mut seeds = HeapVec::filled(segments * buckets, BUMPED)?;
        let holes =
            parallel::map(seeds.chunks_mut(buckets).enumerate().collect(), |(number, seeds)| {
                seeds::find(
                    seeds::Segment { number, of: segments, len },
                    shares.entries(number),
                    seeds,
                )
            });
        drop(shares);
        let holes = holes.into_iter().collect::<Result<Vec<_>, _>>()?;
        let front = Self { hasher, len, seeds, holes: Holes::new(holes.into_iter().flatten())? };

        // Equal keys want one slot under every seed, so all of them are bumped.
        let bumped = front.bumped(keys)?;
        match (Keys { len: bumped.len(), get: |number: usize| &keys[bumped[number]] }).build(seed) {
            Err(BuildError::Duplicate { first, second }) => {
                Err(BuildError::Duplicate { first: bumped[first], second: bumped[second] })
            }
            function => Ok((front, function?)),
        }
    }

    /// The positions of the keys that are bumped, in order.
    fn bumped<K: Key>(&self, keys: &[K]) -> Result<Vec<usize>, CapacityError> {
        let found = parallel::map(parallel::parts(keys.len()), |positions| {
            let mut bumped = Vec::new();
            for position in positions {
                if self.slot(self.hasher.hash(&keys[position]).place).is_none() {
                    try_push(&mut bumped, position)?;
                }
            }
            Ok(bumped)
        });
        Ok(found.into_iter().collect::<Result<Vec<_>, CapacityError>>()?.concat())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        StableHash::KEY_BYTES + self.seeds.len() + self.holes.heap_bytes()
    }

    #[inline(always)]
    fn bucket(&self, hash: u64) -> usize {
        scale(hash, self.seeds.len() as u64) as usize
    }

    #[inline(always)]
    fn slot(&self, hash: u64) -> Option<usize> {
        let seed = self.seeds[self.bucket(hash)];
        (seed != BUMPED).then(|| slice_start(hash, self.len) + offset(hash, seed.into()))
    }

    #[cold]
    #[inline(never)]
    fn hole(&self, key: &(impl Key + ?Sized), function: &Function) -> usize {
        self.holes.get(function.index(key)) as usize
    }

    #[inline(always)]
    pub(super) fn index(&self, key: &(impl Key + ?Sized), function: &Function) -> usize {
        self.slot(self.hasher.hash(key).place).unwrap_or_else(|| self.hole(key, function))
    }

    /// As [`Function::index_window`].
    #[inline]
    pub(super) fn index_window<K: Key>(
        &self,
        keys: impl Iterator<Item = K>,
        function: &Function,
        indices: &mut [usize; BATCH],
    ) -> usize {
        let (mut pending, mut len) = ([const { None }; BATCH], 0);
        for (pending, key) in pending.iter_mut().zip(keys) {
            let hash = self.hasher.hash(&key).place;
            prefetch_close(&self.seeds, self.bucket(hash));
            *pending = Some((hash, key));
            len += 1;
        }
        for (index, (hash, key)) in indices.iter_mut().zip(pending.iter().flatten()) {
            *index = self.slot(*hash).unwrap_or_else(|| self.hole(key, function));
        }
        len
    }
}

#[cfg(test)]
mod tests {
    use super::slices::SLICE;
    use super::*;
    use crate::perfect::key::Rigged;
    use crate::perfect::layout::Hash;

    /// How many keys were bumped.
    fn build(len: u64, rig: fn(u64, u64, Hash) -> Hash) -> usize {
        let keys: Vec<_> = (0..len).map(|key| Rigged(key, rig)).collect();
        let (front, function) = Front::build(&keys, 100).unwrap();
        let mut indices: Vec<_> = keys.iter().map(|key| front.index(key, &function)).collect();
        indices.sort_unstable();
        assert!(indices.into_iter().eq(0..keys.len()));
        assert!((0..3000u64).all(|absent| front.index(&!absent, &function) < keys.len()));
        function.len
    }

    #[test]
    fn hashes_that_were_made_for_the_seed_cost_only_space() {
        fn rigged(seed: u64, hash: Hash, place: u64) -> Hash {
            if seed == 99 { Hash { place, slot: place } } else { hash }
        }
        for len in [SLICE as u64, 1500, 600_000] {
            assert!(build(len, |_, _, hash| hash) < 500 + len as usize / 30);
            assert_eq!(build(len, |seed, _, hash| rigged(seed, hash, 0)), len as usize);
            assert_eq!(build(len, |seed, key, hash| rigged(seed, hash, !key)), len as usize);
            assert!(build(len, |seed, _, hash| rigged(seed, hash, hash.place / 2)) > 0);
            assert!(build(len, |seed, _, hash| rigged(seed, hash, hash.place >> 40 << 40)) > 0);
        }
    }
}
