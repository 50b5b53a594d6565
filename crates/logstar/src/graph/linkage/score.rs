//! [`Scoring`]: how edges make the score of two clusters. A greater score is stronger.
//!
//! Two clusters have a *total*, which under average linkage is the sum of how far each edge between
//! them is above a missing one. So a pair with no edge adds nothing.

use crate::graph::Order;

#[derive(Clone, Copy)]
pub(super) struct Scoring {
    pub(super) is_average: bool,
    pub(super) order: Order,
    /// A power of ten. A weight that it makes whole is summed exactly.
    scale: f64,
    missing: f64,
    /// The key of the weakest score that merges.
    pub(super) cut: u64,
}

impl Scoring {
    pub(super) fn complete(order: Order, cut: Option<f64>) -> Self {
        let never = if order == Order::Heaviest { f64::NEG_INFINITY } else { f64::INFINITY };
        Self { is_average: false, order, scale: 1.0, missing: 0.0, cut: 0 }
            .cut_at(cut.unwrap_or(never))
    }

    /// Sums of decimals are exact, so three weights of 0.7 reach a cut of 0.7. The scale does not rest on
    /// the weights, so no edge changes how others are summed.
    pub(super) fn average(order: Order, cut: f64, missing: f64) -> Self {
        let scales = [1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1];
        let scale = scales.into_iter().find(|scale| scale * cut.abs() <= 1e9).unwrap_or(1.0);
        let plain = Self { is_average: true, order, scale, missing: 0.0, cut: 0 };
        Self { missing: plain.total(missing), ..plain }.cut_at(cut)
    }

    fn cut_at(self, cut: f64) -> Self {
        Self { cut: self.key(self.total(cut), 1.0), ..self }
    }

    /// That of two lone vertices.
    #[inline(always)]
    pub(super) fn total(self, weight: f64) -> f64 {
        let (scaled, near) = (weight * self.scale, whole(weight * self.scale));
        let weight = if near / self.scale == weight { near } else { scaled };
        (if self.order == Order::Heaviest { weight } else { -weight }) - self.missing
    }

    /// False if no two clusters merge that have only edges as weak as this between them.
    pub(super) fn may_merge(self, weight: f64) -> bool {
        let total = self.total(weight);
        self.key(if self.is_average { total.max(0.0) } else { total }, 1.0) <= self.cut
    }

    /// That of a merged cluster, from those of its two parts.
    #[inline(always)]
    pub(super) fn combine(self, a: f64, b: f64) -> f64 {
        if self.is_average { a + b } else { a.min(b) }
    }

    /// Smaller for the stronger score, over so many `pairs` of vertices. None is `u64::MAX`.
    #[inline(always)]
    pub(super) fn key(self, total: f64, pairs: f64) -> u64 {
        Order::Heaviest.key(if self.is_average { total / pairs } else { total })
    }
}

/// The nearest integer, with no call on processors that cannot round.
#[inline(always)]
fn whole(value: f64) -> f64 {
    (value + 0.5f64.copysign(value)) as i64 as f64
}
