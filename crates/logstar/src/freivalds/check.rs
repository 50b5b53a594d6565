//! [`Check`]: the options, and the choice between the exact check and that of floats.

use std::sync::atomic::AtomicBool;

use super::verdict::Excuse;
use super::{CheckError, Matrix, Verdict, exact, float};
use crate::primes::is_prime;
use crate::random;

/// Whether A·B = C, with the defaults and at the cost of [`Check::verify`].
///
/// # Errors
///
/// As [`Check::verify`].
pub fn verify(a: &Matrix<'_>, b: &Matrix<'_>, c: &Matrix<'_>) -> Result<Verdict, CheckError> {
    Check::new().verify(a, b, c)
}

/// How to check a product.
///
/// ```
/// use logstar::freivalds::{Check, Matrix};
///
/// let [a, c] = [&[3], &[2]].map(|value| Matrix::row_major(value, [1, 1]).unwrap());
/// assert!(Check::new().modulus(7).verify(&a, &a, &c)?.is_equal());
/// # Ok::<(), logstar::freivalds::CheckError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Check {
    modulus: Option<u64>,
    tolerance: Option<f64>,
    miss_probability: Option<f64>,
    seed: Option<u64>,
}

impl Check {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks integers modulo this prime.
    pub fn modulus(self, prime: u64) -> Self {
        Self { modulus: Some(prime), ..self }
    }

    /// Lets entry (i, j) be off by `tolerance`·‖A<sub>i</sub>‖‖B<sub>j</sub>‖, in each
    /// part if it is complex. Three matrices of integers are still checked exactly.
    ///
    /// The default is ku/(1 − ku). The precision is `f32`, and u is 2<sup>-24</sup>, if
    /// that is the type of C or of every float among A and B; otherwise it is `f64`.
    /// k is the inner size, or the longest row of a sparse A or column of a sparse B, but no less than
    /// 1,024. It is doubled if it is 1 or both factors are complex, plus 2 if they may
    /// have been rounded to that precision first. Either way, underflow is allowed k
    /// times the least positive number of the precision.
    ///
    /// The default g has a second limit, for factors that are badly scaled: √g times the sum of
    /// the sizes of the entry's terms. A tolerance that is given has none.
    ///
    /// A tolerance below 2<sup>-48</sup> is too fine to screen for, so every row is
    /// then recomputed.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Lets a wrong product pass with at most this probability, in place of
    /// 2<sup>-61</sup> for integers and 2<sup>-24</sup> for floats. The time grows with
    /// its logarithm.
    pub fn miss_probability(self, at_most: f64) -> Self {
        Self { miss_probability: Some(at_most), ..self }
    }

    /// Draws the vectors from `seed`, which the matrices must not depend on.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Whether A·B = C. O(stored entries + rows + columns), on all cores with the
    /// `rayon` feature.
    ///
    /// Each row of floats that has to be recomputed adds a pass over B. In a right
    /// product that happens when its rounding errors add up to the tolerance of one
    /// entry, as they may if the inner side is short or the product underflows. Under the
    /// default tolerance it also happens to rows that may be badly scaled.
    ///
    /// # Errors
    ///
    /// If the shapes do not fit, A or B holds NaN or infinity, an option is out of range, or the
    /// default tolerance is too loose to tell.
    pub fn verify(
        &self,
        a: &Matrix<'_>,
        b: &Matrix<'_>,
        c: &Matrix<'_>,
    ) -> Result<Verdict, CheckError> {
        self.verify_or_cancel(a, b, c, &AtomicBool::new(false))
    }

    /// Like [`verify`](Self::verify), but stops recomputing rows once another thread sets
    /// `cancel`. That is the only part whose time is not linear.
    ///
    /// # Errors
    ///
    /// As for `verify`, or [`CheckError::Cancelled`].
    pub fn verify_or_cancel(
        &self,
        a: &Matrix<'_>,
        b: &Matrix<'_>,
        c: &Matrix<'_>,
        cancel: &AtomicBool,
    ) -> Result<Verdict, CheckError> {
        self.verify_excusing([a, b, c], cancel, &|_| false)
    }

    /// Likewise, but an entry of floats is not wrong if it has an `excuse`. It is for the command,
    /// which knows how the matrices were printed.
    #[doc(hidden)]
    pub fn verify_excusing(
        &self,
        [a, b, c]: [&Matrix<'_>; 3],
        cancel: &AtomicBool,
        excuse: Excuse<'_>,
    ) -> Result<Verdict, CheckError> {
        let shapes = [a, b, c].map(Matrix::shape);
        let integers = [a, b, c].iter().all(|matrix| matrix.kind.is_integer);
        match *self {
            _ if a.shape[1] != b.shape[0] || c.shape != [a.shape[0], b.shape[1]] => {
                return Err(CheckError::Shapes { shapes });
            }
            Self { modulus: Some(given), .. } if !is_prime(given) => {
                return Err(CheckError::NotPrime { modulus: given });
            }
            Self { modulus: Some(_), .. } if !integers => return Err(CheckError::NotIntegers),
            Self { tolerance: Some(given), .. } if !(0.0..1.0).contains(&given) => {
                return Err(CheckError::Tolerance { given });
            }
            Self { miss_probability: Some(given), .. } if !(given > 0.0 && given < 1.0) => {
                return Err(CheckError::MissProbability { given });
            }
            _ => {}
        }
        let generator = &mut self.seed.map_or_else(random::fork, random::seeded);
        let bits = |default| self.miss_probability.map_or(default, |given: f64| -given.log2());
        if integers {
            exact::verify([a, b, c], self.modulus, bits(61.0), generator)
        } else {
            float::verify([a, b, c], self.tolerance, bits(24.0), generator, cancel, excuse)
        }
    }
}
