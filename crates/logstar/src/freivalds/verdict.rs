//! What a check finds, and how to say it.

use std::fmt::{self, Display};

use num_bigint::BigInt;

/// Whether A·B = C. It displays as one line for people.
///
/// ```
/// use logstar::freivalds::{Matrix, verify};
///
/// let [a, c] = [&[100i8], &[16]].map(|value| Matrix::row_major(value, [1, 1]).unwrap());
/// let verdict = verify(&a, &a, &c).unwrap();
/// assert!(!verdict.is_equal() && verdict.to_string().contains("overflowed 8 bits"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub enum Verdict {
    /// No entry was found to be wrong.
    Equal(Assurance),
    /// This entry is wrong for certain.
    Wrong(Witness),
}

/// What [`Verdict::Equal`] means.
///
/// ```
/// # use logstar::freivalds::*;
/// let one = Matrix::row_major(&[1.0], [1, 1])?;
/// let Verdict::Equal(said) = verify(&one, &one, &one)? else { panic!() };
/// assert!(said.miss_probability < 1e-7 && said.tolerance < Some(1e-15));
/// # Ok::<(), CheckError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assurance {
    /// A wrong product passes with at most this probability; for floats, one that is wrong
    /// beyond `proved_tolerance`.
    pub miss_probability: f64,
    /// For floats, the g for which an entry may be off by g‖A<sub>i</sub>‖‖B<sub>j</sub>‖.
    pub tolerance: Option<f64>,
    /// For floats, the tolerance plus the worst that the check's own rounding could
    /// hide. The miss probability is proved for errors beyond this one and three times the
    /// allowance for underflow, with the norm of a column of zeros taken as 2<sup>-500</sup>.
    /// In a row of zeros an error must also be beyond 2<sup>-1000</sup>‖B<sub>j</sub>‖.
    pub proved_tolerance: Option<f64>,
    /// The tolerance that was given is over a tenth of a typical entry, which for k terms of
    /// random signs is ‖A<sub>i</sub>‖‖B<sub>j</sub>‖/√k. So the verdict says little.
    pub is_loose: bool,
}

/// A wrong entry of C, recomputed directly. But for the miss probability, it is the
/// first in its row, and its row is the first with one.
///
/// ```
/// # use logstar::freivalds::*;
/// let a = Matrix::row_major(&[1, 1, 0, 1], [2, 2])?;
/// let Verdict::Wrong(witness) = verify(&a, &a, &a)? else { panic!() };
/// assert_eq!((witness.row, witness.column), (0, 1));
/// # Ok::<(), CheckError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Witness {
    /// From 0.
    pub row: usize,
    /// From 0.
    pub column: usize,
    /// The entry of A·B, reduced if there is a modulus.
    pub expected: Number,
    /// The entry of C.
    pub found: Number,
    /// For floats, how far off the entry was allowed to be.
    pub allowed: Option<f64>,
    /// For integers, the width in bits at which wrapping gives what was found, if any.
    pub wrapped_bits: Option<u32>,
}

/// An entry of floats that is beyond its tolerance, for the command to judge.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Deviation {
    /// How far off it is, and how much of that is allowed.
    pub error: f64,
    pub allowed: f64,
    /// What C has, in the part that is off.
    pub found: f64,
    /// The sum of the sizes of its terms.
    pub terms: f64,
    /// Those of its row of A and its column of B.
    pub norms: [f64; 2],
}

/// Says whether such an entry is to pass after all.
pub(super) type Excuse<'a> = &'a (dyn Fn(Deviation) -> bool + Sync);

/// An entry of a matrix, or of a product.
///
/// ```
/// # use logstar::freivalds::*;
/// let i = Matrix::row_major(&[[0.0, 1.0]], [1, 1])?;
/// let Verdict::Wrong(witness) = verify(&i, &i, &i)? else { panic!() };
/// assert_eq!(witness.expected, Number::Complex([-1.0, 0.0]));
/// # Ok::<(), CheckError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Number {
    /// Exact, however large.
    Integer(Integer),
    /// A float.
    Real(f64),
    /// The real part and the imaginary part.
    Complex([f64; 2]),
}

/// An integer of any size. It displays in decimal.
///
/// ```
/// # use logstar::freivalds::*;
/// let a = Matrix::row_major(&[1i64 << 40], [1, 1])?;
/// let Verdict::Wrong(witness) = verify(&a, &a, &a)? else { panic!() };
/// let Number::Integer(square) = witness.expected else { panic!() };
/// assert_eq!(square.to_i128(), Some(1 << 80));
/// # Ok::<(), CheckError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer(pub(super) BigInt);

impl Integer {
    /// Its value, if that fits. O(1).
    pub fn to_i128(&self) -> Option<i128> {
        (&self.0).try_into().ok()
    }
}

impl Verdict {
    /// Whether it is [`Equal`](Self::Equal). O(1).
    pub fn is_equal(&self) -> bool {
        matches!(self, Self::Equal(_))
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Equal(Assurance { miss_probability, tolerance, proved_tolerance, is_loose }) => {
                f.write_str("equal")?;
                if let Some(tolerance) = tolerance {
                    write!(f, " within a tolerance of {tolerance:.1e}")?;
                }
                let halvings = (-miss_probability.log2()).floor();
                write!(f, ", with a miss probability of at most 2^-{halvings}")?;
                let [allowed, proved] =
                    [tolerance, proved_tolerance].map(|t| t.map(|t| format!("{t:.1e}")));
                if let Some(proved) = proved.filter(|proved| Some(proved) != allowed.as_ref()) {
                    write!(f, " for an error beyond {proved}")?;
                }
                if *is_loose {
                    f.write_str("; that tolerance is over a tenth of a typical entry")?;
                }
                Ok(())
            }
            Self::Wrong(Witness { row, column, expected, found, allowed, wrapped_bits }) => {
                write!(f, "wrong at row {row}, column {column} (from 0): expected {expected}")?;
                if let Some(allowed) = allowed.filter(|allowed| allowed.is_finite()) {
                    write!(f, " within {allowed:.1e}")?;
                }
                write!(f, ", found {found}")?;
                wrapped_bits
                    .map_or(Ok(()), |bits| write!(f, "; the product overflowed {bits} bits"))
            }
        }
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => write!(f, "{value:?}"),
            Self::Complex([real, imaginary]) => write!(f, "{real:?}{imaginary:+?}i"),
        }
    }
}

impl Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The probability of missing in `rounds` rounds, which is never rounded down to 0.
pub(super) fn miss_in(rounds: usize, each: f64) -> f64 {
    each.powi(rounds as i32).max(f64::from_bits(1))
}
