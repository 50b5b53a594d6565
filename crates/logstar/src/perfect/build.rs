//! From keys to a [`Function`]: hash them into parts, and give each part to [`pilots`].
//!
//! That search is cut off after linear work. If any part fails, the keys are searched for
//! duplicates, and another seed is tried. After a few seeds, such parts go to the [`fallback`]
//! instead, which only two keys with one hash can defeat. `docs/perfect-hashing.md` has the proof.

use super::function::Function;
use super::hasher::KeyHasher;
use super::key::integers_like;
use super::layout::{Part, SLOT_BITS, Shape};
use super::repeats::Keys;
use super::shares::Shares;
use super::{BuildError, Key, fallback, pilots};
use crate::memory::HeapVec;
use crate::random::{self, Rng};
use crate::{CapacityError, parallel};

/// Seeds that must do without the fallback, which takes a hundred times the space.
const SMALL_SEEDS: usize = 3;
/// Seeds that follow from the caller's. Later ones are random, so that keys which were
/// made to defeat these cost only repeatability.
const REPEATABLE_SEEDS: usize = 8;
/// Only keys that hash alike under every seed outlast so many.
const MOST_SEEDS: usize = 136;

/// The first function that `attempt` makes of a seed and its number.
fn try_seeds<T, E>(
    first: u64,
    mut attempt: impl FnMut(usize, u64) -> Result<Option<T>, E>,
) -> Result<T, E> {
    let repeatable = (0..REPEATABLE_SEEDS as u64).map(|step| first.wrapping_add(step));
    let seeds = repeatable.chain(std::iter::repeat_with(|| random::draw(Rng::next_u64)));
    seeds.enumerate().find_map(|(number, seed)| attempt(number, seed).transpose()).expect("endless")
}

/// A part, and its stretch of the remap table.
struct Built {
    len: usize,
    part: Part,
    remap: Vec<u16>,
}

impl<K: Key, F: Fn(usize) -> K + Sync> Keys<F> {
    pub(super) fn build(&self, seed: u64) -> Result<Function, BuildError> {
        let integers = integers_like((self.len > 0).then(|| (self.get)(0)));
        try_seeds(seed, |number, seed| {
            if number == MOST_SEEDS {
                return Err(BuildError::SeedsExhausted);
            }
            let wide = self.len >= KeyHasher::WIDE_FROM || number >= REPEATABLE_SEEDS;
            let function =
                self.attempt(KeyHasher::new(seed, wide, integers), number >= SMALL_SEEDS)?;
            if function.is_none()
                && number == 0
                && let Some((first, second)) = self.first_repeat()?
            {
                return Err(BuildError::Duplicate { first, second });
            }
            Ok(function)
        })
    }

    fn attempt(
        &self,
        hasher: KeyHasher,
        may_fall_back: bool,
    ) -> Result<Option<Function>, CapacityError> {
        let shape = Shape::for_keys(self.len);
        // An entry is a key's bucket, above the bits of its hash that pick its slot.
        let shares = Shares::new(self.len, shape.parts as usize, |position| {
            let hash = hasher.hash(&(self.get)(position));
            let (part, bucket) = shape.locate(hash);
            (part, (bucket as u64) << SLOT_BITS | (hash.slot % (1 << SLOT_BITS)))
        })?;
        let mut pilots = HeapVec::filled((shape.parts * shape.buckets) as usize, 0)?;
        let jobs = pilots.chunks_mut(shape.buckets as usize).enumerate().collect();
        let mut built = parallel::map(jobs, |(part, pilots)| {
            let (part, remap) = pilots::find(shares.entries(part), pilots)?;
            Some(Built { len: part.keys.into(), part, remap })
        });
        drop(shares);
        if may_fall_back && built.iter().any(Option::is_none) {
            self.fall_back(&hasher, shape, &mut built)?;
        }

        let (mut parts, mut remap, mut placed) = (Vec::new(), Vec::new(), 0);
        for built in built {
            let Some(built) = built else { return Ok(None) };
            // An absent key may come to an empty part, even after the last key.
            let first_index = placed.min(self.len.saturating_sub(1)) as u64;
            parts.push(Part { first_index, first_remap: remap.len() as u64, ..built.part });
            placed += built.len;
            remap.extend(built.remap);
        }
        let (len, parts, remap) = (self.len, parts.into(), remap.into());
        Ok(Some(Function { hasher, shape, len, parts, pilots, remap }))
    }

    /// Builds the parts that are missing, but for any in which two keys have one hash.
    #[cold]
    fn fall_back(
        &self,
        hasher: &KeyHasher,
        shape: Shape,
        parts: &mut [Option<Built>],
    ) -> Result<(), CapacityError> {
        // An entry has only some of the bits.
        let mut hashes = vec![HeapVec::new(); parts.len()];
        for hash in (0..self.len).map(|position| hasher.hash(&(self.get)(position))) {
            let (part, _) = shape.locate(hash);
            if parts[part].is_none() {
                hashes[part].push(hash.slot)?;
            }
        }
        for (part, hashes) in parts.iter_mut().zip(hashes).filter(|(part, _)| part.is_none()) {
            *part = fall_back(&hashes, hasher.stable.seed())?;
        }
        Ok(())
    }
}

fn fall_back(hashes: &[u64], seed: u64) -> Result<Option<Built>, CapacityError> {
    let len = hashes.len();
    if (Keys { len, get: |position: usize| hashes[position] }).first_repeat()?.is_some() {
        return Ok(None);
    }
    let words = try_seeds(seed, |_, seed| fallback::draw(hashes, seed))?;
    let quarters = |&word: &u64| [0, 16, 32, 48].map(|shift| (word >> shift) as u16);
    Ok(Some(Built { len, part: Part::FALLBACK, remap: words.iter().flat_map(quarters).collect() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::perfect::Mphf;
    use crate::perfect::hasher::Integers;
    use crate::perfect::key::Rigged;
    use crate::perfect::layout::Hash;

    fn assert_bijection<K: Key>(mphf: &Mphf, keys: &[K]) {
        let mut indices: Vec<_> = mphf.index_batch(keys).collect();
        assert!(keys.iter().map(|key| mphf.index(key)).eq(indices.iter().copied()));
        indices.sort_unstable();
        assert!(indices.into_iter().eq(0..keys.len()));
        assert!((0..3000u64).all(|absent| mphf.index(&!absent) < keys.len()));
    }

    /// The seed that served, from 100, and how many parts fell back.
    fn build(len: u64, rig: fn(u64, u64, Hash) -> Hash) -> (u64, usize) {
        let mut keys: Vec<_> = (0..len).map(|key| Rigged(key, rig)).collect();
        let mphf = Mphf::build_with_seed(&keys, 100).unwrap();
        assert_bijection(&mphf, &keys);
        let seed = mphf.function.hasher.stable.seed();
        keys.reverse();
        let again = Mphf::build_with_seed(&keys, 100).unwrap();
        assert!(mphf.function.hasher.wide || mphf.index_batch(&keys).eq(again.index_batch(&keys)));
        (seed, mphf.function.parts.iter().filter(|part| part.is_fallback()).count())
    }

    #[test]
    fn wide_hashes_give_a_bijection_too() {
        fn check<K: Key>(keys: &[K]) {
            let all = Keys { len: keys.len(), get: |position: usize| &keys[position] };
            let hasher = KeyHasher::new(1, true, Integers::Narrow);
            assert!(keys.iter().map(|key| hasher.hash(key)).all(|hash| hash.place != hash.slot));
            let function = all.attempt(hasher, false).unwrap().unwrap();
            assert_bijection(&Mphf { front: None, function }, keys);
        }
        check(&Vec::from_iter((0..50_000).map(|i| format!("word {i}"))));
        check(&Vec::from_iter(0..50_000u64));
    }

    #[test]
    fn keys_in_order_of_their_parts_and_an_empty_last_part_change_nothing() {
        let (hasher, shape) =
            (KeyHasher::new(5, false, Integers::Narrow), Shape::for_keys(800_001));
        let part = |key: &u64| shape.locate(hasher.hash(key)).0;
        let mut keys: Vec<u64> = (0..).filter(|key| part(key) < 20).take(800_001).collect();
        keys.sort_by_key(part);
        let mphf = Mphf::build_with_seed(&keys, 5).unwrap();
        assert_eq!((mphf.function.hasher.stable.seed(), mphf.function.parts[20].keys), (5, 0));
        assert_bijection(&mphf, &keys);
    }

    #[test]
    fn hashes_that_collide_or_crowd_under_one_seed_cost_only_that_seed() {
        let twins = |seed, key, hash| {
            if seed == 100 && key < 2 { Hash { place: 0, slot: 0 } } else { hash }
        };
        assert_eq!(build(1000, twins), (101, 0));
        let crowd =
            |seed, _, hash: Hash| Hash { place: hash.place >> u32::from(seed == 100), ..hash };
        assert_eq!(build(39_000, crowd), (101, 0));
    }

    #[test]
    fn a_part_that_defeats_every_seed_falls_back_and_the_others_stay_small() {
        // Equal in the bits that pilots use.
        let twins = |_, key, hash| if key < 2 { Hash { place: !0, slot: key << 48 } } else { hash };
        let one_bucket = |_, key, _| Hash { place: 0, slot: key };
        let one_part = |_, _, hash: Hash| Hash { place: hash.place / 3, ..hash };
        for len in (2..40).chain([100_000]) {
            assert_eq!(build(len, twins), (103, 1));
        }
        assert_eq!([build(30_000, one_bucket), build(100_000, one_part)], [(103, 1); 2]);
    }

    #[test]
    fn hashes_that_collide_under_every_repeatable_seed_get_a_random_one() {
        let twins = |seed, key, hash| {
            if (100..108).contains(&seed) && key < 2 { Hash { place: 0, slot: 0 } } else { hash }
        };
        let (seed, fallbacks) = build(1000, twins);
        assert!(!(100..200).contains(&seed) && fallbacks == 0);
    }
}
