//! The randomness that a function is drawn with, or an odometer in its place.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use crate::random::{self, Generator};

/// A source of uniform random numbers: ChaCha12.
///
/// ```
/// use logstar::hash::family::Coins;
///
/// assert_eq!(Coins::with_seed(7).below(1000), Coins::with_seed(7).below(1000));
/// ```
pub struct Coins(Source);

enum Source {
    Random(Box<Generator>),
    /// Each call so far as an outcome and its bound, and how many have been replayed.
    Odometer(Vec<(u128, u128)>, usize),
}

impl Coins {
    /// Keyed by the operating system's randomness. O(1).
    pub fn new() -> Self {
        Self(Source::Random(Box::new(random::fork())))
    }

    /// Keyed by `seed`, for repeatable draws. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self(Source::Random(Box::new(random::seeded(seed))))
    }

    /// A number in `0..bound`, exactly uniform. Expected O(1).
    ///
    /// # Panics
    ///
    /// If `bound` is 0.
    pub fn below(&mut self, bound: u128) -> u128 {
        assert!(bound > 0, "no number is below 0");
        match &mut self.0 {
            Source::Random(generator) => random::below_u128(generator, bound),
            Source::Odometer(wheels, replayed) => {
                if wheels.len() == *replayed {
                    wheels.push((0, bound));
                }
                *replayed += 1;
                wheels[*replayed - 1].0
            }
        }
    }

    /// What `draw` gives under each sequence of outcomes of its calls to `below`.
    pub(crate) fn every_outcome<T>(draw: impl Fn(&mut Self) -> T) -> impl Iterator<Item = T> {
        let mut next = Some(Vec::new());
        core::iter::from_fn(move || {
            let mut coins = Self(Source::Odometer(next.take()?, 0));
            let drawn = draw(&mut coins);
            if let Source::Odometer(mut wheels, _) = coins.0
                && let Some(turning) =
                    wheels.iter().rposition(|(outcome, bound)| outcome + 1 < *bound)
            {
                wheels[turning].0 += 1;
                wheels.truncate(turning + 1);
                next = Some(wheels);
            }
            Some(drawn)
        })
    }
}

impl Default for Coins {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Coins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coins").finish_non_exhaustive()
    }
}
