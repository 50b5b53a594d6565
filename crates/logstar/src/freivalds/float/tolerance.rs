//! How far off an entry may be, and how much the check's own rounding adds.

use super::lanes::depth;
use crate::freivalds::{CheckError, Matrix};

/// The unit roundoff of `f64`, in which the check computes.
const OURS: f64 = f64::EPSILON / 2.0;

/// The most relative error that `roundings` roundings can make together.
fn gamma(roundings: f64, unit: f64) -> f64 {
    roundings * unit / (1.0 - roundings * unit).max(0.0)
}

/// The rows and columns of a sparse factor count as at least this long, since a finer tolerance would have
/// the screen flag honest rows.
const SHORTEST_SPARSE: usize = 1024;

/// What a recomputed entry can lose to underflow, for norms of at most 1: 2^-1000.
const FLUSHED: f64 = f64::from_bits((1023 - 1000) << 52);

/// But for `underflow` and `of_terms`, these are multiples of ‖A_i‖‖B_j‖.
pub(super) struct Tolerance {
    pub(super) relative: f64,
    /// Unless the tolerance was given, the multiple of Σ|a||b| that an error must be within too.
    of_terms: Option<f64>,
    /// The inner size, but for the zeros of a sparse factor.
    terms: f64,
    /// What a recomputed error must pass, to be beyond `relative` for certain.
    certain: f64,
    /// An error beyond this is flagged in half of all rounds, and then passes `certain`.
    pub(super) proved: f64,
    pub(super) underflow: f64,
}

impl Tolerance {
    pub(super) fn new(
        [a, b, c]: [&Matrix<'_>; 3],
        longest_column: usize,
        given: Option<f64>,
    ) -> Result<Self, CheckError> {
        let float_bits =
            |matrix: &Matrix<'_>| Some(matrix.kind.bits).filter(|_| !matrix.kind.is_integer);
        let factors = float_bits(a).max(float_bits(b));
        let single = factors == Some(32) || float_bits(c) == Some(32);
        let (digits, least) = if single {
            (f32::MANTISSA_DIGITS, f64::from(f32::from_bits(1)))
        } else {
            (f64::MANTISSA_DIGITS, f64::from_bits(1))
        };
        let is_rounded = |matrix: &Matrix<'_>, digits| {
            float_bits(matrix).map_or(matrix.kind.bits > digits, |bits| bits > 2 * digits)
        };
        let inner = a.shape[1].min(a.longest_row().min(longest_column).max(SHORTEST_SPARSE)) as f64;
        let terms = inner * a.kind.parts.min(b.kind.parts) as f64;
        // A lone product may be rounded in a finer precision, and again when it is stored.
        let terms = if terms == 1.0 { 2.0 } else { terms };
        let roundings =
            terms + if is_rounded(a, digits) || is_rounded(b, digits) { 2.0 } else { 0.0 };
        let relative = given.unwrap_or(gamma(roundings, 0.5f64.powi(digits as i32)));
        if relative >= 1.0 {
            return Err(CheckError::NoDefaultTolerance);
        }

        let converted = [a, b, c].iter().any(|matrix| is_rounded(matrix, f64::MANTISSA_DIGITS));
        let long = gamma(2.0 * a.shape[1] as f64 + 8.0, OURS);
        let recomputing =
            2.0 * long * relative + 4.0 * long * long + if converted { 5.0 * OURS } else { 0.0 };
        let mut tolerance = Self {
            relative,
            of_terms: given.is_none().then(|| relative.sqrt()),
            terms: inner,
            certain: relative + recomputing,
            proved: 0.0,
            underflow: roundings * least,
        };

        let mut screening = 0.0;
        if tolerance.can_be_screened() {
            let depths = 2 * depth(a) + depth(b) + 2 * depth(c);
            screening = b.shape[1] as f64 * gamma(2.0 * depths as f64 + 8.0, OURS);
        }
        tolerance.proved = (relative + 3.0 * recomputing + screening) / (1.0 - screening).max(0.0);
        Ok(tolerance)
    }

    /// Below this the screen's own rounding decides, and nearly every row is flagged.
    pub(super) fn can_be_screened(&self) -> bool {
        self.relative >= 32.0 * OURS
    }

    pub(super) fn is_default(&self) -> bool {
        self.of_terms.is_some()
    }

    /// Whether it is over a tenth of what the terms add up to if they have random signs.
    pub(super) fn is_loose(&self) -> bool {
        self.relative * self.terms.sqrt() > 0.1
    }

    /// Whether the norms of a row and a column may overstate their terms so much that the screen
    /// allows too much. `spreads` is the product of their [`spread`](super::scaled::Size::spread)s.
    pub(super) fn is_badly_scaled(&self, spreads: f64) -> bool {
        self.of_terms.is_some_and(|of_terms| self.relative * spreads > of_terms)
    }

    /// The error that an entry is allowed, but for underflow. `terms` is Σ|a||b|.
    pub(super) fn allowed(&self, norms: f64, terms: f64) -> f64 {
        (self.relative * norms).min(self.of_terms.map_or(f64::INFINITY, |share| share * terms))
    }

    /// The computed error beyond which an entry is wrong, given the scaled allowance
    /// for underflow.
    #[inline]
    pub(super) fn limit(&self, norms: f64, terms: f64, underflow: f64) -> f64 {
        let of_terms = self.of_terms.map_or(f64::INFINITY, |share| {
            // Recomputing errs by far less than a hundredth of this share, which is over 2^-26.
            1.01 * share * terms + FLUSHED * norms.max(1.0)
        });
        (self.certain * norms).min(of_terms) + 2.0 * underflow
    }
}
