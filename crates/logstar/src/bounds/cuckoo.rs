//! T9: what a cuckoo table reads, and how many keys it moves.

use std::ptr;

use super::Row;
use super::keys::{HOSTILE, first};
use super::trials::{mean, most, new_seed};
use crate::CuckooMap;
use crate::hash::UniversalState;
use crate::hash::family::Coins;
use crate::map::costs::overflow_chains;
use crate::textbook::Cuckoo;

/// A table for so many fills to 93.75%.
const LARGE: usize = 250_000;

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    const N: usize = 2048;
    let sets = HOSTILE.repeat(5).into_iter().map(|keys| {
        let mut set = Cuckoo::new(N, &mut Coins::with_seed(new_seed(coins)));
        first(N, keys).for_each(|key| _ = set.insert(key));
        // A wrong answer would take a scan of both tables to put right.
        let cost = |(index, key)| match set.search(key) {
            search if search.found == (index < N) => search.steps as f64,
            _ => 3.0 * N as f64,
        };
        (most(first(2 * N, keys).enumerate().map(cost)), set.evictions() as f64 / N as f64)
    });
    let (slots, evictions): (Vec<_>, Vec<_>) = sets.unzip();
    let evictions = evictions.iter().sum::<f64>() / evictions.len() as f64;

    let full = HOSTILE.map(|keys| {
        let mut map =
            CuckooMap::with_capacity_and_hasher(LARGE, UniversalState::with_seed(new_seed(coins)));
        first(map.capacity(), keys).for_each(|key| _ = map.insert(key, ()));
        most(first(map.len() + (1 << 14), keys).map(|key| map.buckets_read(&key) as f64))
    });
    vec![
        Row::at_most(9, format!("two tables, n = {N}: slots read by a find"), 2.0, most(slots)),
        Row::at_most(9, format!("two tables, n = {N}: evictions per insert"), 1.0, evictions)
            .unproved(),
        Row::at_most(9, "CuckooMap at 93.75% load: buckets read by a lookup", 2.0, most(full))
            .unproved(),
        evictions_near(1.0, coins),
        Row::hostile(
            9,
            "CuckooMap's overflow: keys on the chain of an absent key",
            2.0,
            400,
            |keys| {
                mean(overflow_chains(new_seed(coins), first(256, keys), first(512, keys).skip(256)))
            },
        ),
    ]
}

/// The cost of the last insertions on the way to this share of the capacity.
pub(super) fn evictions_near(share: f64, coins: &mut Coins) -> Row {
    const LAST: usize = 2000;
    let moved = HOSTILE.map(|keys| {
        let mut map =
            CuckooMap::with_capacity_and_hasher(LARGE, UniversalState::with_seed(new_seed(coins)));
        let len = (map.capacity() as f64 * share) as usize;
        first(len - LAST, keys).for_each(|key| _ = map.insert(key, key));
        evictions(&mut map, first(len, keys).skip(len - LAST))
    });
    let each = mean(moved) / LAST as f64;
    Row::at_most(
        9,
        format!("CuckooMap near {}% load: evictions per insert", share * 93.75),
        1.0,
        each,
    )
    .unproved()
}

/// How many entries move as `keys` are inserted. One that is evicted gets another address.
fn evictions(map: &mut CuckooMap<u64, u64>, keys: impl Iterator<Item = u64>) -> usize {
    let before: Vec<_> = map.values().map(|value| (*value, ptr::from_ref(value))).collect();
    let count = keys.filter(|&key| map.insert(key, key).is_none()).count();
    match before.into_iter().filter(|(key, old)| !ptr::eq(&map[key], *old)).count() {
        // A rebuild is paid for by all the insertions, and not by these few.
        moved if moved > map.len() / 2 => moved * count / map.len(),
        moved => moved,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rebuild_is_shared_among_all_insertions() {
        let mut map = CuckooMap::with_capacity(1000);
        let full = map.capacity() as u64;
        map.extend((0..full).map(|key| (key, key)));
        assert_eq!(evictions(&mut map, full..full + 10), 9);
    }
}
