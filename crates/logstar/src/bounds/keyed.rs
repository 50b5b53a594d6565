//! T7: every hash is keyed. Keys that collide under one seed must part under the next.

use std::collections::HashMap;
use std::hash::BuildHasher;

use super::trials::new_seed;
use super::{Method, Row};
use crate::graph::Interner;
use crate::hash::family::Coins;
use crate::hash::{StableHash, UniversalState};
use crate::map::costs::overflow_hashes;
use crate::perfect::costs::key_hasher;
use crate::similar::{SetCollector, Shingler};

const KEYS: u64 = 600;

/// A byte of the hash of each key, under a seed or else a key from the operating system.
type Draw<'a> = &'a dyn Fn(Option<u64>) -> Vec<u8>;

/// Makes an ID of a number, for each way in which IDs or strings are hashed.
const TEXTS: [fn(u64) -> String; 8] = [
    |key| key.to_string(),
    |key| (key | 1 << 60).to_string(),
    |key| format!("-{}", key + 1),
    |key| format!("k{key}"),
    |key| format!("{key:_^12}"),
    |key| format!("{key:_^30}"),
    |key| format!("{key:_^60}"),
    |key| format!("{key:_^600}"),
];

/// Of the pairs that share a byte in `first`, the share that do in `second`.
fn still_colliding(first: &[u8], second: &[u8]) -> f64 {
    let pairs = |bytes: &mut dyn Iterator<Item = [u8; 2]>| {
        let mut counts = HashMap::<_, u32>::new();
        bytes.for_each(|it| *counts.entry(it).or_default() += 1);
        counts.values().map(|&count| f64::from(count * (count - 1))).sum::<f64>()
    };
    pairs(&mut first.iter().zip(second).map(|(&a, &b)| [a, b]))
        / pairs(&mut first.iter().map(|&a| [a, 0]))
}

/// By Markov's inequality a trial passes a quarter with probability 1/32 at most, and the median of 17 below 10^-9.
fn row(name: &str, draw: Draw<'_>, coins: &mut Coins) -> Row {
    let median = |seed: &mut dyn FnMut() -> Option<u64>| {
        let mut shares = [(); 17].map(|()| still_colliding(&draw(seed()), &draw(seed())));
        *shares.select_nth_unstable_by(8, f64::total_cmp).1
    };
    let (seeded, fresh, limit) =
        (median(&mut || Some(new_seed(coins))), median(&mut || None), 0.25);
    // The second is shown only if it fails, so that a seed repeats the figures.
    let measured = if fresh > limit { fresh } else { seeded };
    let claim = format!("{name}: collisions that outlast a new key");
    Row {
        method: Method::Sampled,
        limit,
        holds: measured <= limit,
        ..Row::at_most(7, claim, 2.0 / 256.0, measured)
    }
}

fn top(hash: impl Fn(u64) -> u64) -> Vec<u8> {
    (0..KEYS).map(|key| (hash(key) >> 56) as u8).collect()
}

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let any = |seed: Option<u64>| seed.unwrap_or_else(|| new_seed(&mut Coins::new()));
    let state =
        |seed: Option<u64>| seed.map_or_else(UniversalState::new, UniversalState::with_seed);
    let interner = |seed: Option<u64>| seed.map_or_else(Interner::new, Interner::with_seed);
    let width = 2.try_into().expect("it is not 0");
    let shingler = |seed: Option<u64>| {
        seed.map_or_else(|| Shingler::new(width), |it| Shingler::with_seed(width, it))
    };
    let texts = TEXTS.map(|kind| Vec::from_iter((0..KEYS).map(kind)));

    macro_rules! of {
        ($name:literal, $new:expr, |$hasher:ident, $key:ident| $hash:expr) => {
            row(
                $name,
                &|seed| {
                    let $hasher = $new(seed);
                    top(|$key| $hash)
                },
                coins,
            )
        };
        ($name:literal, $new:expr, |$hasher:ident, text $text:ident| $hash:expr) => {
            Row::worst_of(texts.iter().map(|all| {
                of!($name, $new, |$hasher, key| {
                    let $text = &all[key as usize];
                    $hash
                })
            }))
        };
    }
    vec![
        of!("UniversalState, integers", state, |it, key| it.hash_one(key)),
        of!("UniversalState, tuples", state, |it, key| it.hash_one((key as u16, 0u8))),
        of!("UniversalState, strings", state, |it, text text| it.hash_one(text)),
        of!("StableHash", |seed| StableHash::with_seed(any(seed)), |it, text text| it.hash64(text)),
        of!("Interner's tags", interner, |it, text text| u64::from(it.tag(text)) << 32),
        of!("Mphf, integers", |seed| key_hasher(any(seed)), |it, key| it(&key)),
        of!("Mphf, strings", |seed| key_hasher(any(seed)), |it, text text| it(text)),
        of!("CuckooMap's overflow", overflow_hashes, |it, key| it(key).reverse_bits()),
        of!("Shingler", shingler, |it, text text| {
            let word = std::iter::once(0..text.len());
            (it.shingles(text.as_bytes(), word).sum::<u128>() >> 63) as u64
        }),
        of!(
            "SetCollector",
            |seed: Option<u64>| seed.map_or_else(SetCollector::new, SetCollector::with_seed),
            |it, key| (it.hash(key.into()) >> 64) as u64
        ),
    ]
}
