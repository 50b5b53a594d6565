//! The maps beside hashbrown's and std's, each with its default hasher.

use std::collections::HashMap;
use std::hash::Hash;
use std::time::Instant;

use logstar::hash::UniversalState;
use logstar::map::{self, Map};
use logstar::{ChainedMap, CuckooMap};
use rand::prelude::*;

use crate::memory::bytes_each;
use crate::table::{Table, short};

/// The loops to time. Each is a function of its own, as it would be in a program.
trait Subject<K> {
    /// Starts again from nothing, and inserts the keys one by one.
    fn fill(&mut self, keys: &[K]) -> u64;
    fn look_up(&self, keys: &[K]) -> u64;
    fn look_up_batch(&self, keys: &[K]) -> u64;
    /// Removes the keys, and inserts them again.
    fn churn(&mut self, keys: &[K]) -> u64;
    fn scan(&self) -> u64;
}

macro_rules! subject {
    ($map:ty, |$this:ident, $keys:ident| $batch:expr) => {
        impl<K: Hash + Eq + Clone> Subject<K> for $map {
            fn fill(&mut self, keys: &[K]) -> u64 {
                *self = Self::default();
                keys.iter().zip(0..).for_each(|(key, value)| _ = self.insert(key.clone(), value));
                self.len() as u64
            }

            fn look_up(&self, keys: &[K]) -> u64 {
                keys.iter().filter_map(|key| self.get(key)).sum()
            }

            fn look_up_batch(&self, $keys: &[K]) -> u64 {
                let $this = self;
                $batch
            }

            fn churn(&mut self, keys: &[K]) -> u64 {
                let removed: Vec<_> =
                    keys.iter().filter_map(|key| self.remove_entry(key)).collect();
                removed
                    .into_iter()
                    .map(|(key, value)| self.insert(key, value).unwrap_or(value))
                    .sum()
            }

            fn scan(&self) -> u64 {
                self.values().sum()
            }
        }
    };
}

subject!(CuckooMap<K, u64>, |map, keys| map.get_batch(keys).flatten().sum());
subject!(ChainedMap<K, u64>, |map, keys| map.get_batch(keys).flatten().sum());
subject!(hashbrown::HashMap<K, u64>, |map, keys| map.look_up(keys));
subject!(HashMap<K, u64>, |map, keys| map.look_up(keys));

/// A table for maps of `len` keys, each of which `key` makes from a random number.
fn compare<K: Hash + Eq + Clone>(title: &str, len: usize, rounds: usize, key: impl Fn(u64) -> K) {
    let columns = [title, "`CuckooMap`", "`ChainedMap`", "hashbrown", "std"];
    let table = Table::new("Maps to u64, ns an operation", &columns, rounds);
    let mut rng = StdRng::seed_from_u64(1);
    let numbers: Vec<u64> = (0..len).map(|_| rng.random()).collect();
    let keys: Vec<K> = numbers.iter().map(|&number| key(number)).collect();
    // So many that the branch predictor cannot learn their outcomes.
    let queries = (len / 5).max(100_000);
    let hits: Vec<K> = (0..queries).map(|_| key(*numbers.choose(&mut rng).unwrap())).collect();
    let misses: Vec<K> = (0..queries).map(|_| key(rng.random())).collect();

    let mut maps = (CuckooMap::new(), ChainedMap::new(), hashbrown::HashMap::new(), HashMap::new());
    let mut row = |label, operations, work: &dyn Fn(&mut dyn Subject<K>) -> u64| {
        let (a, b, c, d) = &mut maps;
        table.row(
            label,
            operations,
            &mut [&mut || work(a), &mut || work(b), &mut || work(c), &mut || work(d)],
        );
    };
    row("insert, growing", len, &|map| map.fill(&keys));
    row("hit", queries, &|map| map.look_up(&hits));
    row("miss", queries, &|map| map.look_up(&misses));
    row("hit, in a batch where there is one", queries, &|map| map.look_up_batch(&hits));
    row("miss, in a batch where there is one", queries, &|map| map.look_up_batch(&misses));
    row("scan", len, &|map| map.scan());
    row("remove, then insert", len / 10, &|map| map.churn(&keys[..len / 10]));
}

pub(crate) fn memory() {
    fn bytes_per_entry(mut map: impl Subject<u64>, keys: &[u64]) -> String {
        bytes_each(|| map.fill(keys))
    }
    let columns = ["Entries", "`CuckooMap`", "`ChainedMap`", "hashbrown", "std"];
    Table::new("Maps from u64 to u64, resident bytes an entry", &columns, 1);
    for len in [10_000_000, 14_000_000] {
        let keys: Vec<u64> = (0..len as u64).collect();
        let cells = [
            bytes_per_entry(CuckooMap::new(), &keys),
            bytes_per_entry(ChainedMap::new(), &keys),
            bytes_per_entry(hashbrown::HashMap::new(), &keys),
            bytes_per_entry(HashMap::new(), &keys),
        ];
        println!("| {} | {} |", short(len), cells.join(" | "));
    }
}

/// 85% of the slots of 2^10 buckets, and 80% of hashbrown's.
const AT_85_PERCENT: usize = 15 * 1024 * 85 / 100;

pub(crate) fn small() {
    compare("10k `u64`", 10_000, 300, |number| number);
    compare("13k `u64`, 85% load", AT_85_PERCENT, 300, |number| number);
    compare("10k strings", 10_000, 60, |number| format!("doc-{number}"));
}

pub(crate) fn large() {
    compare("1M `u64`", 1_000_000, 9, |number| number);
    compare("9M `u64`", 9_000_000, 5, |number| number);
    compare("13M `u64`, 85% load", AT_85_PERCENT << 10, 3, |number| number);
    compare("2M strings", 2_000_000, 3, |number| format!("doc-{number}"));
}

/// The time to insert `keys`, find them, and miss as many others.
fn cost<T: map::Table<(u64, u64)>>(seed: u64, keys: &[u64], absent: &[u64]) -> f64 {
    let start = Instant::now();
    let mut map = Map::<_, _, _, T>::with_hasher(UniversalState::with_seed(seed));
    keys.iter().for_each(|&key| _ = map.insert(key, key));
    assert_eq!(keys.iter().chain(absent).filter(|key| map.contains_key(key)).count(), keys.len());
    start.elapsed().as_secs_f64()
}

/// The greatest ratio, over 100 seeds, of the cost of `keys` to that of random ones.
fn worst_ratio<T: map::Table<(u64, u64)>>(keys: impl Fn(u64) -> Vec<u64>, random: &[u64]) -> f64 {
    let ratio = |seed| {
        let keys = keys(seed);
        let time = |keys: &[u64]| cost::<T>(seed, &keys[..keys.len() / 2], &keys[keys.len() / 2..]);
        let best = |(a, b): (f64, f64), _| (a.min(time(&keys)), b.min(time(random)));
        let (hostile, plain) = (0..9).fold((f64::INFINITY, f64::INFINITY), best);
        hostile / plain
    };
    (0..100).map(ratio).fold(0.0, f64::max)
}

pub(crate) fn hostile() {
    /// Enough to fill a cuckoo table to 87%, which is nearly its capacity.
    const LEN: u64 = 26_700;
    let columns = ["Keys", "`CuckooMap`", "`ChainedMap`"];
    Table::new("Cost over that of random keys, worst of 100 seeds", &columns, 1);
    let mut rng = StdRng::seed_from_u64(1);
    let random: Vec<u64> = (0..2 * LEN).map(|_| rng.random()).collect();
    let row = |label: &str, cuckoo: &dyn Fn(u64) -> Vec<u64>, chained: &dyn Fn(u64) -> Vec<u64>| {
        let cuckoo = worst_ratio::<map::CuckooTable<_>>(cuckoo, &random);
        println!(
            "| {label} | {cuckoo:.2} | {:.2} |",
            worst_ratio::<map::ChainedTable<_>>(chained, &random)
        );
    };
    let pattern = |label, key: fn(u64) -> u64| {
        let keys = |_| (0..2 * LEN).map(key).collect();
        row(label, &keys, &keys);
    };
    pattern("sequential", |i| i);
    pattern("high bits only", |i| i << 48);
    pattern("stride 2^20", |i| i << 20);
    pattern("stride 1,000,003", |i| i * 1_000_003);
    pattern("dense cube", |i| (0..8).map(|digit| (i >> (2 * digit) & 3) << (8 * digit)).sum());

    fn in_iteration_order<T: map::Table<(u64, u64)>>(seed: u64, random: &[u64]) -> Vec<u64> {
        let (present, absent) = random.split_at(random.len() / 2);
        let mut source = Map::<_, _, _, T>::with_hasher(UniversalState::with_seed(seed));
        source.extend(present.iter().map(|&key| (key, key)));
        source.keys().chain(absent).copied().collect()
    }
    for (label, offset) in [("another map's order", 100), ("the same, with its hasher", 0)] {
        row(
            label,
            &|seed| in_iteration_order::<map::CuckooTable<_>>(seed + offset, &random),
            &|seed| in_iteration_order::<map::ChainedTable<_>>(seed + offset, &random),
        );
    }
}
