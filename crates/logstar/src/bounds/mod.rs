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
mod tuned_forests;
mod universal;

// For the pictures of `logstar bounds`, and no part of the stable interface.
#[doc(hidden)]
pub use self::curves::{Curve, curves};
pub use self::row::{Method, Relation, Row};
use crate::hash::family::Coins;
use crate::parallel;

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

/// Gives each job coins of its own, so that no result depends on the threads.
fn each<J: Send, R: Send>(jobs: Vec<J>, seed: Option<u64>, work: fn(J, &mut Coins) -> R) -> Vec<R> {
    let mut coins = seed.map_or_else(Coins::new, Coins::with_seed);
    let jobs = jobs.into_iter().map(|job| (job, new_seed(&mut coins))).collect();
    parallel::map(jobs, |(job, seed)| work(job, &mut Coins::with_seed(seed)))
}

fn new_seed(coins: &mut Coins) -> u64 {
    coins.below(1 << 64) as u64
}

fn lg(n: usize) -> f64 {
    (n as f64).log2()
}

fn mean(values: impl IntoIterator<Item = usize>) -> f64 {
    let (count, sum) =
        values.into_iter().fold((0, 0), |(count, sum), value| (count + 1, sum + value));
    sum as f64 / f64::from(count)
}

fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With such coins, a table is rebuilt among the few insertions that are watched.
    #[test]
    fn a_rare_rebuild_breaks_no_bound() {
        let mut coins = Coins::with_seed(2027);
        let seeds: Vec<_> = (0..8).map(|_| new_seed(&mut coins)).collect();
        assert!(cuckoo::rows(&mut Coins::with_seed(seeds[3])).iter().all(|row| row.holds));
    }
}
