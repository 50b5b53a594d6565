//! Each linkage against a slow, plain model in whole numbers.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use logstar::graph::{
    Agreement, Comparison, ForestError, Order, average_linkage, complete_linkage,
    representative_linkage, spanning_forest, succession,
};
use logstar::union_find::rules::{Distinct, MaxSize};
use logstar::union_find::{GuardedUnionFind, Outcome};
use rand::prelude::*;

type Edge = (u32, u32, f64);

/// Weights are tenths, which floats cannot add exactly, and few, so that many scores tie.
#[derive(Debug)]
struct Case {
    len: u32,
    edges: Vec<(u32, u32, i64)>,
    order: Order,
    max_size: Option<usize>,
    values: Option<Vec<Option<u32>>>,
    joined: Vec<(u32, u32)>,
}

impl Case {
    fn random(rng: &mut StdRng) -> Self {
        let (len, most) = (rng.random_range(1..16), *[1, 3, 10].choose(rng).unwrap());
        let (chance, is_plain) = (*[0.1, 0.3, 1.0].choose(rng).unwrap(), rng.random_bool(0.4));
        let mut edges = Vec::new();
        for (a, b) in (0..len).flat_map(|a| (0..len).map(move |b| (a, b))) {
            if rng.random_bool(if a < b { chance } else { chance / 3.0 }) {
                edges.push((a, b, rng.random_range(-1..=most)));
            }
        }
        edges.shuffle(rng);
        let value = |rng: &mut StdRng| Some(rng.random_range(0..9)).filter(|&it| it < 5);
        let pair = |rng: &mut StdRng| (rng.random_range(0..len), rng.random_range(0..len));
        Self {
            len,
            edges,
            order: if rng.random() { Order::Heaviest } else { Order::Lightest },
            max_size: (!is_plain && rng.random()).then(|| rng.random_range(1..6)),
            values: (!is_plain && rng.random()).then(|| (0..len).map(|_| value(rng)).collect()),
            joined: (0..if is_plain { 0 } else { rng.random_range(0..3) })
                .map(|_| pair(rng))
                .collect(),
        }
    }

    fn sets(&self) -> GuardedUnionFind<'static> {
        let mut sets = GuardedUnionFind::new(self.len as usize);
        self.max_size.inspect(|&most| sets.add_rule(MaxSize(most)));
        self.values.iter().for_each(|it| sets.add_rule(Distinct::new(it.clone()).unwrap()));
        self.joined.iter().for_each(|&(a, b)| _ = sets.union(a, b).unwrap());
        sets
    }

    fn floats(&self) -> Vec<Edge> {
        self.edges.iter().map(|&(a, b, weight)| (a, b, weight as f64 / 10.0)).collect()
    }

    fn signed(&self, weight: i64) -> i64 {
        if self.order == Order::Heaviest { weight } else { -weight }
    }

    fn strength(&self, a: u32, b: u32) -> Option<i64> {
        let between =
            self.edges.iter().filter(|it| a != b && [(a, b), (b, a)].contains(&(it.0, it.1)));
        between.map(|it| self.signed(it.2)).max()
    }

    fn allows(&self, members: &[u32]) -> bool {
        let values =
            Vec::from_iter(members.iter().filter_map(|&it| self.values.as_ref()?[it as usize]));
        self.max_size.is_none_or(|most| members.len() <= most)
            && BTreeSet::from_iter(&values).len() == values.len()
    }

    /// `score` gives a fraction, from the strength of each pair.
    fn agglomerate(
        &self,
        cut: i64,
        score: impl Fn(&[Option<i64>]) -> Option<(i64, i64)>,
    ) -> Vec<Vec<u32>> {
        let mut clusters = members(self.sets());
        loop {
            let mut best: Option<(i64, i64, usize, usize)> = None;
            for (i, j) in
                (0..clusters.len()).flat_map(|i| (i + 1..clusters.len()).map(move |j| (i, j)))
            {
                let (a, b) = (&clusters[i], &clusters[j]);
                let pairs = Vec::from_iter(
                    a.iter().flat_map(|&x| b.iter().map(move |&y| self.strength(x, y))),
                );
                if pairs.iter().any(Option::is_some)
                    && self.allows(&[&a[..], b].concat())
                    && let Some((sum, count)) = score(&pairs)
                    && sum >= self.signed(cut) * count
                    && best.is_none_or(|best| sum * best.1 > best.0 * count)
                {
                    best = Some((sum, count, i, j));
                }
            }
            let Some((.., i, j)) = best else { return clusters };
            let moved = clusters.remove(j);
            clusters[i].extend(moved);
            clusters[i].sort_unstable();
        }
    }
}

fn members(sets: GuardedUnionFind<'_>) -> Vec<Vec<u32>> {
    sets.into_union_find().sets().iter().map(Vec::from).collect()
}

type Told = Vec<(Edge, Outcome)>;

/// The sets that a linkage makes. The edges that it tells of must be true ones, explain the sets, and
/// not depend on the order of the edges.
fn run(
    case: &Case,
    linkage: impl Fn(
        &mut GuardedUnionFind<'_>,
        &mut [Edge],
        &mut dyn FnMut(Edge, Outcome) -> Result<(), ForestError>,
    ),
) -> Vec<Vec<u32>> {
    let [(sets, told), other] = [false, true].map(|is_reversed| {
        let (mut sets, mut edges, mut told) = (case.sets(), case.floats(), Told::new());
        is_reversed.then(|| edges.reverse());
        linkage(&mut sets, &mut edges, &mut |edge, outcome| {
            told.push((edge, outcome));
            Ok(())
        });
        (members(sets), told)
    });
    let mut again = case.sets();
    for &((a, b, weight), outcome) in &told {
        assert!(case.floats().contains(&(a, b, weight)));
        assert_eq!(case.strength(a, b), Some(case.signed((weight * 10.0).round() as i64)));
        assert!(outcome != Outcome::Needless && again.union(a, b).unwrap() == outcome);
    }
    assert!(members(again) == sets && (&sets, &told) == (&other.0, &other.1), "{case:?}");
    sets
}

#[test]
fn average_linkage_is_its_model() {
    let rng = &mut StdRng::seed_from_u64(1);
    for _ in 0..1500 {
        let (case, cut, missing) =
            (Case::random(rng), rng.random_range(-1..7), *[0, 0, 2, 10].choose(rng).unwrap());
        let found = run(&case, |sets, edges, each| {
            average_linkage(
                sets,
                edges,
                case.order,
                cut as f64 / 10.0,
                Some(missing as f64 / 10.0),
                each,
            )
            .unwrap()
        });
        let mean = |all: &[Option<i64>]| {
            Some((all.iter().map(|it| it.unwrap_or(case.signed(missing))).sum(), all.len() as i64))
        };
        assert_eq!(found, case.agglomerate(cut, mean), "cut {cut}, missing {missing}, {case:?}");
    }
}

#[test]
fn complete_linkage_is_its_model() {
    let rng = &mut StdRng::seed_from_u64(2);
    for _ in 0..1500 {
        let (case, cut) = (Case::random(rng), Some(rng.random_range(0..9)).filter(|&it| it < 5));
        let found = run(&case, |sets, edges, each| {
            complete_linkage(sets, edges, case.order, cut.map(|it| it as f64 / 10.0), each).unwrap()
        });
        let weakest = |all: &[Option<i64>]| Some(((*all.iter().min()?)?, 1));
        assert_eq!(
            found,
            case.agglomerate(cut.unwrap_or(case.signed(-99)), weakest),
            "cut {cut:?}, {case:?}"
        );
    }
}

#[test]
fn representatives_are_their_model() {
    let rng = &mut StdRng::seed_from_u64(3);
    for _ in 0..1500 {
        let case = Case::random(rng);
        let priorities = Vec::from_iter((0..case.len).map(|_| rng.random_range(0..2)));
        let degree = |a| (0..case.len).filter(|&b| case.strength(a, b).is_some()).count();
        let (mut turns, mut clusters) =
            (Vec::from_iter(0..case.len), Vec::<(u32, Vec<u32>)>::new());
        turns.sort_by_key(|&it| (priorities[it as usize], Reverse(degree(it))));
        let joined = members(case.sets());
        for vertex in turns {
            if clusters.iter().any(|it| it.1.contains(&vertex)) {
                continue;
            }
            let own = joined.iter().find(|it| it.contains(&vertex)).unwrap();
            let open = clusters.iter_mut().filter(|it| case.allows(&[&it.1[..], own].concat()));
            let linked = open.filter_map(|it| Some((Reverse(case.strength(vertex, it.0)?), it)));
            match linked.min_by_key(|it| it.0) {
                Some((_, cluster)) => cluster.1.extend(own),
                None => clusters.push((vertex, own.clone())),
            }
        }
        let expected = BTreeMap::from_iter(
            clusters.iter().flat_map(|(name, all)| all.iter().map(move |it| (it, name))),
        );
        run(&case, |sets, edges, each| {
            let found =
                representative_linkage(sets, edges, case.order, |it| priorities[it as usize], each);
            assert!(
                found.unwrap().iter().eq(expected.values().copied()),
                "{priorities:?}, {case:?}"
            );
        });
    }
}

#[test]
fn an_average_needs_every_weight() {
    let run = |edges: &[Edge]| {
        let (mut sets, ignore) = (GuardedUnionFind::new(5), |_, _| Ok::<_, ForestError>(()));
        average_linkage(&mut sets, &mut edges.to_vec(), Order::Lightest, 9.0, None, ignore)
            .map(|()| sets.set_count())
    };
    assert_eq!(run(&[(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (3, 4, 1.0)]), Ok(2));
    assert_eq!(run(&[(0, 1, 1.0), (1, 0, 1.0), (1, 2, 1.0)]), Err(ForestError::MissingEdge));
    assert!(matches!(run(&[(0, 1, f64::INFINITY)]), Err(ForestError::HugeWeight { edge: 0, .. })));
}

#[test]
fn agreement_is_a_comparison_at_each_threshold() {
    let rng = &mut StdRng::seed_from_u64(4);
    for _ in 0..300 {
        let case = Case::random(rng);
        let truth = Vec::from_iter(
            (0..case.len + 2).map(|_| Some(rng.random_range(0..5)).filter(|&it| it < 4)),
        );
        let forest = spanning_forest(case.len as usize, &case.floats(), case.order).unwrap();
        let agreement = Agreement::new(&forest, truth.clone()).unwrap();
        for &(.., threshold) in forest.edges() {
            let labels =
                forest.clusters_at(threshold).labels().into_iter().chain([98, 99]).map(Some);
            let compared = Comparison::new(truth.iter().copied().zip(labels)).unwrap();
            assert_eq!(agreement.at(threshold), [compared.precision, compared.recall, compared.f1]);
            assert!(agreement.at(agreement.best_threshold().unwrap())[2] >= compared.f1);
            assert_eq!(
                forest.sweep(&[forest.rounded_threshold(threshold)])[0].components,
                forest.sweep(&[threshold])[0].components
            );
        }
    }
}

#[test]
fn succession_is_greedy_and_keeps_half_of_the_best() {
    /// The most IDs that any pairing keeps.
    fn best(names: &[(u32, u32)], old: u32, taken: u32) -> usize {
        let keep = |new| {
            names.iter().filter(|&&it| it == (old, new)).count()
                + best(names, old + 1, taken | 1 << new)
        };
        (0..4).filter(|new| old < 4 && taken >> new & 1 == 0).map(keep).max().unwrap_or(0)
    }
    let rng = &mut StdRng::seed_from_u64(5);
    for len in (0..600).map(|it| it % 20) {
        let names =
            Vec::from_iter((0..len).map(|_| (rng.random_range(0..4), rng.random_range(0..4))));
        let (mut pairs, mut expected) = (names.clone(), vec![None; 4]);
        pairs.sort_by_key(|pair| Reverse(names.iter().filter(|it| *it == pair).count()));
        for (old, new) in pairs {
            if !expected.contains(&Some(old)) {
                expected[new as usize].get_or_insert(old);
            }
        }
        assert_eq!(succession(names.clone(), 4).unwrap(), expected);
        let kept = names.iter().filter(|&&(old, new)| expected[new as usize] == Some(old)).count();
        assert!(2 * kept >= best(&names, 0, 0));
    }
}
