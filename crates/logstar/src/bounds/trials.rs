//! Running trials, and summing them up.

use crate::hash::family::Coins;
use crate::parallel;

/// Gives each job coins of its own, so that no result depends on the threads.
pub(super) fn each<J: Send, R: Send>(
    jobs: Vec<J>,
    seed: Option<u64>,
    work: fn(J, &mut Coins) -> R,
) -> Vec<R> {
    let mut coins = seed.map_or_else(Coins::new, Coins::with_seed);
    let jobs = jobs.into_iter().map(|job| (job, new_seed(&mut coins))).collect();
    parallel::map(jobs, |(job, seed)| work(job, &mut Coins::with_seed(seed)))
}

pub(super) fn new_seed(coins: &mut Coins) -> u64 {
    coins.below(1 << 64) as u64
}

pub(super) fn lg(n: usize) -> f64 {
    (n as f64).log2()
}

pub(super) fn mean(values: impl IntoIterator<Item = usize>) -> f64 {
    let (count, sum) =
        values.into_iter().fold((0, 0), |(count, sum), value| (count + 1, sum + value));
    sum as f64 / f64::from(count)
}

pub(super) fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}
