//! How far off an entry may be, and how much the check's own rounding adds.

use super::lanes::depth;
use crate::freivalds::{CheckError, Matrix};

/// The unit roundoff of `f64`, in which the check computes.
const OURS: f64 = f64::EPSILON / 2.0;

/// The most relative error that `roundings` roundings can make together.
fn gamma(roundings: f64, unit: f64) -> f64 {
    roundings * unit / (1.0 - roundings * unit).max(0.0)
}

/// But for `underflow`, these are multiples of ‖A_i‖‖B_j‖.
pub(super) struct Tolerance {
    pub(super) relative: f64,
    /// What a recomputed error must pass, to be beyond `relative` for certain.
    certain: f64,
    /// An error beyond this is flagged in half of all rounds, and then passes `certain`.
    pub(super) proved: f64,
    pub(super) underflow: f64,
}

impl Tolerance {
    pub(super) fn new([a, b, c]: [&Matrix<'_>; 3], given: Option<f64>) -> Result<Self, CheckError> {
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
        let terms = a.shape[1] as f64 * a.kind.parts.min(b.kind.parts) as f64;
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

    /// The computed error beyond which an entry is wrong, given the scaled allowance
    /// for underflow.
    #[inline]
    pub(super) fn limit(&self, norms: f64, underflow: f64) -> f64 {
        self.certain * norms + 2.0 * underflow
    }
}
