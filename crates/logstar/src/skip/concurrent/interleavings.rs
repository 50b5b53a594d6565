//! The interleavings of a few calls: `RUSTFLAGS='--cfg logstar_loom' cargo test -p logstar --lib`.
//! They have up to two preemptions. With `LOOM_MAX_PREEMPTIONS=99` they are all, and take minutes.

use loom::sync::Arc;
use loom::thread;

use super::oracle::{Call, Event, Map, Model, is_linearizable};

/// The keys 2, 4 and 6 are there at first, with these heights.
fn explore(heights: [usize; 3], threads: Vec<Vec<Call>>) {
    let mut explorer = loom::model::Builder::new();
    explorer.preemption_bound.get_or_insert(2);
    explorer.check(move || {
        let (map, mut first) = (Arc::new(Map::new()), Model::new());
        for (key, height) in [2, 4, 6].into_iter().zip(heights) {
            let call = Call::Insert { key, value: key.into(), height };
            assert_eq!(call.on_map(&map), call.on_model(&mut first));
        }
        // Each call may overlap every call of another thread.
        let spawn = |calls: &Vec<Call>| {
            let (map, calls) = (map.clone(), calls.clone());
            let event =
                move |call: Call| Event { call, answer: call.on_map(&map), began: 0, ended: 1 };
            thread::spawn(move || Vec::from_iter(calls.into_iter().map(event)))
        };
        let running = Vec::from_iter(threads.iter().map(spawn));
        let events = Vec::from_iter(running.into_iter().map(|thread| thread.join().unwrap()));
        let last = Model::from_iter(map.iter());
        assert!(last.len() == map.len() && is_linearizable(&first, &events, &last), "{events:?}");
    });
}

fn insert(key: u8, height: usize) -> Call {
    Call::Insert { key, value: 10 + height as u32, height }
}

#[test]
fn loom_any_two_changes_and_a_look_after_each() {
    let changes = [
        insert(1, 0),
        insert(3, 1),
        insert(3, 3),
        insert(4, 0),
        Call::InsertIfAbsent { key: 3, value: 9, height: 2 },
        Call::Toggle { key: 4, value: 8, height: 0 },
        Call::Increment(4),
        Call::Remove(2),
        Call::Remove(4),
        Call::PopFirst,
        Call::PopLast,
        Call::Clear,
    ];
    for heights in [[0, 1, 0], [1, 2, 0], [2, 3, 1]] {
        for (place, &a) in changes.iter().enumerate() {
            for &b in &changes[place..] {
                explore(heights, vec![vec![a, Call::First], vec![b, Call::Get(4), Call::Len]]);
            }
        }
    }
}

#[test]
fn loom_a_lower_key_arrives_while_a_pop_changes_its_lock() {
    for height in 1..4 {
        explore([height, 0, 0], vec![vec![Call::PopFirst], vec![insert(1, 0), Call::Get(2)]]);
    }
}

#[test]
fn loom_a_key_that_comes_back_lower_while_a_third_call_changes_its_lock() {
    for third in [
        Call::Increment(4),
        Call::Remove(4),
        Call::PopFirst,
        Call::Last,
        Call::PopFirstIf,
        Call::After(2),
        Call::AtMost(2),
    ] {
        explore([0, 2, 1], vec![vec![Call::Remove(4)], vec![insert(4, 0)], vec![third]]);
    }
}
