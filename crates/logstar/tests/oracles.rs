//! Each tuned structure against its textbook form.

use logstar::freivalds::{self, Matrix};
use logstar::hash::family::{CarterWegman, Coins, Family};
use logstar::perfect::PerfectMap;
use logstar::textbook::{self, Chaining, Cuckoo, DisjointSets, Fks, Rule, SkipList};
use logstar::{ChainedSet, CuckooSet, SkipSet, UnionFind, graph};
use rand::prelude::*;

#[test]
fn six_sets_agree_on_every_insertion_removal_and_search() {
    for (seed, universe) in (0..).zip([1, 8, 8, 8, 30, 30, 30, 400].repeat(8)) {
        let (mut rng, family) = (StdRng::seed_from_u64(seed), CarterWegman::new(16).unwrap());
        let mut chaining = Chaining::new(family, family.draw(&mut Coins::with_seed(seed)));
        let (mut cuckoo, mut list) =
            (Cuckoo::new(universe, &mut Coins::with_seed(seed)), SkipList::default());
        let (mut chained, mut bucketed, mut sorted) =
            (ChainedSet::new(), CuckooSet::new(), SkipSet::with_seed(seed));
        for _ in 0..10 * universe {
            let key = (rng.random_range(0..universe) as u64) << 32;
            let (plain, tuned) = match rng.random_range(0..5) {
                0 => (
                    [chaining.remove(key).unwrap(), cuckoo.remove(key), list.remove(key)],
                    [chained.remove(&key), bucketed.remove(&key), sorted.remove(&key)],
                ),
                1 => (
                    [chaining.search(key).unwrap(), cuckoo.search(key), list.search(key)]
                        .map(|search| search.found),
                    [chained.contains(&key), bucketed.contains(&key), sorted.contains(&key)],
                ),
                _ => (
                    [
                        chaining.insert(key).unwrap(),
                        cuckoo.insert(key),
                        list.insert(key, || rng.random()),
                    ],
                    [chained.insert(key), bucketed.insert(key), sorted.insert(key)],
                ),
            };
            assert_eq!([plain, tuned], [[plain[0]; 3]; 2]);
        }
        assert!(list.iter().eq(sorted));
    }
}

#[test]
fn a_cuckoo_rehash_loses_no_key() {
    let rehashes = (0..2000).map(|seed| {
        let mut set = Cuckoo::new(8, &mut Coins::with_seed(seed));
        assert!((0..8).all(|key| set.insert(key)) && (0..8).all(|key| set.search(key).found));
        set.rehashes()
    });
    assert!(rehashes.sum::<u64>() > 0);
}

#[test]
fn both_perfect_tables_hold_just_their_keys() {
    for n in [0, 1, 2, 50, 3000] {
        let keys: Vec<u64> = (0..n).map(|i| i * i).collect();
        let plain = Fks::new(&keys.repeat(2), &mut Coins::with_seed(n));
        let tuned = PerfectMap::build(keys.iter().map(|&key| (key, ()))).unwrap();
        assert!(keys.iter().all(|&key| plain.contains(key)));
        assert!((0..9000).all(|key| plain.contains(key) == tuned.contains_key(&key)));
    }
}

#[test]
fn unions_and_forests_agree_under_every_rule() {
    let mut rng = StdRng::seed_from_u64(1);
    for n in [1, 5, 60, 900] {
        let edge = |_| (rng.random_range(0..n), rng.random_range(0..n), rng.random::<i8>());
        let (edges, n): (Vec<_>, _) = ((0..2 * n).map(edge).collect(), n as usize);
        for rule in [Rule::Naive, Rule::ByRank, Rule::ByRankWithCompression] {
            let (mut plain, mut tuned) = (DisjointSets::new(n, rule), UnionFind::new(n));
            assert!(
                edges
                    .iter()
                    .all(|&(a, b, _)| plain.union(a as usize, b as usize) == tuned.union(a, b))
            );
        }
        let forest = graph::spanning_forest(n, &edges, graph::Order::Lightest).unwrap();
        assert_eq!(forest.edge_indices(), textbook::kruskal(n, &edges).edge_indices);
    }
}

#[test]
fn both_product_checks_agree() {
    let (mut rng, mut equal) = (StdRng::seed_from_u64(1), 0);
    for seed in 0..1000 {
        let [a, b, c] =
            [(); 3].map(|()| [(); 2].map(|()| [(); 2].map(|()| i64::from(rng.random_ratio(1, 3)))));
        let plain = textbook::freivalds(&a, &b, &c, &[0, 1], 60, &mut Coins::with_seed(seed));
        let [a, b, c] =
            [&a, &b, &c].map(|rows| Matrix::row_major(rows.as_flattened(), [2, 2]).unwrap());
        assert_eq!(freivalds::verify(&a, &b, &c).unwrap().is_equal(), !plain.is_wrong);
        assert_eq!(plain.steps, 60 * 12);
        equal += usize::from(!plain.is_wrong);
    }
    assert!((50..500).contains(&equal));
}
