//! IDs, components, shared values and similar sets.

use logstar::graph::{Components, Interner, Pending, SharedValues};
use logstar::similar::{SetCollector, Shingler};

use crate::inputs::{ids, shuffled, trees};
use crate::meter::Meter;

pub(crate) fn interning(meter: &mut Meter) {
    let n = meter.n;
    for all in ids(2 * n) {
        let (mut interner, mut numbers) = (Interner::new(), Vec::new());
        meter.each("intern", 1, all[..n].iter().zip(0..), |(id, own)| {
            assert_eq!(interner.intern(id), Ok(own))
        });
        meter.each("get", 1, &all, |id| interner.get(id));
        meter.steps("get_all", n, || interner.get_all(&all, &mut Vec::new()).unwrap());
        meter.steps("intern_all", n, || interner.intern_all(&all, &mut numbers).unwrap());
        let (ids, some) = (interner.ids(), shuffled(numbers));
        meter.each("Ids::get", 1, &some, |&number| (ids.id(number), ids.get(number)));
        meter.steps("Ids::iter, gather", n, || {
            ids.iter().chain(ids.gather(&some)).map(<[u8]>::len).sum::<usize>()
        });
    }
    // The best width for a cell changes again and again.
    let mut interner = Interner::new();
    meter.each(
        "intern, of changing lengths",
        1,
        (0..n).map(|it| format!("{it:_^0$}", it / 50 % 2 * 40 + 7)),
        |id| interner.intern(id),
    );
}

/// Every ID comes twice, so none is cleared by the sieve.
pub(crate) fn settling(meter: &mut Meter) {
    for all in ids(meter.n) {
        let (mut interner, mut pendings) = (Interner::new(), vec![Pending::default(); 2]);
        pendings.iter_mut().for_each(|pending| interner.look_up(&all, pending).unwrap());
        meter.steps("settle", all.len(), || interner.settle(&mut pendings).unwrap());
        assert!(pendings.iter().all(|it| it.numbers().iter().copied().eq(0..all.len() as u32)));
    }
}

pub(crate) fn components(meter: &mut Meter) {
    let (n, lg, [.., names, _, _]) = (meter.n, meter.lg(), ids(meter.n));
    for tree in trees(n) {
        let links = Vec::from_iter(
            tree.iter().map(|&(a, b)| (&names[n - 1 - a as usize], &names[n - 1 - b as usize])),
        );
        let [mut one, mut batched, mut parallel] = [(); 3].map(|()| Components::new());
        meter.each("add_link", 1, &links, |(a, b)| one.add_link(a, b));
        meter.each("same_set", lg, &links, |(a, b)| one.same_set(a, b));
        meter.steps("add_links", n, || batched.add_links(links.iter().copied()).unwrap());
        meter.steps("par_add_links", n, || parallel.par_add_links(&links).unwrap());
        let clustering = meter.steps("finish", n, || one.finish().unwrap());
        meter.each("get", 1, &names, |id| clustering.get(id));
        meter.steps("sorted", n * lg, || clustering.sorted());
    }
}

pub(crate) fn shared_values(meter: &mut Meter) {
    let (n, values) = (meter.n, Vec::from_iter((0..meter.n).map(|it| format!("v{it:07}"))));
    let run = |mut shared: SharedValues, holders: usize, rounds: usize| {
        let batch = |first: usize| {
            (first..n).take(1 << 14).map(|it| (values[it / holders].as_bytes(), it as u32))
        };
        for first in (0..rounds).flat_map(|_| (0..n).step_by(1 << 14)) {
            shared.add([batch(first)], |_| {}).unwrap();
        }
        shared.finish(9, |_| {}).unwrap()
    };
    for holders in [1, 2, n] {
        meter.steps("without a limit", n, || run(SharedValues::new(), holders, 1));
        meter.steps("with a limit", n * meter.lg(), || {
            run(SharedValues::new().max_shared(9), holders, 1)
        });
    }
}

pub(crate) fn repeated_values(meter: &mut Meter) {
    let (n, values) = (meter.n, Vec::from_iter((0..4096).map(|it| format!("{it:_^200}"))));
    let run = || {
        let mut shared = SharedValues::new();
        (0..n / 4096).for_each(|_| {
            shared.add([values.iter().map(String::as_bytes).zip(0..)], |_| {}).unwrap()
        });
    };
    meter.steps("4,096 values", n, run);
    meter.bytes("4,096 values", 1, run);
}

pub(crate) fn similar(meter: &mut Meter) {
    let (n, lg, text) = (meter.n, meter.lg(), vec![b'a'; meter.n * 8]);
    let shingler = Shingler::new(n.try_into().unwrap());
    meter.steps("long shingles", n, || {
        shingler.shingles(&text, (0..4 * n).map(|it| it..it + 3)).count()
    });
    // An item of a set: copies of one set, sets that are all alike, a chain of them, and pairs beside common items.
    let kinds: [fn(u128, u128) -> u128; 4] = [
        |_, place| place,
        |set, place| if place == 0 { set + 99 } else { place },
        |set, place| set + place,
        |set, place| if place < 20 { place } else { (set / 2) << 64 | place },
    ];
    for (kind, item) in kinds.into_iter().enumerate() {
        let collector = SetCollector::new();
        meter.each("add", 32, 0..n as u32, |set| {
            collector.add(set, (0..32).map(|place| item(set.into(), place)))
        });
        let sets = meter.steps("finish", 32 * n, || collector.finish(0.8).unwrap());
        meter.steps("components", n * lg, || sets.components(|_| Ok(())).unwrap());
        meter.steps("representatives", n * lg, || {
            sets.representatives(|_| (), |it| it, |_| Ok(())).unwrap()
        });
        if kind > 1 {
            meter.steps("pairs", n * lg, || sets.pairs(|_| Ok(())).unwrap());
            meter.steps("pairs across", n * lg, || {
                sets.pairs_across(n as u32 / 2, |_| Ok(())).unwrap()
            });
        }
    }
    let disjoint = SetCollector::new();
    (0..n as u32).for_each(|set| {
        disjoint.add(set, (0..32).map(|place| u128::from(set) << 64 | place)).unwrap()
    });
    meter.steps("finish, with no item shared", 32 * n, || disjoint.finish(0.8).unwrap());
}

/// Sets of 8 slots with 4 choices each, of which none is rare and few are alike.
pub(crate) fn templates(meter: &mut Meter) {
    let (n, collector) = (meter.n, SetCollector::new());
    for (choices, set) in shuffled(0..1u128 << 16).into_iter().zip(0..n as u32) {
        collector
            .add(set, (0..32).map(|place| place << 2 | choices >> (place / 4 * 2) & 3))
            .unwrap();
    }
    let sets = collector.finish(0.8).unwrap();
    meter.steps("pairs", n * n, || sets.pairs(|_| Ok(())).unwrap());
}
