//! Comparisons, memory and stack.

use std::cell::Cell;
use std::cmp::Ordering;

use logstar::{SkipMap, SkipSet};
use rand::prelude::*;

use crate::counting::BYTES;

thread_local! {
    static COMPARISONS: Cell<u32> = const { Cell::new(0) };
}

#[test]
fn memory_follows_the_length_through_churn() {
    let (mut map, mut rng) = (SkipMap::with_seed(1), StdRng::seed_from_u64(1));
    let empty = BYTES.get();
    let per_entry = |len: usize| (BYTES.get() - empty) as usize / len;
    map.extend((0..20_000u64).map(|key| (key, key)));
    for key in 20_000..600_000 {
        map.remove_at(rng.random_range(0..map.len()));
        map.insert(if key % 2 == 0 { key } else { rng.random_range(0..key) }, key);
        assert!(per_entry(map.len()) < 36);
    }
    while map.len() > 200 {
        map.remove_at(rng.random_range(0..map.len()));
    }
    assert!(per_entry(200) < 48);
}

#[test]
fn ten_million_keys_are_built_and_dropped_on_a_small_stack() {
    let work = || SkipSet::from_sorted(0..10_000_000u32).len();
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), 10_000_000);
}

#[derive(Clone, PartialEq, Eq)]
struct Counted(u32);

impl Ord for Counted {
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Counted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[test]
fn a_sorted_build_compares_each_key_once_and_a_search_meets_its_bound() {
    let mut set = SkipSet::with_seed(1);
    set.extend((0..1 << 16).map(Counted));
    COMPARISONS.set(0);
    assert!((0..1 << 16).all(|key| set.contains(&Counted(key))));
    assert!(f64::from(COMPARISONS.take()) / 65536.0 < 1.6 * 16.0 + 9.0);

    assert_eq!(SkipSet::from_sorted(set).len(), 1 << 16);
    assert_eq!(COMPARISONS.take(), (1 << 16) - 1);
}
