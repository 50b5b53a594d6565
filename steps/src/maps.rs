//! Hashing, hash maps and perfect hashing.

use std::hash::{BuildHasher, Hash, Hasher};

use logstar::hash::{StableHash, UniversalState};
use logstar::map::{ChainedTable, CuckooTable, Map, Table};
use logstar::perfect::{Index, IndexBuilder, Key, KeyWriter, Mphf, OnDuplicate, PerfectMap};
use logstar::{CuckooMap, CuckooSet};

use crate::inputs::{ids, keys};
use crate::meter::Meter;

pub(crate) fn hashing(meter: &mut Meter) {
    let (n, state, stable) = (meter.n, UniversalState::new(), StableHash::with_seed(1));
    let (text, words) = (vec![0u8; n], vec![(0u8, 0u64); n]);
    meter.each("new state", 1, 0..n, |_| UniversalState::new());
    meter.each("seeded state", 1, 0..n as u64 / 64, UniversalState::with_seed);
    meter.steps("long string", n, || (state.hash_one(&text), stable.hash128(&text)));
    meter.steps("many calls", n, || state.hash_one(&words));
}

fn map<T: Table<(u64, u64)> + Clone>(meter: &mut Meter) {
    let n = meter.n;
    for all in keys(2 * n) {
        let (present, mut map) = (&all[..n], Map::<u64, u64, UniversalState, T>::new());
        meter.each("insert", 1, present, |&key| map.insert(key, key));
        meter.each("look up", 1, &all, |key| map.get(key).copied());
        meter.steps("look up a batch", n, || assert_eq!(map.get_batch(&all).flatten().count(), n));
        meter.each("remove one, insert another", 1, 0..n, |it| {
            (map.remove(&all[it]), map.insert(all[n + it], 0))
        });
        meter.steps("iterate", n, || map.values().sum::<u64>());
        let (mut copy, mut other) = meter.steps("clone", n, || (map.clone(), map.clone()));
        meter.steps("retain, drain, clear", n, || {
            (map.retain(|key, _| key % 3 == 0), copy.drain().count(), other.clear())
        });
        let mut roomy = Map::<u64, u64, UniversalState, T>::with_capacity(n);
        let capacity = roomy.capacity();
        meter.each("insert with room", 1, present, |&key| roomy.insert(key, key));
        assert_eq!(roomy.capacity(), capacity);
        meter.bytes("map", n, || {
            Map::<_, _, UniversalState, T>::from_iter(present.iter().map(|&key| (key, key)))
        });
    }
}

pub(crate) fn chained_map(meter: &mut Meter) {
    map::<ChainedTable<_>>(meter);
}

pub(crate) fn cuckoo_map(meter: &mut Meter) {
    map::<CuckooTable<_>>(meter);
}

/// Forty keys share each hash, which is more than two buckets hold under any salt.
pub(crate) fn bad_hasher(meter: &mut Meter) {
    #[derive(PartialEq, Eq)]
    struct Crowded(usize);

    impl Hash for Crowded {
        fn hash<H: Hasher>(&self, state: &mut H) {
            (self.0 / 40).hash(state);
        }
    }

    let (n, mut map) = (meter.n, CuckooMap::new());
    meter.each("insert", 1, 0..n, |key| map.insert(Crowded(key), ()));
    meter.each("look up", 1, 0..2 * n, |key| assert_eq!(map.contains_key(&Crowded(key)), key < n));
    meter.each("remove one, insert another", 1, 0..n, |key| {
        (map.remove(&Crowded(key)), map.insert(Crowded(n + key), ()))
    });
    meter.bytes("map", n, || CuckooSet::<_>::from_iter((0..n).map(Crowded)));
}

pub(crate) fn set_algebra(meter: &mut Meter) {
    let n = meter.n;
    let [a, b] = [0, n / 2].map(|first| CuckooSet::<_>::from_iter(first..first + n));
    meter.steps("of two sets", n, || (&a | &b, &a & &b, &a - &b, &a ^ &b, a.is_subset(&a)));
}

/// A list of so many words.
#[derive(PartialEq, Eq)]
struct LongKey(usize);

impl Key for LongKey {
    fn write_parts(&self, parts: &mut KeyWriter) {
        (0..self.0).fold(parts.write(&self.0), |parts, _| parts.write("abcdefgh"));
    }
}

pub(crate) fn mphf(meter: &mut Meter) {
    let n = meter.n;
    meter.steps("a key of many parts", n, || Mphf::build_with_seed(&[LongKey(n / 4)], 1).unwrap());
    for mut keys in keys(n) {
        let mphf = meter.steps("build", n, || Mphf::build_with_seed(&keys, 1).unwrap());
        meter.each("query", 1, &keys, |key| mphf.index(key));
        keys[n - 1] = keys[n / 2];
        meter.steps("find a duplicate", n, || Mphf::build_with_seed(&keys, 1).unwrap_err());
    }
    let entries = || ids(n)[3].clone().into_iter().zip(0u32..).map(|key| (key, ()));
    let (all, entries) = (Vec::from_iter(entries()), entries());
    let map = meter.steps("build a map", n, || PerfectMap::build_with_seed(entries, 1).unwrap());
    meter.each("look up", 1, &all, |(key, ())| assert!(map.contains_key(key)));
}

pub(crate) fn compact_mphf(meter: &mut Meter) {
    let [_, keys, ..] = keys(meter.n);
    let mphf =
        meter.steps("build", keys.len(), || Mphf::build_compact_with_seed(&keys, 1).unwrap());
    meter.steps("query", keys.len(), || mphf.index_batch(&keys).sum::<usize>());
}

pub(crate) fn fallback(meter: &mut Meter) {
    for hashes in keys(meter.n) {
        meter.each("draw", hashes.len(), 0..8, |seed| {
            logstar::bounds::fallback_draws(&hashes, seed..=seed)
        });
    }
}

pub(crate) fn index(meter: &mut Meter) {
    let (n, mut builder, mut bytes) = (meter.n, IndexBuilder::new(), Vec::new());
    let [.., keys, _, _] = ids(n);
    meter.each("push", 1, keys.iter().chain(&keys), |key| builder.push(key, key).unwrap());
    let prepared = meter.steps("prepare", n, || builder.prepare(OnDuplicate::First).unwrap());
    meter.steps("write", n, || prepared.write_to(&mut bytes).unwrap());
    meter.each("open", 1, 0..9, |_| Index::open(&bytes[..]).unwrap());
    let index = Index::open(&bytes[..]).unwrap();
    meter.each("get", 1, &keys, |key| assert!(index.get(key).unwrap().is_some()));
    meter.steps("check", n, || index.check().unwrap());
}
