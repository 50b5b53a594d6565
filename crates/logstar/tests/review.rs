//! Paths, figures of clusters and comparisons, against slow and plain models.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use logstar::graph::{Census, Comparison, Interner, Order, compare_ids, spanning_forest};
use rand::prelude::*;

type Edge = (u32, u32, u32);

fn random_edges(rng: &mut StdRng) -> (u32, Vec<Edge>) {
    let n = rng.random_range(1..150);
    let len = rng.random_range(0..2 * n);
    (
        n,
        (0..len)
            .map(|_| (rng.random_range(0..n), rng.random_range(0..n), rng.random_range(0..5)))
            .collect(),
    )
}

fn walk(forest: &[Edge], before: u32, from: u32, to: u32) -> Option<Vec<Edge>> {
    if from == to {
        return Some(Vec::new());
    }
    let mut on = forest
        .iter()
        .flat_map(|&(a, b, w)| [(a, b, w), (b, a, w)])
        .filter(|it| it.0 == from && it.1 != before);
    on.find_map(|edge| Some([vec![edge], walk(forest, from, edge.1, to)?].concat()))
}

#[test]
fn a_path_is_the_one_that_a_search_finds() {
    let rng = &mut StdRng::seed_from_u64(1);
    for _ in 0..1000 {
        let (n, edges) = random_edges(rng);
        let forest = spanning_forest(n as usize, &edges, Order::Heaviest).unwrap();
        let [from, to] = [(); 2].map(|()| rng.random_range(0..n));
        assert_eq!(forest.path(from, to).unwrap(), walk(forest.edges(), from, from, to));
    }
}

#[test]
fn a_chain_and_a_star_of_a_million_take_no_stack_and_no_square() {
    const N: u32 = 1_000_000;
    let chain = Vec::from_iter((1..N).map(|v| (v - 1, v, v % 7)));
    let path = spanning_forest(N as usize, &chain, Order::Heaviest)
        .unwrap()
        .path(N - 9, 0)
        .unwrap()
        .unwrap();
    assert!(path.into_iter().eq((1..=N - 9).rev().map(|v| (v, v - 1, v % 7))));
    let star = Vec::from_iter((1..N).map(|v| (0, v, v)));
    assert_eq!(
        spanning_forest(N as usize, &star, Order::Heaviest).unwrap().path(5, 7),
        Ok(Some(vec![(5, 0, 5), (0, 7, 7)]))
    );
    let all = Comparison::new((0..N).map(|id| (Some(0), Some(id % 2)))).unwrap();
    assert_eq!((all.split, all.precision, all.ari), (1, 1.0, 0.0));
}

#[test]
fn a_census_counts_what_each_cluster_has() {
    let rng = &mut StdRng::seed_from_u64(2);
    for _ in 0..300 {
        let ((n, edges), mut ids) = (random_edges(rng), Interner::new());
        let names = Vec::from_iter(
            (0..n).map(|v| format!("{}{}", ["", "x"][v as usize % 2], v * 37 % 151)),
        );
        ids.intern_all(&names, &mut Vec::new()).unwrap();
        let (forest, mut census) =
            (spanning_forest(n as usize, &edges, Order::Heaviest).unwrap(), Census::default());
        for edges in edges.chunks(40) {
            census.add_links(&Vec::from_iter(edges.iter().map(|edge| (edge.0, edge.1)))).unwrap();
        }
        let by_id = |a: &u32, b: &u32| {
            compare_ids(names[*a as usize].as_bytes(), names[*b as usize].as_bytes())
        };
        let mut expected = Vec::from_iter(forest.clusters_at(0).sets().iter().map(|set| {
            let is_own = |edge: &&Edge| set.contains(&edge.0);
            let name = set.iter().copied().min_by(by_id).unwrap();
            (
                name,
                set.len(),
                edges.iter().filter(is_own).count() as u64,
                forest.edges().iter().rfind(is_own).copied(),
            )
        }));
        expected.sort_by(|a, b| by_id(&a.0, &b.0));
        expected.sort_by_key(|cluster| Reverse(cluster.1));
        let (_, found) = census.finish(ids.into_ids(), &forest).unwrap();
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| (it.name, it.size, it.links, it.weakest))),
            expected
        );
    }
}

#[test]
fn a_comparison_is_what_looking_at_every_pair_gives() {
    let rng = &mut StdRng::seed_from_u64(3);
    for _ in 0..3000 {
        let (len, range) = (rng.random_range(0..14), rng.random_range(1..9));
        let name = |rng: &mut StdRng| rng.random_bool(0.9).then(|| rng.random_range(0..range));
        let ids = Vec::from_iter((0..len).map(|_| {
            let old = name(rng);
            (old, if rng.random_bool(0.6) { old } else { name(rng) })
        }));
        let found = Comparison::new(ids.iter().copied()).unwrap();

        let mut moves = BTreeMap::<_, usize>::new();
        for &(old, new) in &ids {
            if old != new || old.is_some() && ids.iter().any(|id| (id.0 == old) != (id.1 == old)) {
                *moves.entry([old, new].map(|name| (name.is_none(), name))).or_default() += 1;
            }
        }
        assert!(
            found
                .moves
                .iter()
                .map(|it| (it.old, it.new, it.ids))
                .eq(moves.iter().map(|([old, new], &ids)| (old.1, new.1, ids)))
        );

        let both = Vec::from_iter(ids.iter().filter_map(|id| Some([id.0?, id.1?])));
        let cells = BTreeSet::from_iter(both.iter().copied());
        let ways = |side: usize, name| cells.iter().filter(|cell| cell[side] == name).count();
        let branching = |side| (0..range).filter(|&name| ways(side, name) > 1).count();
        let renamed =
            cells.iter().filter(|&&[old, new]| old != new && ways(0, old) + ways(1, new) == 2);
        let only = |is_new| {
            ids.iter().filter(|id| (id.0.is_none(), id.1.is_some()) == (is_new, is_new)).count()
        };
        assert_eq!(
            [found.added, found.removed, found.merged, found.split, found.renamed],
            [only(true), only(false), branching(1), branching(0), renamed.count()]
        );

        let pairs = |old: bool, new: bool| {
            let all = (0..both.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            all.filter(|&(a, b)| [0, 1].map(|side| both[a][side] == both[b][side]) == [old, new])
                .count() as f64
        };
        let [tp, fp, lost, tn] =
            [pairs(true, true), pairs(false, true), pairs(true, false), pairs(false, false)];
        let ratio = |part: f64, whole: f64| if whole == 0.0 { 1.0 } else { part / whole };
        let cubed = |side: usize| {
            let share = |id: &[u32; 2]| {
                let count =
                    |test: &dyn Fn(&&[u32; 2]) -> bool| both.iter().filter(test).count() as f64;
                count(&|other| *other == id) / count(&|other| other[side] == id[side])
            };
            ratio(both.iter().map(share).sum(), both.len() as f64)
        };
        let mean = |a: f64, b: f64| if a + b == 0.0 { 0.0 } else { 2.0 * a * b / (a + b) };
        let (precision, recall) = (ratio(tp, tp + fp), ratio(tp, tp + lost));
        let ari =
            ratio(2.0 * (tp * tn - lost * fp), (tp + lost) * (lost + tn) + (tp + fp) * (fp + tn));
        let expected = [precision, recall, mean(precision, recall), mean(cubed(0), cubed(1)), ari];
        let scores = [found.precision, found.recall, found.f1, found.bcubed_f1, found.ari];
        assert!(scores.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{ids:?}");
    }
}

#[test]
fn many_ids_are_found_as_one_is() {
    let (mut ids, mut found) = (Interner::new(), Vec::new());
    let id = |i: usize| format!("{}{}", &"x"[..i % 2], i / 3 % 700);
    ids.intern_all((0..999).map(id), &mut Vec::new()).unwrap();
    ids.get_all((0..9000).map(id), &mut found).unwrap();
    assert!(found.contains(&None) && found.into_iter().eq((0..9000).map(|i| ids.get(id(i)))));
}
