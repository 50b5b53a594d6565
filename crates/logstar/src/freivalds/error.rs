//! Why there is no verdict.

use std::fmt;

use crate::CapacityError;

/// One of the two factors in A·B = C, as [`CheckError::NotFinite`] names it.
///
/// ```
/// # use logstar::freivalds::*;
/// let [one, nan] = [&[1.0], &[f64::NAN]].map(|value| Matrix::row_major(value, [1, 1]).unwrap());
/// let error = verify(&one, &nan, &one).unwrap_err();
/// assert!(matches!(error, CheckError::NotFinite { operand: Operand::B, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// The left one.
    A,
    /// The right one.
    B,
}

/// A matrix could not be made, or a product could not be checked. Positions count from 0.
///
/// ```
/// use logstar::freivalds::{Matrix, verify};
///
/// let a = Matrix::row_major(&[1.0, 2.0], [1, 2]).unwrap();
/// let message = verify(&a, &a, &a).unwrap_err().to_string();
/// assert!(message.contains("A is 1 x 2, B is 1 x 2 and C is 1 x 2"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CheckError {
    /// The values of a dense matrix do not fit its shape and strides.
    #[non_exhaustive]
    Layout {
        /// The rows and columns.
        shape: [usize; 2],
        /// How many values there are.
        len: usize,
    },
    /// An entry of a sparse matrix is outside it.
    #[non_exhaustive]
    Outside {
        /// Its row and column.
        position: [usize; 2],
        /// The rows and columns.
        shape: [usize; 2],
    },
    /// The repeats of an entry of a sparse matrix add up to more than their type holds.
    #[non_exhaustive]
    Overflow {
        /// Its row and column.
        position: [usize; 2],
    },
    /// The shapes are not m × k, k × n and m × n.
    #[non_exhaustive]
    Shapes {
        /// Those of A, B and C.
        shapes: [[usize; 2]; 3],
    },
    /// A factor holds NaN or infinity.
    #[non_exhaustive]
    NotFinite {
        /// Which one.
        operand: Operand,
        /// The row and column of its first such entry.
        position: [usize; 2],
    },
    /// The modulus is not prime.
    #[non_exhaustive]
    NotPrime {
        /// As given.
        modulus: u64,
    },
    /// There is a modulus, but not every matrix holds integers.
    NotIntegers,
    /// The tolerance is not at least 0 and below 1.
    #[non_exhaustive]
    Tolerance {
        /// That tolerance.
        given: f64,
    },
    /// The inner size is so large that rounding could explain an error of a tenth of a typical
    /// entry, so the tolerance must be given.
    NoDefaultTolerance,
    /// The miss probability is not between 0 and 1.
    #[non_exhaustive]
    MissProbability {
        /// That probability.
        given: f64,
    },
    /// Memory ran out.
    Capacity(CapacityError),
    /// The flag given to [`Check::verify_or_cancel`](super::Check::verify_or_cancel) was set.
    Cancelled,
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Layout { shape: [m, n], len } => {
                write!(f, "{len} values do not fit the layout of a {m} x {n} matrix")
            }
            Self::Outside { position: [i, j], shape: [m, n] } => {
                write!(f, "row {i}, column {j} (from 0) is outside a {m} x {n} matrix")
            }
            Self::Overflow { position: [i, j] } => {
                write!(f, "the repeats at row {i}, column {j} (from 0) overflow when added up")
            }
            Self::Shapes { shapes: [[m, k], [l, n], [p, q]] } => {
                write!(f, "A is {m} x {k}, B is {l} x {n} and C is {p} x {q}, but ")?;
                if k == l {
                    write!(f, "the product of A and B is {m} x {n}")
                } else {
                    f.write_str("B must have as many rows as A has columns")
                }
            }
            Self::NotFinite { operand, position: [i, j] } => {
                write!(f, "{operand:?} has NaN or infinity at row {i}, column {j} (from 0)")
            }
            Self::NotPrime { modulus } => write!(f, "the modulus {modulus} is not prime"),
            Self::NotIntegers => f.write_str("a modulus needs integers in all three matrices"),
            Self::Tolerance { given } => {
                write!(f, "the tolerance must be at least 0 and below 1, not {given}")
            }
            Self::NoDefaultTolerance => f.write_str(
                "with so long an inner side, rounding could explain an error of over a tenth of \
                 a typical entry; give a tolerance",
            ),
            Self::MissProbability { given } => {
                write!(f, "the miss probability must be between 0 and 1, not {given}")
            }
            Self::Capacity(error) => error.fmt(f),
            Self::Cancelled => f.write_str("cancelled"),
        }
    }
}

impl std::error::Error for CheckError {}

impl From<CapacityError> for CheckError {
    fn from(error: CapacityError) -> Self {
        Self::Capacity(error)
    }
}

/// `len` copies of `value`, where `len` comes from a shape and may be absurd.
pub(super) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, CapacityError> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| CapacityError::OutOfMemory)?;
    items.resize(len, value);
    Ok(items)
}
