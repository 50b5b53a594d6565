//! `ConcurrentSkipMap`, as its users see it. The library's own tests have the races of tall keys.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::thread;

use logstar::ConcurrentSkipMap;
use rand::prelude::*;

use crate::counting::BYTES;
use crate::fuse::{Hook, Key, alive, blows, serial};

#[test]
fn on_one_thread_it_is_a_btree_map() {
    let rng = &mut StdRng::seed_from_u64(1);
    for span in [5, 300, 60_000] {
        let (map, mut model) = (ConcurrentSkipMap::new(), BTreeMap::new());
        for step in 0..100_000 {
            let key = format!("{:05}", rng.random_range(0..span));
            match rng.random_range(0..100) {
                0..55 => assert_eq!(map.insert(key.clone(), step), model.insert(key, step)),
                55..70 => assert_eq!(map.remove_entry(&key[..]), model.remove_entry(&key)),
                70..74 => assert_eq!(
                    map.get_or_insert_with(key.clone(), || step),
                    *model.entry(key).or_insert(step)
                ),
                74..90 => assert_eq!(map.get(&key[..]), model.get(&key).copied()),
                90..94 => assert_eq!(map.pop_first(), model.pop_first()),
                94..98 => assert_eq!(map.pop_last(), model.pop_last()),
                _ => assert_eq!(
                    map.last_key_value().map(|it| it.1),
                    model.values().next_back().copied()
                ),
            }
            assert_eq!(map.len(), model.len());
        }
        for _ in 0..200 {
            let [start, end] = [(); 2].map(|()| {
                let key = format!("{:05}", rng.random_range(0..span.min(3000)));
                [Bound::Included(key.clone()), Bound::Excluded(key), Bound::Unbounded]
                    .choose(rng)
                    .unwrap()
                    .clone()
            });
            let (bounds, share) = ((start, end), *[0.0, 0.5, 1.0].choose(rng).unwrap());
            let mut expected =
                model.iter().filter(|(key, _)| bounds.contains(*key)).map(|it| *it.1);
            let mut range = map.range::<String, _>(bounds.clone()).map(|it| it.1);
            for _ in 0..3100 {
                match rng.random_bool(share) {
                    true => assert_eq!(range.next(), expected.next()),
                    false => assert_eq!(range.next_back(), expected.next_back()),
                }
            }
        }
        assert!(
            map.range_with::<str, _>(.., |_, &value| value).rev().eq(model.values().rev().copied())
        );
        assert!(map.iter().eq(model.clone()) && map.into_iter().eq(model));
    }
}

#[test]
fn threads_lose_no_count_and_pop_nothing_twice() {
    let (counts, queue) = (ConcurrentSkipMap::new(), ConcurrentSkipMap::new());
    let work = |thread: u32| {
        let step = |item: u32| {
            counts.fetch_and_update(item % 100, |count| Some(count.unwrap_or(&0) + 1));
            assert_eq!(queue.insert_if_absent(8 * item + thread, ()), Ok(()));
            item.is_multiple_of(2)
                .then(|| if thread < 4 { queue.pop_first() } else { queue.pop_last() }.unwrap().0)
        };
        Vec::from_iter((0..10_000).filter_map(step))
    };
    let mut all = thread::scope(|scope| {
        let threads = Vec::from_iter((0..8).map(|thread| scope.spawn(move || work(thread))));
        Vec::from_iter(threads.into_iter().flat_map(|thread| thread.join().unwrap()))
    });
    all.extend(queue.iter().map(|it| it.0));
    all.sort_unstable();
    assert!(all.into_iter().eq(0..80_000) && counts.iter().eq((0..100).map(|key| (key, 800))));
}

#[test]
fn a_value_is_dropped_at_once_and_its_drop_may_call_the_map() {
    struct Value(Weak<ConcurrentSkipMap<u32, Value>>);

    impl Drop for Value {
        fn drop(&mut self) {
            self.0.upgrade().inspect(|map| assert!(map.remove(&u32::MAX).is_none()));
        }
    }

    let map = Arc::new(ConcurrentSkipMap::new());
    let value = || Value(Arc::downgrade(&map));
    for key in (0..300).cycle().take(3000) {
        match serial() % 11 {
            0 => drop(map.remove(&key)),
            1 => drop(map.fetch_and_update(key, |old| old.is_none().then(value))),
            2 => drop(map.insert_if_absent(key, value())),
            3 => drop(map.pop_last()),
            4 => drop(map.remove_if(&key, |_| key < 100)),
            5 => assert!(
                map.update(&999, {
                    let new = value();
                    move |_| new
                })
                .is_none()
            ),
            6 => assert!(
                map.get_with(&999, {
                    let new = value();
                    move |_| new
                })
                .is_none()
            ),
            _ => drop(map.insert(key, value())),
        }
        assert_eq!(Arc::weak_count(&map), map.len());
    }
    map.clear();
    assert_eq!((Arc::weak_count(&map), map.len()), (0, 0));
}

#[test]
fn memory_follows_the_length_through_churn_and_all_is_freed() {
    ConcurrentSkipMap::new().insert(0, 0);
    let (empty, mut rng) = (BYTES.get(), StdRng::seed_from_u64(1));
    let map = ConcurrentSkipMap::from_iter((0..20_000u64).map(|key| (key, key)));
    for key in 20_000..600_000 {
        let (victim, _) =
            map.range(rng.random_range(0..key)..).next().or(map.first_key_value()).unwrap();
        map.remove(&victim);
        map.insert(key, key);
        assert!((BYTES.get() - empty) as usize / map.len() < 40);
    }
    while map.pop_last().is_some() {}
    assert!(BYTES.get() - empty < 2000);
    map.insert(1, 1);
    drop(map);
    assert_eq!(BYTES.get(), empty);
}

#[test]
fn a_loop_over_the_map_may_change_it() {
    let map = ConcurrentSkipMap::from_iter((0..5000).map(|key| (key, key)));
    for (key, value) in map.range(..5000) {
        assert_eq!((map.remove(&key), map.insert(-1 - key, value)), (Some(value), None));
        assert_eq!(map.iter().next(), Some((-1 - key, value)));
    }
    assert!(map.iter().rev().eq((0..5000).map(|key| (-1 - key, key))));
}

#[test]
fn a_closure_that_panics_or_calls_the_map_leaves_it_usable() {
    let [map, other] = [(); 2].map(|()| ConcurrentSkipMap::from([(1, 1)]));
    let faults: [&dyn Fn(); 6] = [
        &|| _ = map.get_with(&1, |_| map.remove(&1)),
        &|| _ = map.update(&1, |_| map.iter().count()),
        &|| _ = map.update(&1, |_| other.get_with(&1, |_| map.get(&1))),
        &|| _ = map.range_with(.., |key, _| map.pop_first_if(|it, _| it == key)).count(),
        &|| _ = map.fetch_and_update(2, |_| map.insert(3, 3)),
        &|| _ = map.fetch_and_update(1, |_| panic!("planned")),
    ];
    for fault in faults {
        assert!(catch_unwind(AssertUnwindSafe(fault)).is_err());
        assert_eq!(
            map.update(&1, |_| (other.get_with(&1, |&it| it), map.len())),
            Some((Some(1), 1))
        );
    }
}

#[test]
fn readers_may_nest_as_a_pool_that_steals_work_makes_them() {
    let map = ConcurrentSkipMap::from_iter((0..2000).map(|key| (key, key)));
    assert!(
        map.range_with(.., |key, _| map.get_with(key, |it| map.get(it)))
            .flatten()
            .flatten()
            .eq(0..2000)
    );
    map.retain(|key, _| key % 3 == 0);
    assert!(map.iter().map(|entry| entry.0).eq((0..2000).step_by(3)) && map.len() == 667);
}

#[test]
fn a_panic_in_a_comparison_or_a_clone_changes_nothing() {
    let map = ConcurrentSkipMap::from_iter((0..2000).map(|key| (Key::new(2 * key), ())));
    for (round, calls) in (0..600).zip((0..9).cycle()) {
        let blew = blows(Hook::Compare, calls, || _ = map.insert(Key::new(6 * round + 1), ()));
        assert_eq!(map.remove(&Key::new(6 * round + 1)).is_none(), blew);
        assert!(blows(Hook::Compare, 0, || _ = map.remove(&Key::new(6 * round))));
    }
    let (mut range, mut numbers) = (map.iter(), Vec::new());
    while blows(Hook::Clone, 300, || numbers.extend(range.by_ref().map(|it| it.0.number))) {}
    assert!(numbers.into_iter().eq((0..4000).step_by(2)) && map.len() == 2000);
    drop(range);
    drop(map);
    assert_eq!(alive(), 0);
}

#[test]
fn an_inconsistent_order_loses_no_entry_and_every_call_ends() {
    #[derive(Clone, PartialEq, Eq)]
    struct Fickle(u64);

    impl Ord for Fickle {
        fn cmp(&self, _: &Self) -> Ordering {
            let pick = if self.0 < 3 {
                self.0
            } else {
                serial().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59
            };
            if pick == 1 { Ordering::Equal } else { (pick % 4).cmp(&1).then(Ordering::Less) }
        }
    }

    impl PartialOrd for Fickle {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }

    for mode in 0..4 {
        let (map, mut len) = (ConcurrentSkipMap::new(), 0);
        for _ in 0..20_000 {
            assert!(map.insert(Fickle(mode), ()).is_none() && map.pop_last().is_some());
        }
        for step in 0..3000 {
            len += usize::from(map.insert(Fickle(mode), ()).is_none());
            len -= usize::from(step % 3 == 0 && map.remove(&Fickle(mode)).is_some());
        }
        assert!(map.iter().count().max(map.iter().rev().count()) < 4000 && map.len() == len);
        assert_eq!(std::iter::from_fn(|| map.pop_first()).count(), len);
    }
}

#[test]
fn retain_judges_the_key_that_is_there_and_not_an_equal_one_that_was() {
    static MAP: std::sync::LazyLock<ConcurrentSkipMap<Aged, ()>> =
        std::sync::LazyLock::new(ConcurrentSkipMap::new);

    /// Only its number is compared.
    #[derive(Debug)]
    struct Aged(u32, &'static str);
    impl Clone for Aged {
        fn clone(&self) -> Self {
            Self(self.0, "copy")
        }
    }
    impl Drop for Aged {
        /// As another thread might, between two steps of `retain`.
        fn drop(&mut self) {
            if (self.0, self.1) == (1, "copy") && MAP.remove(&Self(2, "")).is_some() {
                MAP.insert(Self(2, "new"), ());
            }
        }
    }
    impl Ord for Aged {
        fn cmp(&self, other: &Self) -> std::cmp::Ordering {
            self.0.cmp(&other.0)
        }
    }
    impl PartialOrd for Aged {
        fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
            Some(self.cmp(other))
        }
    }
    impl PartialEq for Aged {
        fn eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }
    }
    impl Eq for Aged {}

    (1..4).for_each(|number| _ = MAP.insert(Aged(number, "old"), ()));
    MAP.retain(|key, ()| key.1 == "new");
    assert_eq!(Vec::from_iter(MAP.range_with(.., |key: &Aged, ()| (key.0, key.1))), [(2, "new")]);
}
