//! T13 with a veto: the work of [`Distinct`] on inputs that would make a plain search quadratic.

use super::Row;
use super::trials::{lg, most};
use crate::hash::family::Coins;
use crate::union_find::GuardedUnionFind;
use crate::union_find::rules::{Agree, Distinct};

const N: u32 = 1 << 14;

/// Even and odd elements are kept apart by a later rule, and by `Distinct` too if two values `clash`.
fn steps(clash: bool, unions: impl Iterator<Item = (u32, u32)>) -> f64 {
    let value = |x: u32| Some(if clash && x / 2 == N / 4 { N } else { x });
    let mut rule = Distinct::new((0..N).map(value)).expect("a little memory");
    let mut sets = GuardedUnionFind::new(N as usize);
    sets.add_rule(&mut rule);
    sets.add_rule(Agree::new((0..N).map(|x| Some(x % 2))).expect("a little memory"));
    unions.for_each(|(a, b)| _ = sets.union(a, b).expect("a little memory"));
    drop(sets);
    rule.steps() as f64 / f64::from(N)
}

pub(super) fn rows(_: &mut Coins) -> Vec<Row> {
    let hubs = || (2..N).map(|x| (x, x % 2));
    let sizes = (1..N.ilog2()).map(|level| 1 << level);
    let pairs = sizes.flat_map(|size| {
        (0..N).filter(move |x| x & size == 0 && x % size < 2).map(move |x| (x, x + size))
    });
    let costs = [
        steps(true, hubs().chain((0..N).map(|_| (0, 1)))),
        steps(false, hubs().chain((0..N).map(|_| (0, 1)))),
        steps(false, hubs().flat_map(|link| [link, (0, 1)])),
        steps(false, pairs),
    ];
    // A look and a move for each merge that an element is in, and one more for the refusals.
    let claim = format!("Distinct, n = {N}, n refusals of two large sets: looks per element");
    vec![Row::at_most(13, claim, 2.0 * lg(N as usize) + 2.0, most(costs))]
}
