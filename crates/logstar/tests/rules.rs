//! Kruskal's algorithm under rules, against slow and plain models.

use std::collections::BTreeSet;

use logstar::graph::{ForestError, Order, guarded_kruskal};
use logstar::union_find::rules::{Agree, Apart, Distinct, MaxSize, Rule};
use logstar::union_find::{GuardedUnionFind, Outcome};
use rand::prelude::*;

type Edge = (u32, u32, f64);

struct Rules {
    distinct: [Vec<Option<u32>>; 2],
    agree: Vec<Option<u32>>,
    max_size: usize,
    apart: Vec<(u32, u32)>,
}

impl Rules {
    fn random(n: u32, rng: &mut StdRng) -> Self {
        let mut values = |ranges: [u32; 4]| {
            let (range, share) =
                (*ranges.choose(rng).unwrap(), *[0.0, 0.1, 1.0].choose(rng).unwrap());
            Vec::from_iter(
                (0..n).map(|_| rng.random_bool(share).then(|| rng.random_range(0..range))),
            )
        };
        Self {
            distinct: [values([8, 64, 900, 9000]), values([9, 65, 900, 9000])],
            agree: values([1, 1, 2, 3]),
            max_size: *[3, 30, 60, 999].choose(rng).unwrap(),
            apart: (0..rng.random_range(0..6))
                .map(|_| (rng.random_range(0..n), rng.random_range(0..n)))
                .collect(),
        }
    }

    fn sets(&self) -> GuardedUnionFind<'static> {
        let mut sets = GuardedUnionFind::new(self.agree.len());
        self.distinct
            .iter()
            .for_each(|values| sets.add_rule(Distinct::new(values.clone()).unwrap()));
        sets.add_rule(Agree::new(self.agree.clone()).unwrap());
        sets.add_rule(MaxSize(self.max_size));
        sets.add_rule(Apart::new(sets.len(), self.apart.clone()).unwrap());
        sets
    }

    /// The first that a set breaks.
    fn broken(&self, has: impl Fn(u32) -> bool) -> Option<usize> {
        let members = Vec::from_iter((0..self.agree.len()).filter(|&x| has(x as u32)));
        let values = |all: &[Option<u32>]| Vec::from_iter(members.iter().filter_map(|&x| all[x]));
        let kinds = |all| BTreeSet::from_iter(values(all)).len();
        let broken = [
            kinds(&self.distinct[0]) < values(&self.distinct[0]).len(),
            kinds(&self.distinct[1]) < values(&self.distinct[1]).len(),
            kinds(&self.agree) > 1,
            members.len() > self.max_size,
            self.apart.iter().any(|&(a, b)| a != b && has(a) && has(b)),
        ];
        broken.iter().position(|&is| is)
    }

    fn model(&self, mut edges: Vec<Edge>, order: Order) -> Vec<(Edge, Outcome)> {
        let sign = if order == Order::Lightest { 1.0 } else { -1.0 };
        let key = |&(a, b, weight): &Edge| (sign * weight, a.min(b), a.max(b));
        edges.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap());
        let mut labels = Vec::from_iter(0..self.agree.len());
        let judge = |edge: Edge| {
            let [a, b] = [edge.0, edge.1].map(|end| labels[end as usize]);
            if a == b {
                return (edge, Outcome::Needless);
            } else if let Some(rule) = self.broken(|x| [a, b].contains(&labels[x as usize])) {
                return (edge, Outcome::Refused { rule });
            }
            labels.iter_mut().filter(|label| **label == b).for_each(|label| *label = a);
            (edge, Outcome::Joined)
        };
        edges.into_iter().map(judge).collect()
    }
}

fn run(
    mut sets: GuardedUnionFind<'_>,
    mut edges: Vec<Edge>,
    order: Order,
) -> (Vec<(Edge, Outcome)>, Vec<u32>) {
    let mut tried = Vec::new();
    guarded_kruskal(&mut sets, &mut edges, order, |edge, union| {
        tried.push((edge, union));
        Ok::<_, ForestError>(())
    })
    .unwrap();
    (tried, sets.into_union_find().labels())
}

#[test]
fn it_follows_the_model_breaks_no_rule_can_add_no_edge_and_ignores_their_order() {
    let (rng, mut refusals) = (&mut StdRng::seed_from_u64(1), [0; 5]);
    for round in 0..400 {
        let (n, order) = (rng.random_range(1..160), [Order::Lightest, Order::Heaviest][round % 2]);
        let (rules, weights) = (Rules::random(n, rng), *[1, 4, 1000].choose(rng).unwrap());
        // Near neighbours first or last, so that large sets meet.
        let mut edge = |_| {
            let (a, reach) = (rng.random_range(0..n), *[3, n].choose(rng).unwrap());
            let weight = f64::from(rng.random_range(0..weights)) / 1000.0 + f64::from(reach == 3);
            (
                a,
                (a + rng.random_range(0..reach)) % n,
                if weight == 0.0 && a % 2 == 0 { -0.0 } else { weight },
            )
        };
        let mut edges = Vec::from_iter((0..n as usize * (round % 7)).map(&mut edge));
        let (tried, labels) = run(rules.sets(), edges.clone(), order);
        assert_eq!(tried, rules.model(edges.clone(), order), "round {round}");

        let label = |x: u32| labels[x as usize];
        assert!((0..n).all(|own| rules.broken(|x| label(x) == own).is_none()));
        for ((a, b, _), union) in tried {
            if let Outcome::Refused { rule } = union {
                refusals[rule] += 1;
                assert!(rules.broken(|x| label(x) == label(a) || label(x) == label(b)).is_some());
            }
        }
        edges.shuffle(rng);
        edges.iter_mut().step_by(2).for_each(|edge| *edge = (edge.1, edge.0, edge.2));
        assert_eq!(run(rules.sets(), edges, order).1, labels);
    }
    assert!(refusals.iter().all(|&count| count > 100), "{refusals:?}");
}

#[test]
fn many_edges_are_tried_in_a_stable_order_whatever_their_ties() {
    let rng = &mut StdRng::seed_from_u64(2);
    for weights in [1, 30, 1 << 30] {
        let edge = |_| {
            (
                rng.random_range(0..300),
                rng.random_range(0..300),
                f64::from(rng.random_range(0..weights)),
            )
        };
        let mut edges = Vec::from_iter((0..300_000).map(edge));
        let tried = run(GuardedUnionFind::new(300), edges.clone(), Order::Lightest).0;
        edges.sort_by_key(|&(a, b, weight)| (weight as u32, a.min(b), a.max(b)));
        assert!(tried.into_iter().map(|tried| tried.0).eq(edges));
    }
}

#[test]
fn a_bad_edge_changes_nothing() {
    let mut sets = GuardedUnionFind::new(2);
    let mut error = |edge| {
        guarded_kruskal(&mut sets, &mut [(0, 1, 1.0), edge], Order::Lightest, |_, _| {
            Ok::<_, ForestError>(())
        })
    };
    assert!(matches!(error((0, 1, f64::NAN)), Err(ForestError::NanWeight { edge: 1, .. })));
    assert!(matches!(error((0, 2, 1.0)), Err(ForestError::EndOutOfRange { edge: 1, .. })));
    assert_eq!(sets.set_count(), 2);
}

/// A search of the smaller set for each union would take hours.
#[test]
fn a_million_values_and_pairs_and_refusals_between_two_growing_hubs() {
    const N: u32 = 1_000_000;
    let mut sets = GuardedUnionFind::new(N as usize);
    sets.add_rule(Distinct::new((0..N).map(Some)).unwrap());
    sets.add_rule(Apart::new(N as usize, (1..N).step_by(2).map(|odd| (0, odd))).unwrap());
    for x in 2..N {
        assert_eq!(
            [sets.union(x, x % 2), sets.union(x, x - 1)],
            [Ok(Outcome::Joined), Ok(Outcome::Refused { rule: 1 })]
        );
    }
}

#[test]
fn a_callers_error_stops_it_and_a_lent_rule_comes_back() {
    let mut rule: Box<dyn Rule + Send + Sync> = Box::new(MaxSize(3));
    let mut sets = GuardedUnionFind::new(4);
    sets.add_rule(&mut rule);
    let stop_at_two = |(_, _, weight), _| match weight {
        2 => Err("stop".into()),
        _ => Ok::<_, Box<dyn std::error::Error + Send + Sync>>(()),
    };
    let mut path = [(2, 3, 3), (0, 1, 1), (1, 2, 2)];
    let error = guarded_kruskal(&mut sets, &mut path, Order::Lightest, stop_at_two).unwrap_err();
    assert_eq!(error.to_string(), "stop");
    assert_eq!(sets.into_union_find().labels(), [0, 0, 0, 1]);
}
