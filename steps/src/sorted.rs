//! Sorted maps and sets.

use std::ops::Bound::Excluded;

use logstar::{ConcurrentSkipMap, SkipMap, SkipSet};

use crate::inputs::orders;
use crate::meter::Meter;

pub(crate) fn skip_map(meter: &mut Meter) {
    let (n, lg) = (meter.n, meter.lg());
    for keys in orders(n) {
        let (mut map, some) = (SkipMap::new(), || keys.iter().copied().step_by(7));
        meter.each("insert", lg, &keys, |&key| map.insert(key, [key; 8]));
        meter.each("look up", lg, some(), |key| map.get(&key));
        meter.each("by position", lg, some(), |key| {
            (map.rank(&key), map.select(key as usize), map.count_range(key..))
        });
        meter.each("ends, nth", lg, some(), |key| {
            (map.first_key_value(), map.last_key_value(), map.iter().nth(key as usize))
        });
        meter.each("short range", lg, some(), |key| map.range(key..).take(3).last());
        meter.steps("iterate", n, || map.values().map(|it| u64::from(it[0])).sum::<u64>());
        let mut copy = meter.steps("clone", n, || map.clone());
        meter.each("split off", lg, (0..n as u32).step_by(64).rev(), |key| {
            copy.split_off(&key).len()
        });
        meter.each("append one", lg, some(), |key| map.append(&mut SkipMap::from([(key, [0; 8])])));
        meter.each("remove", lg, some(), |key| map.remove(&key));
        meter.each("remove by position", lg, some(), |key| {
            (map.remove_at(key as usize / 2), map.pop_first())
        });
        meter.steps("retain", n, || map.retain(|key, _| key % 2 == 0));
        let mut all = meter
            .steps("collect", n * lg, || SkipMap::from_iter(keys.iter().map(|&key| (key, [0; 8]))));
        meter.steps("append many", n, || map.append(&mut all));
        meter.bytes("map", n, || {
            keys.iter().fold(SkipSet::new(), |mut set, key| (set.insert(key), set).1)
        });
    }
}

pub(crate) fn skip_set(meter: &mut Meter) {
    let (n, few) = (meter.n, SkipSet::from([1, meter.n - 1]));
    let [a, b] = meter.steps("from sorted", n, || {
        [2, 3].map(|step| SkipSet::from_sorted((0..n).map(|it| it * step)))
    });
    meter.steps("algebra", n, || {
        [a.union(&b).count(), a.intersection(&b).count(), a.difference(&b).count()]
    });
    meter.each("beside a small set", meter.lg(), 0..9, |_| {
        (few.intersection(&a).count(), few.difference(&a).count())
    });
}

pub(crate) fn concurrent_map(meter: &mut Meter) {
    let (n, lg) = (meter.n, meter.lg());
    for keys in orders(n) {
        let (map, some) = (ConcurrentSkipMap::new(), || keys.iter().copied().step_by(7));
        meter.each("insert", lg, &keys, |&key| map.insert(key, [key; 8]));
        meter.each("look up, update", lg, some(), |key| (map.get(&key), map.update(&key, |_| ())));
        meter.each("ends, bounds", lg, some(), |key| {
            (map.first_key_value(), map.last_key_value(), map.lower_bound(Excluded(&key)))
        });
        meter.each("short range", lg, some(), |key| map.range(key..).take(3).last());
        meter.steps("iterate", n, || map.iter().count());
        meter.each("remove", lg, some(), |key| map.remove(&key));
        meter.each("pop", lg, some(), |_| {
            (map.pop_first_if(|_, _| true), map.pop_last_if(|_, _| true))
        });
        meter.steps("retain", n * lg, || map.retain(|key, _| key % 2 == 0));
        meter.bytes("map", n, || ConcurrentSkipMap::from_iter(keys.iter().map(|key| (key, ()))));
    }
}

/// Large enough for the top run to be long.
pub(crate) fn concurrent_bounds(meter: &mut Meter) {
    let map = ConcurrentSkipMap::from_iter((0..meter.n).map(|key| (key, ())));
    let (lg, keys) = (meter.lg(), (0..meter.n).step_by(97));
    meter.each("lower", lg, keys.clone(), |key| map.lower_bound(Excluded(&key)));
    meter.each("upper", lg, keys, |key| map.upper_bound(Excluded(&key)));
}
