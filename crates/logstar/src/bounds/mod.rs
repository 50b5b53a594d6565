//! Experiments that put each bound beside a measurement, on hostile inputs. This needs
//! the `bounds` feature, and is what `logstar bounds` prints.
//!
//! A small family is gone through whole, so its figures are exact. Where a bound is an
//! expectation, the mean of independent trials is held to a Chernoff bound. If the code
//! is right, all those rows together raise a false alarm in under one run in a million.
//!
//! ```
//! let rows = logstar::bounds::rows(Some(1));
//! assert!(rows.iter().all(|row| row.holds));
//! ```

mod chaining;
mod cuckoo;
mod curves;
mod families;
mod forests;
mod interner;
mod keyed;
mod keys;
mod perfect;
mod products;
mod row;
mod skip_lists;
mod trials;
mod tuned_forests;
mod universal;

// For the pictures of `logstar bounds`, and no part of the stable interface.
#[doc(hidden)]
pub use self::curves::{Curve, curves};
pub use self::row::{Method, Relation, Row};
use self::trials::each;
use crate::hash::family::Coins;
// For the experiments that count steps, likewise.
#[doc(hidden)]
pub use crate::perfect::costs::fallback_draws;

type Experiment = (&'static str, fn(&mut Coins) -> Vec<Row>);

/// Every experiment's rows, in order of theorem. It takes a few seconds. Without a seed,
/// the randomness is the operating system's.
pub fn rows(seed: Option<u64>) -> Vec<Row> {
    rows_where(seed, |_| true)
}

/// Those of the experiments whose names are wanted. It is no part of the stable interface.
#[doc(hidden)]
pub fn rows_where(seed: Option<u64>, is_wanted: impl Fn(&str) -> bool) -> Vec<Row> {
    let experiments: [Experiment; _] = [
        ("families", families::exact_rows),
        ("families", families::sampled_rows),
        ("chaining", chaining::rows),
        ("cuckoo", cuckoo::rows),
        ("perfect", perfect::rows),
        ("skip-lists", skip_lists::rows),
        ("forests", forests::rows),
        ("products", products::rows),
        ("collisions", universal::rows),
        ("keyed", keyed::rows),
        ("chains", interner::rows),
        ("paths", tuned_forests::rows),
        ("verdicts", products::tuned_rows),
    ];
    let named = |(experiment, run): Experiment, coins: &mut Coins| {
        Vec::from_iter(run(coins).into_iter().map(|row| Row { experiment, ..row }))
    };
    let mut rows =
        each(experiments.into_iter().filter(|it| is_wanted(it.0)).collect(), seed, named).concat();
    rows.sort_by_key(|row| row.theorem);
    rows
}
