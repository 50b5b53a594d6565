//! T10: functions without collisions.

use std::collections::BTreeSet;

use super::Row;
use super::keys::{HOSTILE, first};
use super::trials::new_seed;
use crate::hash::family::Coins;
use crate::perfect::Mphf;
use crate::perfect::costs::fallback_draws;
use crate::textbook::Fks;

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    const N: usize = 65_536;
    let (mut lost, mut seeds) = (0, 0);
    for (keys, n) in
        HOSTILE.into_iter().flat_map(|keys| (0..100).chain([N]).map(move |n| (keys, n)))
    {
        let (keys, seed) = (Vec::from_iter(first(n, keys)), new_seed(coins));
        let mphf = Mphf::build_with_seed(&keys, seed).expect("distinct keys");
        lost += n - BTreeSet::from_iter(mphf.index_batch(&keys).filter(|&index| index < n)).len();
        seeds = mphf.seeds_tried(seed).max(seeds);
    }
    vec![
        slots(256, 400, coins),
        Row::hostile(10, "FKS, n = 256: hashes per key to build", 4.0, 200, |keys| {
            Fks::new(&Vec::from_iter(first(256, keys)), coins).hash_count() as f64 / 256.0
        }),
        Row::at_most(
            10,
            format!("Mphf, n to {N}: keys without an index of their own"),
            0.0,
            lost as f64,
        ),
        Row::at_most(10, format!("Mphf, n to {N}: seeds tried"), 2.0, seeds as f64).unproved(),
        Row::hostile(10, "Mphf's fallback, n = 256: draws for a function", 6.0, 200, |keys| {
            let seeds = (0..24).map(|_| new_seed(coins));
            fallback_draws(&Vec::from_iter(first(256, keys)), seeds) as f64
        }),
    ]
}

pub(super) fn slots(n: usize, trials: usize, coins: &mut Coins) -> Row {
    Row::hostile(10, &format!("FKS, n = {n}: second-level slots per key"), 2.0, trials, |keys| {
        Fks::new(&Vec::from_iter(first(n, keys)), coins).slot_count() as f64 / n as f64
    })
}
