//! Long random histories on eight threads, with few keys and many tall ones.

use std::sync::Barrier;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread;

use rand::prelude::*;

use super::map::HEIGHT;
use super::oracle::{Answer, Call, Event, Map, Model, is_linearizable};

const THREADS: u64 = 8;

fn any_call(rng: &mut StdRng, keys: u8) -> Call {
    let (key, value, height) = (
        rng.random_range(0..keys),
        rng.random::<u32>() / 2,
        rng.random_range(0..5usize).saturating_sub(1),
    );
    match rng.random_range(0..200) {
        0..40 => Call::Get(key),
        40..90 => Call::Insert { key, value, height },
        90..110 => Call::InsertIfAbsent { key, value, height },
        110..130 => Call::Toggle { key, value, height },
        130..145 => Call::Increment(key),
        145..160 => Call::Remove(key),
        199 => Call::Clear,
        other => [
            Call::First,
            Call::Last,
            Call::PopFirst,
            Call::PopLast,
            Call::Len,
            Call::PopFirstIf,
            Call::After(key),
            Call::AtMost(key),
        ][other % 8],
    }
}

/// Whether 8,000 calls that `run` makes are linearizable.
fn holds(seed: u64, run: fn(Call, &Map) -> Answer) -> bool {
    let (map, clock, start) = (Map::new(), AtomicU64::new(0), Barrier::new(THREADS as usize));
    let history = |thread| {
        let rng = &mut StdRng::seed_from_u64(seed * THREADS + thread);
        let event = |_| {
            let call = any_call(rng, [2, 6, 24][seed as usize % 3]);
            // Or on few cores each thread would be done in its first turn.
            if rng.random_bool(0.02) {
                thread::yield_now();
            }
            let (began, answer) = (clock.fetch_add(1, SeqCst), run(call, &map));
            Event { call, answer, began, ended: clock.fetch_add(1, SeqCst) }
        };
        start.wait();
        Vec::from_iter((0..1000).map(event))
    };
    let threads = thread::scope(|scope| {
        let threads =
            Vec::from_iter((0..THREADS).map(|thread| scope.spawn(move || history(thread))));
        Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap()))
    });
    is_linearizable(&Model::new(), &threads, &map.into_iter().collect())
}

/// `LOGSTAR_HISTORIES` asks for more of them.
#[test]
fn random_histories_are_linearizable() {
    let count = std::env::var("LOGSTAR_HISTORIES").map_or(30, |count| count.parse().unwrap());
    (0..count).for_each(|seed| assert!(holds(seed, Call::on_map), "{seed}"));
}

#[test]
fn the_check_catches_an_overwrite_that_hides_its_key_and_a_pop_in_two_steps() {
    fn hiding(call: Call, map: &Map) -> Answer {
        let Call::Insert { key, .. } = call else { return call.on_map(map) };
        let old = Call::Remove(key).on_map(map);
        thread::yield_now();
        call.on_map(map).or(old)
    }
    fn peeking(call: Call, map: &Map) -> Answer {
        let Call::PopFirst = call else { return call.on_map(map) };
        let (key, _) = map.first_key_value()?;
        thread::yield_now();
        map.remove_entry(&key).or_else(|| peeking(call, map))
    }
    assert!([hiding, peeking].into_iter().all(|fault| (0..100).any(|seed| !holds(seed, fault))));
}

#[test]
fn a_range_meets_every_key_that_stays_once_and_in_order_while_tall_ones_come_and_go() {
    let map = super::ConcurrentSkipMap::from_iter((0..400u32).map(|key| (3 * key, key)));
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        for seed in 0..3 {
            let (map, is_over, mut rng) = (&map, &is_over, StdRng::seed_from_u64(seed));
            scope.spawn(move || {
                while !is_over.load(SeqCst) {
                    let key = rng.random_range(0..1200);
                    HEIGHT.set(Some(rng.random_range(0..4)));
                    map.fetch_and_update(key, |old| {
                        (key % 3 == 0 || old.is_none()).then_some(key / 3)
                    });
                }
            });
        }
        let rng = &mut StdRng::seed_from_u64(9);
        let is_right = (0..300).all(|_| {
            let bounds = rng.random_range(0..600)..rng.random_range(500..1200);
            let (mut range, share, mut front, mut back) =
                (map.range(bounds.clone()), rng.random(), Vec::new(), Vec::new());
            while if rng.random_bool(share) {
                range.next().map(|it| front.push(it))
            } else {
                range.next_back().map(|it| back.push(it))
            }
            .is_some()
            {}
            front.extend(back.into_iter().rev());
            front.is_sorted_by(|a, b| a.0 < b.0)
                && front.iter().all(|&(key, value)| bounds.contains(&key) && value == key / 3)
                && front
                    .iter()
                    .map(|it| it.0)
                    .filter(|key| key % 3 == 0)
                    .eq(bounds.filter(|key| key % 3 == 0))
        });
        is_over.store(true, SeqCst);
        assert!(is_right);
    });
}
