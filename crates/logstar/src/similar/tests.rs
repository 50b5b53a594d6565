//! Every result against a comparison of every pair. Here the waves, parts and blocks are tiny.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::prelude::*;

use super::*;
use crate::{UnionFind, parallel};

/// Copies of earlier sets with a few changes, among fresh and empty ones. Items may repeat.
fn corpus(rng: &mut StdRng) -> Vec<Vec<u128>> {
    let (items, longest) = *[(6, 5), (40, 14), (5000, 60)].choose(rng).unwrap();
    let mut all: Vec<Vec<u128>> = Vec::new();
    for _ in 0..rng.random_range(0..70) {
        let (mut set, more) = match all.choose(rng) {
            Some(earlier) if rng.random_bool(0.7) => (earlier.clone(), 3),
            _ => (Vec::new(), longest),
        };
        set.shuffle(rng);
        set.truncate(set.len().saturating_sub(rng.random_range(0..3)));
        set.extend((0..rng.random_range(0..more)).map(|_| rng.random_range(0..items) << 100));
        all.push(set);
    }
    all
}

fn check(seed: u64) {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    let rng = &mut StdRng::seed_from_u64(seed);
    let (lists, percent) =
        (corpus(rng), *[1, 30, 40, 50, 60, 75, 80, 90, 100].choose(rng).unwrap());
    let mut collector = SetCollector::with_seed(seed);
    if let Some(&bytes) = [0, 2000, 20_000].get(seed as usize % 6) {
        collector = collector
            .spilling(bytes, || tempfile::tempfile().inspect(|_| _ = FILES.fetch_add(1, Relaxed)));
    }
    parallel::map(lists.iter().zip(0..).collect(), |(list, number)| {
        collector.add(number, list.iter().copied()).unwrap()
    });
    let found = collector.finish(percent as f64 / 100.0).unwrap();
    assert!(seed < 30 || FILES.load(Relaxed) > 0);

    let sets = Vec::from_iter(lists.iter().map(BTreeSet::from_iter));
    let similarity = |a: u32, b: u32| {
        let (a, b) = (&sets[a as usize], &sets[b as usize]);
        let (both, either) = (a.intersection(b).count(), a.union(b).count());
        (both > 0 && 100 * both >= percent * either).then_some(both as f64 / either as f64)
    };
    let len = sets.len() as u32;
    let all = (0..len).flat_map(|a| (a + 1..len).map(move |b| (a, b)));
    let pairs = Vec::from_iter(all.filter_map(|(a, b)| Some((a, b, similarity(a, b)?))));
    let mut shares = vec![0.0];
    let watch = |share| {
        shares.push(share);
        Ok(())
    };
    assert_eq!(found.pairs(watch).unwrap(), pairs, "seed {seed}");
    assert!(shares.is_sorted() && shares.last() <= Some(&1.0));

    let split = rng.random_range(0..=len);
    let across = pairs.iter().copied().filter(|pair| pair.0 < split && split <= pair.1);
    assert_eq!(found.pairs_across(split, |_| Ok(())).unwrap(), Vec::from_iter(across));

    let mut components = UnionFind::new(sets.len());
    pairs.iter().for_each(|pair| _ = components.union(pair.0, pair.1));
    assert_eq!(found.components(|_| Ok(())).unwrap().labels(), components.labels(), "seed {seed}");

    let priority = |set: u32| set % (seed as u32 % 4 + 1);
    let (mut order, mut chosen, mut expected) =
        (Vec::from_iter(0..len), Vec::new(), Vec::from_iter(0..len));
    order.sort_by_key(|&set| (priority(set), Reverse(sets[set as usize].len()), !set));
    for set in order {
        let matches =
            chosen.iter().rev().filter_map(|&other| Some((similarity(set, other)?, other)));
        match matches.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, best)) => expected[set as usize] = best,
            None => chosen.push(set),
        }
    }
    assert_eq!(
        found.representatives(priority, |set| !set, |_| Ok(())).unwrap(),
        expected,
        "seed {seed}"
    );
}

#[test]
fn no_pair_is_missed_or_invented() {
    (0..600).for_each(check);
}

#[test]
#[cfg(feature = "rayon")]
fn nor_on_any_number_of_threads() {
    for threads in [1, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (0..100).for_each(check));
    }
}

#[test]
fn progress_can_end_the_work() {
    let collector = SetCollector::new();
    (0..9).for_each(|number| collector.add(number, 0..4).unwrap());
    let stopped =
        collector.finish(1.0).unwrap().pairs(|_| Err(std::io::ErrorKind::Interrupted.into()));
    assert_eq!(stopped.unwrap_err().kind(), std::io::ErrorKind::Interrupted);
}
