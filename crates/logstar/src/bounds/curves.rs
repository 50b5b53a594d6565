//! The same experiments at growing sizes.

use super::trials::each;
use super::{Row, chaining, cuckoo, forests, perfect, skip_lists, universal};
use crate::hash::family::Coins;
use crate::textbook::Rule;

/// A bound and its measurement as some quantity grows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// A name that suits a file.
    pub name: String,
    /// What it shows, in a line.
    pub title: String,
    /// The quantity that grows.
    pub x_label: String,
    /// The one that is measured.
    pub y_label: String,
    /// In ascending order.
    pub points: Vec<(f64, Row)>,
}

/// The name, title and labels; the last step; and the point at each step from 1.
type Recipe = ([&'static str; 4], usize, fn(usize, &mut Coins) -> (f64, Row));

const RECIPES: [Recipe; 9] = [
    (
        [
            "universal-state",
            "UniversalState on hostile keys",
            "low bits used",
            "m × P(a pair collides)",
        ],
        10,
        |bits, coins| {
            (bits as f64, universal::state_bits(bits as u32, 0, universal::INTEGERS, 2000, coins))
        },
    ),
    (
        ["chaining-miss", "Chaining on hostile keys: a miss", "load, n/m", "keys examined"],
        8,
        |step, coins| {
            (step as f64 / 2.0, chaining::search(step * chaining::SLOTS / 2, false, 100, coins))
        },
    ),
    (
        ["chaining-hit", "Chaining on hostile keys: a hit", "load, n/m", "keys examined"],
        8,
        |step, coins| {
            (step as f64 / 2.0, chaining::search(step * chaining::SLOTS / 2, true, 100, coins))
        },
    ),
    (
        ["cuckoo-evictions", "CuckooMap on hostile keys", "load, %", "evictions per insert"],
        8,
        |step, coins| {
            let share = (12 + step) as f64 / 20.0;
            (share * 93.75, cuckoo::evictions_near(share, coins))
        },
    ),
    (["fks", "FKS on hostile keys", "n", "second-level slots per key"], 9, |step, coins| {
        (f64::from(1 << step), perfect::slots(1 << step, 200, coins))
    }),
    (
        ["skip-list", "The coin-flip skip list, after sorted inserts", "n", "search path"],
        12,
        |step, coins| {
            let [_, path] = skip_lists::textbook(1 << step, 100, || coins.below(2) == 1);
            (f64::from(1 << step), path)
        },
    ),
    (
        ["skip-map", "SkipMap, after sorted inserts", "n", "keys compared by a search"],
        8,
        |step, coins| (f64::from(1 << (2 * step)), skip_lists::tuned(1 << (2 * step), 40, coins)),
    ),
    (["union-find-height", "Linking by rank, on binomial trees", "n", "height"], 8, |step, _| {
        (f64::from(1 << (2 * step)), forests::height(1 << (2 * step), Rule::ByRank))
    }),
    (
        [
            "union-find-charges",
            "Path compression, on binomial trees",
            "n",
            "block charges per find",
        ],
        18,
        |step, _| {
            let [block, _] = forests::charges(1 << step, Rule::ByRankWithCompression);
            (f64::from(1 << step), block)
        },
    ),
];

/// Some bounds as n or the load grows. It takes a few seconds.
pub fn curves(seed: Option<u64>) -> Vec<Curve> {
    each(RECIPES.into(), seed, |([name, title, x_label, y_label], steps, point), coins| Curve {
        name: name.into(),
        title: title.into(),
        x_label: x_label.into(),
        y_label: y_label.into(),
        points: (1..=steps).map(|step| point(step, coins)).collect(),
    })
}
