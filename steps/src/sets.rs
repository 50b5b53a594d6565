//! Union-find in all its forms, and rules. α(n) counts as a constant.

use logstar::UnionFind;
use logstar::union_find::rules::{Agree, Apart, Distinct, MaxSize, Rule};
use logstar::union_find::{
    ConcurrentUnionFind, GuardedUnionFind, KeyedUnionFind, ListedUnionFind, ParallelUnionFind,
    RollbackUnionFind, ValuedUnionFind,
};

use crate::inputs::trees;
use crate::meter::Meter;

pub(crate) fn union_find(meter: &mut Meter) {
    let (n, all) = (meter.n, 0..meter.n as u32);
    for tree in trees(n) {
        let mut sets = UnionFind::default();
        meter.each("push", 1, all.clone(), |_| sets.push());
        let mut other = sets.clone();
        meter.each("union", 1, &tree, |&(a, b)| (sets.union(a, b), sets.len(), sets.set_count()));
        meter.each("root", meter.lg(), all.clone(), |x| sets.root(x));
        meter.steps("labels, sets", n, || (sets.labels(), sets.sets(), sets.largest_set_size()));
        meter.each("find", 1, all.clone().rev(), |x| (sets.find(x), sets.set_size(x)));
        meter.steps("union_all", n, || other.union_all(&tree));
    }
}

pub(crate) fn other_forms(meter: &mut Meter) {
    let (n, lg, all) = (meter.n, meter.lg(), 0..meter.n as u32);
    for tree in trees(n) {
        let (mut keyed, key) = (KeyedUnionFind::new(), |x: u32| u64::from(x) << 40);
        meter.each("keyed", 1, &tree, |&(a, b)| {
            (keyed.union(key(a), key(b)), keyed.same_set(&key(a), &0))
        });
        let mut valued = ValuedUnionFind::new(all.clone(), |a: &mut u32, b| *a ^= b);
        meter.each("valued", 1, &tree, |&(a, b)| (valued.union(a, b), *valued.value_mut(b)));
        meter.each("value", lg, all.clone(), |x| valued.value(x));
        let mut listed = ListedUnionFind::new(n);
        meter.each("listed", 1, &tree, |&(a, b)| (listed.union(a, b), listed.members(a).next()));
        meter.steps("members", n, || assert_eq!(listed.members(0).count(), n));
        let mut undoable = RollbackUnionFind::new(n);
        let start = undoable.snapshot();
        meter.each("with rollback", lg, &tree, |&(a, b)| {
            (undoable.snapshot(), undoable.union(a, b), undoable.find(0))
        });
        meter.steps("rollback", n, || undoable.rollback(start));
        let shared = ConcurrentUnionFind::new(n);
        meter.each("concurrent", lg, &tree, |&(a, b)| (shared.union(a, b), shared.same_set(0, b)));
        let parallel = ParallelUnionFind::new(n);
        meter.steps("parallel", n, || (parallel.union_all(&tree), parallel.into_union_find()));
    }
}

fn guarded(n: usize, rule: impl Rule + Send + Sync + 'static) -> GuardedUnionFind<'static> {
    let mut sets = GuardedUnionFind::new(n);
    sets.add_rule(rule);
    sets
}

pub(crate) fn rules(meter: &mut Meter) {
    let (n, all) = (meter.n, 0..meter.n as u32);
    for tree in trees(n) {
        let mut sets = guarded(n, MaxSize(n / 2));
        sets.add_rule(Agree::new(all.clone().map(|x| (x % 3 == 0).then_some(1))).unwrap());
        sets.add_rule(Distinct::new(all.clone().map(|x| Some(x).filter(|&x| x < 64))).unwrap());
        meter.each("of one word", 1, &tree, |&(a, b)| sets.union(a, b));

        // Each element is apart from one that joins nothing.
        let mut sets =
            guarded(2 * n, Apart::new(2 * n, all.clone().map(|x| (x, x + n as u32))).unwrap());
        meter.each("Apart, merges", meter.lg(), &tree, |&(a, b)| sets.union(a, b));
        meter.each("Apart, refusals", 1, all.clone(), |x| sets.union(0, x + n as u32));
    }
}

pub(crate) fn distinct(meter: &mut Meter) {
    let (n, lg, all) = (meter.n, meter.lg(), 0..meter.n as u32);
    let new = |value: &dyn Fn(u32) -> u32| {
        guarded(n, Distinct::new(all.clone().map(|x| Some(value(x)))).unwrap())
    };
    for tree in trees(n) {
        let mut sets = new(&|x| x);
        meter.each("merges", lg, &tree, |&(a, b)| sets.union(a, b));
    }
    // Two sets grow, and are offered all the while. They share a late value, or a later rule parts them.
    let late = n as u32 / 4;
    for value in [&|x| x, &|x| if x / 2 == late { n as u32 } else { x }] as [&dyn Fn(u32) -> u32; 2]
    {
        let mut sets = new(value);
        sets.add_rule(Agree::new(all.clone().map(|x| Some(x % 2))).unwrap());
        meter.each("refusals of two sets", 1, all.clone(), |x| {
            (sets.union(x, x % 2), sets.union(0, 1))
        });
    }
    // Every two of about √n sets are offered, and share only their last value.
    let side = (n as u32).isqrt();
    let refuse_all = || {
        let mut sets = new(&|x| if x % side == side - 1 { n as u32 } else { x });
        (0..side * side).for_each(|x| _ = sets.union(x / side * side, x));
        (0..side * side).for_each(|x| _ = sets.union(x / side * side, x % side * side));
    };
    meter.steps("refusals of many sets", n * side as usize, refuse_all);
    meter.bytes("refusals of many sets", n, refuse_all);
}
