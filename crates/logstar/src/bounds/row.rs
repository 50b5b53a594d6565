//! [`Row`]: a claim, and the judgement of a measurement.

use super::keys::{HOSTILE, Keys};

/// The probability that one test of a mean fails by chance. There are fewer than 1,000.
const FALSE_ALARM: f64 = 1e-9;

/// A bound, and what was measured.
///
/// ```
/// for row in logstar::bounds::rows(Some(1)) {
///     println!("T{}: {}: {} against {}", row.theorem, row.claim, row.measured, row.bound);
///     assert!(row.holds);
/// }
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// From 1 to 14, as in `docs/guarantees.md`.
    pub theorem: u32,
    /// The name by which `docs/guarantees.md` knows the experiment that gave it.
    pub experiment: &'static str,
    /// What is measured, and on what. The wording may change.
    pub claim: String,
    /// On which side of the bound the measurement must be.
    pub relation: Relation,
    /// What theory says.
    pub bound: f64,
    /// The figure that is judged. With several kinds of input it is the worst of them, but for
    /// evictions, which are averaged.
    pub measured: f64,
    /// How it was measured.
    pub method: Method,
    /// The bound, plus the leeway that a sample is given.
    pub limit: f64,
    /// The measurement bears the claim out.
    pub holds: bool,
}

/// How a measurement must compare with its bound.
///
/// ```
/// use logstar::bounds::{Relation, rows};
///
/// let failures = rows(Some(1)).into_iter().filter(|row| row.relation == Relation::AtLeast);
/// assert!(failures.map(|row| row.theorem).any(|theorem| theorem == 7));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// A guarantee.
    AtMost,
    /// A failure that theory predicts.
    AtLeast,
}

/// How a [`Row`] was measured.
///
/// ```
/// use logstar::bounds::{Method, rows};
///
/// let mut exact = rows(Some(1)).into_iter().filter(|row| row.method == Method::Exact);
/// assert!(exact.all(|row| row.limit == row.bound));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Over a whole family, or where the bound holds in every case.
    Exact,
    /// The mean of independent trials, where the bound is an expectation.
    Sampled,
    /// The bound is not proved. It is a ceiling that we chose, with no stated false-alarm rate.
    Unproved,
}

impl Row {
    pub(super) fn at_most(
        theorem: u32,
        claim: impl Into<String>,
        bound: f64,
        measured: f64,
    ) -> Self {
        // Exact figures are ratios of small integers, and may be rounded differently.
        let (claim, holds) = (claim.into(), measured <= bound * (1.0 + 1e-12));
        Self {
            theorem,
            experiment: "",
            claim,
            relation: Relation::AtMost,
            bound,
            measured,
            method: Method::Exact,
            limit: bound,
            holds,
        }
    }

    pub(super) fn at_least(
        theorem: u32,
        claim: impl Into<String>,
        bound: f64,
        measured: f64,
    ) -> Self {
        Self {
            relation: Relation::AtLeast,
            holds: measured >= bound,
            ..Self::at_most(theorem, claim, bound, measured)
        }
    }

    pub(super) fn unproved(self) -> Self {
        Self { method: Method::Unproved, ..self }
    }

    /// Tests that independent `trials`, which are not negative, expect at most `bound`. It
    /// is blind to what lies beyond 4 times that.
    pub(super) fn sampled(
        theorem: u32,
        claim: impl Into<String>,
        bound: f64,
        trials: &[f64],
    ) -> Self {
        Self::capped(theorem, claim, bound, 4.0, trials)
    }

    /// Nothing is assumed of the trials' spread. Each is cut off at `cap` times the bound, which
    /// can only lower its expectation, and then Hoeffding's form of the Chernoff bound
    /// applies: a mean of x, where p is expected, has probability at most exp(-n D(x ‖ p)).
    pub(super) fn capped(
        theorem: u32,
        claim: impl Into<String>,
        bound: f64,
        cap: f64,
        trials: &[f64],
    ) -> Self {
        let (n, p) = (trials.len() as f64, 1.0 / cap);
        let divergence = |x: f64| x * (x / p).ln() + (1.0 - x) * ((1.0 - x) / (1.0 - p)).ln();
        let mut means = (0..10_000).map(|step| p + (1.0 - p) * f64::from(step) / 10_000.0);
        let unlikely =
            means.find(|&x| n * divergence(x) >= -FALSE_ALARM.ln()).expect("enough trials");
        let limit = unlikely * cap * bound;
        let measured = trials.iter().map(|trial| trial.min(cap * bound)).sum::<f64>() / n;
        Self {
            method: Method::Sampled,
            limit,
            holds: measured <= limit,
            ..Self::at_most(theorem, claim, bound, measured)
        }
    }

    /// Tests a `count` of events of which `expected` is far below 1. They must be independent,
    /// unless it is so low that none may happen: k of them have probability below its kth power.
    pub(super) fn rare(
        theorem: u32,
        claim: impl Into<String>,
        expected: f64,
        count: usize,
    ) -> Self {
        let (limit, count) = ((FALSE_ALARM.ln() / expected.ln()).ceil() - 1.0, count as f64);
        let limit = limit.max(expected);
        Self {
            method: Method::Sampled,
            limit,
            holds: count <= limit,
            ..Self::at_most(theorem, claim, expected, count)
        }
    }

    /// The worst result of `count` trials on each kind of hostile keys.
    pub(super) fn hostile(
        theorem: u32,
        claim: &str,
        bound: f64,
        count: usize,
        mut trial: impl FnMut(Keys) -> f64,
    ) -> Self {
        Self::worst(|keys| {
            Self::sampled(theorem, claim, bound, &Vec::from_iter((0..count).map(|_| trial(keys))))
        })
    }

    pub(super) fn worst(row: impl FnMut(Keys) -> Self) -> Self {
        Self::worst_of(HOSTILE.map(row).into_iter())
    }

    pub(super) fn worst_of(rows: impl Iterator<Item = Self>) -> Self {
        rows.max_by(|a, b| a.measured.total_cmp(&b.measured)).expect("some keys")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_event_may_happen_as_often_as_chance_allows() {
        let allowed = |expected| (0..).take_while(|&n| Row::rare(1, "", expected, n).holds).last();
        assert_eq!([1e-10, 1e-5, 1e-4].map(allowed), [Some(0), Some(1), Some(2)]);
    }

    #[test]
    fn the_leeway_is_what_the_binomial_tail_calls_for() {
        // The worst spread is 4 with probability 1/4, and otherwise 0.
        let limit = Row::sampled(1, "", 1.0, &[0.0; 400]).limit;
        let chances = (0..400).scan(0.75f64.powi(400), |chance, k| {
            *chance *= f64::from(400 - k) / f64::from(k + 1) / 3.0;
            Some((f64::from(k + 1) / 100.0, *chance))
        });
        let tail: f64 = chances.filter(|&(mean, _)| mean > limit).map(|(_, chance)| chance).sum();
        assert!(tail < FALSE_ALARM && tail > FALSE_ALARM / 1000.0);
        assert!(!Row::sampled(1, "", 1.0, &[1.7; 400]).holds);
    }
}
