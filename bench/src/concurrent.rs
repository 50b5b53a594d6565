//! Sorted maps that two threads share.

use std::collections::BTreeMap;
use std::sync::RwLock;
use std::thread;

use logstar::ConcurrentSkipMap;
use rand::prelude::*;
use scc::{Guard, TreeIndex};

use crate::memory::bytes_each;
use crate::table::Table;

const LEN: usize = 1_000_000;
const THREADS: usize = 2;
const NAMES: [&str; 4] =
    ["`ConcurrentSkipMap`", "crossbeam-skiplist", "`RwLock<BTreeMap>`", "scc's `TreeIndex`"];

trait Key: Ord + Clone + Send + Sync + 'static {}
impl<K: Ord + Clone + Send + Sync + 'static> Key for K {}

trait Subject<K>: Default + Sync {
    fn put(&self, key: K);
    fn take(&self, key: &K) -> bool;
    fn find(&self, key: &K) -> Option<u64>;
    /// The sum of so many values from `key` on.
    fn sum(&self, key: &K, count: usize) -> u64;
}

impl<K: Key> Subject<K> for ConcurrentSkipMap<K, u64> {
    fn put(&self, key: K) {
        self.insert(key, 1);
    }

    fn take(&self, key: &K) -> bool {
        self.remove(key).is_some()
    }

    fn find(&self, key: &K) -> Option<u64> {
        self.get(key)
    }

    fn sum(&self, key: &K, count: usize) -> u64 {
        self.range::<K, _>(key..).take(count).map(|entry| entry.1).sum()
    }
}

impl<K: Key> Subject<K> for crossbeam_skiplist::SkipMap<K, u64> {
    fn put(&self, key: K) {
        self.insert(key, 1);
    }

    fn take(&self, key: &K) -> bool {
        self.remove(key).is_some()
    }

    fn find(&self, key: &K) -> Option<u64> {
        self.get(key).map(|entry| *entry.value())
    }

    fn sum(&self, key: &K, count: usize) -> u64 {
        self.range::<K, _>(key..).take(count).map(|entry| *entry.value()).sum()
    }
}

impl<K: Key> Subject<K> for RwLock<BTreeMap<K, u64>> {
    fn put(&self, key: K) {
        self.write().unwrap().insert(key, 1);
    }

    fn take(&self, key: &K) -> bool {
        self.write().unwrap().remove(key).is_some()
    }

    fn find(&self, key: &K) -> Option<u64> {
        self.read().unwrap().get(key).copied()
    }

    fn sum(&self, key: &K, count: usize) -> u64 {
        self.read().unwrap().range::<K, _>(key..).take(count).map(|entry| entry.1).sum()
    }
}

impl<K: Key> Subject<K> for TreeIndex<K, u64> {
    fn put(&self, key: K) {
        _ = self.insert_sync(key, 1);
    }

    fn take(&self, key: &K) -> bool {
        self.remove_sync(key)
    }

    fn find(&self, key: &K) -> Option<u64> {
        self.peek_with(key, |_, &value| value)
    }

    fn sum(&self, key: &K, count: usize) -> u64 {
        self.range::<K, _>(key.., &Guard::new()).take(count).map(|entry| entry.1).sum()
    }
}

/// The threads take the keys in turns, so that ascending ones meet.
fn shared<K: Sync>(keys: &[K], work: impl Fn(usize, &K) -> u64 + Sync) -> u64 {
    let share = |first| {
        keys.iter()
            .skip(first)
            .step_by(THREADS)
            .enumerate()
            .map(|(step, key)| work(step, key))
            .sum::<u64>()
    };
    thread::scope(|scope| {
        let threads = Vec::from_iter((0..THREADS).map(|first| scope.spawn(move || share(first))));
        threads.into_iter().map(|thread| thread.join().unwrap()).sum()
    })
}

#[derive(Clone, Copy)]
enum Job {
    /// Into a new map. The old one is kept, so that dropping it is not timed.
    Fill,
    LookUp,
    /// Each tenth key is removed or else put back.
    Mix,
    Sum(usize),
}

fn work<K: Key, M: Subject<K>>(maps: &mut Vec<M>, job: Job, keys: &[K]) -> u64 {
    maps.extend(matches!(job, Job::Fill).then(M::default));
    let map = maps.last().unwrap();
    match job {
        Job::Fill => shared(keys, |_, key| {
            map.put(key.clone());
            1
        }),
        Job::LookUp => shared(keys, |_, key| map.find(key).unwrap_or(0)),
        Job::Mix => shared(keys, |step, key| {
            if step % 10 != 0 {
                std::hint::black_box(map.find(key));
            } else if !map.take(key) {
                map.put(key.clone());
            }
            1
        }),
        Job::Sum(count) => shared(keys, |_, key| map.sum(key, count)),
    }
}

type Maps<K> = (
    Vec<ConcurrentSkipMap<K, u64>>,
    Vec<crossbeam_skiplist::SkipMap<K, u64>>,
    Vec<RwLock<BTreeMap<K, u64>>>,
    Vec<TreeIndex<K, u64>>,
);

fn compare<K: Key>(title: &str, key: impl Fn(u64) -> K) {
    let columns = [&[title], &NAMES[..]].concat();
    let table = Table::new("Two threads, ns of wall time an operation", &columns, 4);
    let mut rng = StdRng::seed_from_u64(1);
    let numbers: Vec<u64> = (0..LEN).map(|_| rng.random()).collect();
    let keys: Vec<K> = numbers.iter().map(|&number| key(number)).collect();
    let hits: Vec<K> = (0..LEN).map(|_| key(*numbers.choose(&mut rng).unwrap())).collect();
    let mut ascending = keys.clone();
    ascending.sort();

    let mut maps = Maps::default();
    let mut row = |label, operations, job, keys: &[K]| {
        let (a, b, c, d) = &mut maps;
        table.row(
            label,
            operations,
            &mut [
                &mut || work(a, job, keys),
                &mut || work(b, job, keys),
                &mut || work(c, job, keys),
                &mut || work(d, job, keys),
            ],
        );
    };
    row("insert, ascending", LEN, Job::Fill, &ascending);
    row("insert, random", LEN, Job::Fill, &keys);
    row("lookup", LEN, Job::LookUp, &hits);
    row("scan, an entry", THREADS * LEN, Job::Sum(LEN), &ascending[..THREADS]);
    row("range of 10", LEN / 5, Job::Sum(10), &hits[..LEN / 5]);
    row("9 lookups to 1 change", LEN, Job::Mix, &hits);
}

pub(crate) fn memory() {
    let columns = [&["Entries"], &NAMES[..]].concat();
    Table::new("Shared maps from u64 to u64, resident bytes an entry", &columns, 1);
    let keys: Vec<u64> = StdRng::seed_from_u64(1).random_iter().take(LEN).collect();
    let (mut a, mut b, mut c, mut d) = Maps::default();
    let cells = [
        bytes_each(|| work(&mut a, Job::Fill, &keys)),
        bytes_each(|| work(&mut b, Job::Fill, &keys)),
        bytes_each(|| work(&mut c, Job::Fill, &keys)),
        bytes_each(|| work(&mut d, Job::Fill, &keys)),
    ];
    println!("| 1M, random | {} |", cells.join(" | "));
}

pub(crate) fn run() {
    compare("1M `u64`", |number| number);
    compare("1M byte strings", |number| format!("doc-{number}").into_bytes());
}
