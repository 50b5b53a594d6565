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
mod keys;
mod perfect;
mod products;
mod row;
mod rules;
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

/// Every experiment's rows, in order of theorem. It takes a few seconds. Without a seed,
/// the randomness is the operating system's.
pub fn rows(seed: Option<u64>) -> Vec<Row> {
    let experiments: [fn(&mut Coins) -> Vec<Row>; 13] = [
        families::exact_rows,
        families::sampled_rows,
        chaining::rows,
        cuckoo::rows,
        perfect::rows,
        skip_lists::rows,
        forests::rows,
        products::rows,
        universal::rows,
        interner::rows,
        tuned_forests::rows,
        products::tuned_rows,
        rules::rows,
    ];
    let mut rows = each(experiments.into(), seed, |experiment, coins| experiment(coins)).concat();
    rows.sort_by_key(|row| row.theorem);
    rows
}
