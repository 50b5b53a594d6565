//! T8 for the [`Interner`]: the lengths of its chains, for each kind of ID.

use super::Row;
use super::keys::first;
use super::trials::{mean, new_seed};
use crate::graph::Interner;
use crate::hash::family::Coins;

/// Makes an ID of a number. No two of the hostile keys that are used give the same.
type Kind = fn(u64) -> String;

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let small: Kind = |key| (key % 4_294_967_291).to_string();
    let others: [Kind; 6] = [
        |key| (key | 1 << 47 | 1 << 63).to_string(),
        |key| format!("-{}", (key >> 48 ^ key) % (1 << 62) + 1),
        |key| format!("k{key:x}"),
        |key| format!("{key:_^30}"),
        |key| format!("{key:_^60}"),
        |key| format!("{key:_^90}"),
    ];
    let others = others.map(|kind| chains("other IDs", 9.0, kind, coins)).into_iter();
    vec![chains("integers below 2^32", 16.0, small, coins), Row::worst_of(others)]
}

fn chains(name: &str, bound: f64, kind: Kind, coins: &mut Coins) -> Row {
    const N: usize = 250;
    let claim = format!("Interner, {name}: IDs on the chain of an absent one");
    Row::worst(|keys| {
        let ids = Vec::from_iter(first(2 * N, keys).map(kind));
        let trial = |_| {
            let mut interner = Interner::with_seed(new_seed(coins));
            interner.intern_all(&ids[..N], &mut Vec::new()).expect("a little memory");
            let absent = ids[N..].iter().filter(|id| interner.get(id).is_none());
            // IDs that are taken for others would make the chains look short.
            if interner.len() + absent.clone().count() < 2 * N {
                return N as f64;
            }
            mean(absent.map(|id| interner.chain_len(id)))
        };
        Row::sampled(8, &claim, bound, &Vec::from_iter((0..100).map(trial)))
    })
}
