//! The other forms of union-find, against the plain one.

use std::hash::{BuildHasherDefault, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use logstar::UnionFind;
use logstar::union_find::*;
use rand::prelude::*;

fn random_pairs(len: u32, count: usize, seed: u64) -> Vec<(u32, u32)> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..count).map(|_| (rng.random_range(0..len), rng.random_range(0..len))).collect()
}

fn members(sets: &UnionFind, element: u32) -> Vec<u32> {
    (0..sets.len() as u32).filter(|&other| sets.root(other) == sets.root(element)).collect()
}

#[derive(Default)]
struct Constant;

impl Hasher for Constant {
    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        u64::MAX
    }
}

#[test]
fn keys_behave_as_their_numbers_do_even_under_a_constant_hasher() {
    let (mut plain, mut keyed) = (UnionFind::new(300), KeyedUnionFind::new());
    let mut hopeless = KeyedUnionFind::<u32, BuildHasherDefault<Constant>>::default();
    for (a, b) in random_pairs(300, 250, 1) {
        let joined = plain.union(a, b);
        assert_eq!(
            (keyed.union(a.to_string(), b.to_string()), hopeless.union(a, b)),
            (joined, joined)
        );
        assert_eq!(keyed.find(&*a.to_string()), Some(&plain.find(a).to_string()));
        assert_eq!(keyed.set_size(&*b.to_string()), Some(plain.set_size(b)));
        assert_eq!(
            hopeless.same_set(&a, &0),
            plain.same_set(a, 0) && hopeless.element(&0).is_some()
        );
    }
    assert_eq!(keyed.as_union_find().labels(), hopeless.as_union_find().labels());
    assert_eq!(keyed.len() - keyed.set_count(), plain.len() - plain.set_count());
    assert!(keyed.element("absent").is_none() && !keyed.same_set("absent", "absent"));
}

#[test]
fn values_merge_once_each_and_in_the_order_of_the_arguments() {
    let mut valued = ValuedUnionFind::new((0..99).map(|x| vec![x]), |all, other| all.extend(other));
    valued.push(vec![99]);
    for (a, b) in random_pairs(100, 150, 2) {
        let (first, second) = (valued.value(a).clone(), valued.value_mut(b).clone());
        let expected = if valued.union(a, b) { [first, second].concat() } else { first };
        assert_eq!(*valued.value(b), expected);
    }
    let plain = valued.as_union_find().clone();
    assert_eq!(valued.entries().count(), plain.set_count());
    for (root, mut value) in valued.into_entries() {
        value.sort();
        assert_eq!(value, members(&plain, root));
    }
}

#[test]
fn a_merge_rule_that_panics_leaves_a_value() {
    let mut valued = ValuedUnionFind::new(["a", "b"].map(String::from), |_, _| panic!());
    assert!(catch_unwind(AssertUnwindSafe(|| valued.union(1, 0))).is_err());
    assert_eq!((valued.set_count(), &valued.value(0)[..]), (1, "b"));
}

#[test]
fn members_are_listed_once_each() {
    let mut listed = ListedUnionFind::new(199);
    listed.push();
    for (a, b) in random_pairs(200, 300, 3) {
        listed.union(a, b);
        let mut found: Vec<_> = listed.members(a).collect();
        assert_eq!(found[0], a);
        found.sort();
        assert_eq!(found, members(listed.as_union_find(), a));
    }
}

#[test]
fn rollback_returns_to_any_snapshot_that_still_stands() {
    let mut rng = StdRng::seed_from_u64(4);
    let (mut sets, mut plain) = (RollbackUnionFind::new(40), UnionFind::new(40));
    let mut saved = vec![(sets.snapshot(), plain.clone())];
    for _ in 0..5000 {
        let [a, b] = [(); 2].map(|()| rng.random_range(0..plain.len() as u32));
        match rng.random_range(0..40) {
            0 => {
                saved.truncate(rng.random_range(1..=saved.len()));
                sets.rollback(saved.last().unwrap().0);
                plain = saved.last().unwrap().1.clone();
            }
            1..4 => saved.push((sets.snapshot(), plain.clone())),
            4 => assert_eq!(sets.push(), plain.push()),
            _ => assert_eq!(
                (sets.union(a, b), sets.set_size(a)),
                (plain.union(a, b), plain.set_size(a))
            ),
        }
        assert_eq!(
            (sets.set_count(), sets.to_union_find().labels()),
            (plain.set_count(), plain.labels())
        );
    }
}

#[test]
#[should_panic = "rolled back"]
fn a_snapshot_of_an_undone_state_is_refused_even_after_as_many_new_unions() {
    let mut sets = RollbackUnionFind::new(3);
    let start = sets.snapshot();
    sets.union(0, 1);
    let undone = sets.snapshot();
    sets.rollback(start);
    sets.union(1, 2);
    sets.rollback(undone);
}

#[test]
fn threads_make_the_same_sets_and_each_join_is_claimed_once() {
    let path = (0..50_000).map(|x| (x, x + 1));
    let pairs: Vec<_> = path.chain(random_pairs(100_000, 40_000, 5)).collect();
    let mut plain = UnionFind::new(100_000);
    plain.union_all(&pairs);
    for sets in [ConcurrentUnionFind::new(100_000), ConcurrentUnionFind::with_seed(100_000, 1)] {
        let unite_all =
            || pairs.iter().filter(|&&(a, b)| sets.union(a, b) & sets.same_set(b, a)).count();
        let joins: usize = std::thread::scope(|scope| {
            [(); 4]
                .map(|()| scope.spawn(unite_all))
                .map(|thread| thread.join().unwrap())
                .iter()
                .sum()
        });
        assert_eq!(joins, plain.len() - plain.set_count());
        assert_eq!(sets.set_count(), plain.set_count());
        assert!(sets.into_union_find().labels() == plain.labels());
    }
}

#[test]
fn every_form_tells_sets_apart() {
    let pairs = [(0, 1), (1, 0), (2, 3)];
    let (mut listed, mut rollback) = (ListedUnionFind::new(4), RollbackUnionFind::new(4));
    let concurrent = ConcurrentUnionFind::new(4);
    let joined =
        pairs.map(|(a, b)| [listed.union(a, b), rollback.union(a, b), concurrent.union(a, b)]);
    assert_eq!(joined, [[true; 3], [false; 3], [true; 3]]);
    let same = [(1, 0), (1, 2)].map(|(a, b)| [rollback.same_set(a, b), concurrent.same_set(a, b)]);
    assert_eq!(same, [[true; 2], [false; 2]]);

    let mut keyed: KeyedUnionFind<u32> = pairs[..1].iter().copied().collect();
    keyed.extend([pairs[2]]);
    assert_eq!(keyed.sets(), [[&0, &1], [&2, &3]]);
    let sets = concurrent.into_union_find().sets();
    assert_eq!((sets.len(), sets.get(1), sets.get(2)), (2, Some(&[2, 3][..]), None));

    for len in [0, 1] {
        let are_empty = [
            UnionFind::new(len).is_empty(),
            UnionFind::new(len).sets().is_empty(),
            RollbackUnionFind::new(len).is_empty(),
            ConcurrentUnionFind::new(len).is_empty(),
        ];
        assert_eq!(are_empty, [len == 0; 4]);
    }
}
