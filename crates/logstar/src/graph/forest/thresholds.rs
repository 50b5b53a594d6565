//! Thresholds that are worth a row of a table.

use std::ops::RangeInclusive;

use super::{Order, SpanningForest};

impl SpanningForest<f64> {
    /// Up to about 30 thresholds, ascending, that show how the clusters change. O(n).
    ///
    /// Clusters change only at the forest's weights. If those are few, these are they. Otherwise some
    /// are evenly spaced over their range. The rest are round numbers near evenly spaced ranks of
    /// them, so that weights which crowd together, as e-values do, are covered too.
    pub fn telling_thresholds(&self) -> Vec<f64> {
        const STEPS: usize = 10;
        // Adding 0 turns -0 into 0.
        let mut weights: Vec<f64> = self.edges().iter().map(|edge| edge.2 + 0.0).collect();
        weights.dedup();
        if weights.first() > weights.last() {
            weights.reverse();
        }
        if weights.len() <= 25 {
            return weights;
        }
        let (last, leeway) = (weights.len() - 1, weights.len() / (4 * STEPS));
        let near = |step| match step * last / STEPS {
            rank if rank == 0 || rank == last => weights[rank],
            rank => roundest(weights[rank], weights[rank - leeway]..=weights[rank + leeway]),
        };
        let finite = |end: usize, next: usize| {
            if weights[end].is_finite() { weights[end] } else { weights[next] }
        };
        let mut all = Vec::from_iter(
            (0..=STEPS).map(near).chain(even(finite(0, 1)..=finite(last, last - 1))),
        );
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }

    /// A number with few digits at which just the edges count that do at `threshold`. O(lg n).
    pub fn rounded_threshold(&self, threshold: f64) -> f64 {
        let count = self.counting(threshold);
        let [Some(last), Some(next)] =
            [count.wrapping_sub(1), count].map(|it| Some(self.edges().get(it)?.2))
        else {
            return threshold;
        };
        let within = if self.order == Order::Heaviest {
            next.next_up()..=last
        } else {
            last..=next.next_down()
        };
        let middle = last.midpoint(next).clamp(*within.start(), *within.end());
        let [a, b] = [middle, last].map(|it| roundest(it, within.clone()));
        if format!("{a:e}").len() < format!("{b:e}").len() { a } else { b }
    }
}

/// The multiples within a range of 1, 2 or 5 times a power of ten, of which it has at most 21.
fn even(range: RangeInclusive<f64>) -> impl Iterator<Item = f64> {
    let least = range.end() / 20.0 - range.start() / 20.0;
    let power = least.log10().floor() as i32;
    let times = move |factor: i64| format!("{factor}e{power}").parse().unwrap_or(f64::NAN);
    let unit = [1, 2, 5].into_iter().find(|&unit| times(unit) >= least).unwrap_or(10);
    let first = (range.start() / times(unit)) as i64;
    (0..22)
        .map(move |step| times(first.saturating_add(step).saturating_mul(unit)))
        .filter(move |it| range.contains(it))
}

/// `value` to as few digits as keep it `within` its bounds.
fn roundest(value: f64, within: RangeInclusive<f64>) -> f64 {
    let rounded = (0..17).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
    std::iter::once(0.0).chain(rounded).find(|round| within.contains(round)).unwrap_or(value)
}
