//! T2, T7 and T8: the lengths of chains.

use std::hash::BuildHasher;

use super::Row;
use super::keys::first;
use super::trials::{mean, most, new_seed};
use crate::ChainedMap;
use crate::hash::UniversalState;
use crate::hash::family::{CarterWegman, Coins, Family};
use crate::textbook::Chaining;

type Table = Chaining<CarterWegman>;

fn table(
    family: CarterWegman,
    function: <CarterWegman as Family>::Function,
    keys: impl Iterator<Item = u64>,
) -> Table {
    let mut table = Chaining::new(family, function);
    keys.for_each(|key| _ = table.insert(key).expect("a key"));
    table
}

fn steps(table: &Table, key: u64) -> usize {
    table.search(key).expect("a key").steps
}

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    // Eight keys that are equal mod 8, under every function.
    let (family, keys) = (CarterWegman::with_prime(61, 8).expect("a prime"), (0..61).step_by(8));
    let tables: Vec<_> =
        family.functions().map(|function| table(family, function, keys.clone())).collect();
    let slot = |key| mean(tables.iter().map(|table| table.chain(key).expect("a key").len()));
    let absent = most((0..61).filter(|key| key % 8 != 0).map(slot));
    let hit = mean(tables.iter().flat_map(|table| keys.clone().map(|key| steps(table, key))));
    vec![
        Row::at_most(2, "n = m = 8, p = 61: keys in the slot of an absent key", 1.0, absent),
        Row::at_most(
            2,
            "n = m = 8, p = 61: keys in the slot of a present key",
            1.0 + 7.0 / 8.0,
            most(keys.map(slot)),
        ),
        Row::at_most(8, "n = m = 8, p = 61: keys examined on a hit", 1.0 + 7.0 / 16.0, hit),
        search(512, false, 400, coins),
        search(512, true, 400, coins),
        tuned(coins),
        known_seed(coins),
    ]
}

pub(super) const SLOTS: usize = 256;

pub(super) fn search(n: usize, hit: bool, trials: usize, coins: &mut Coins) -> Row {
    let family = CarterWegman::new(SLOTS as u64).expect("a range");
    let bound =
        if hit { 1.0 + (n - 1) as f64 / (2 * SLOTS) as f64 } else { n as f64 / SLOTS as f64 };
    let claim =
        format!("n = {n}, m = {SLOTS}: keys examined on a {}", if hit { "hit" } else { "miss" });
    Row::hostile(8, &claim, bound, trials, |keys| {
        let table = table(family, family.draw(coins), first(n, keys));
        mean(first(2 * n, keys).skip(if hit { 0 } else { n }).take(n).map(|key| steps(&table, key)))
    })
}

fn tuned(coins: &mut Coins) -> Row {
    Row::hostile(
        8,
        "ChainedMap at full load: keys on the chain of an absent key",
        1.0,
        1000,
        |keys| {
            let mut map = ChainedMap::with_hasher(UniversalState::with_seed(new_seed(coins)));
            first(SLOTS, keys).for_each(|key| _ = map.insert(key, ()));
            mean(first(2 * SLOTS, keys).skip(SLOTS).map(|key| map.chain_len(&key)))
        },
    )
}

/// Any function fails once it is known, ours too.
fn known_seed(coins: &mut Coins) -> Row {
    let seed = new_seed(coins);
    let state = UniversalState::with_seed(seed);
    let mut by_slot = vec![Vec::new(); SLOTS];
    (0..(SLOTS * SLOTS) as u64)
        .for_each(|key| by_slot[state.hash_one(key) as usize % SLOTS].push(key));
    let chosen = &by_slot.iter().max_by_key(|keys| keys.len()).expect("some slots")[..SLOTS];
    let mut map = ChainedMap::with_hasher(UniversalState::with_seed(seed));
    chosen.iter().for_each(|&key| _ = map.insert(key, ()));
    let longest = most(chosen.iter().map(|key| map.chain_len(key) as f64));
    Row::at_least(
        7,
        "ChainedMap fails on keys chosen for its seed: one chain",
        SLOTS as f64,
        longest,
    )
}
