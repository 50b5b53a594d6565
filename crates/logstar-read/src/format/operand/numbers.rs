//! The entries of a matrix in text, held in the narrowest type that fits them all.

use logstar::freivalds::{self, Matrix};

use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::text::{self, Notation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum MatrixEntry {
    Integer(i128),
    /// An integer that is too long to hold exactly.
    Oversized(f64),
    Real(f64),
    Complex([f64; 2]),
}

impl MatrixEntry {
    #[inline]
    pub(super) fn parse(cell: &[u8], notation: Notation) -> Result<Self> {
        let digits = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
        let is_integer = !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
        let parsed = if is_integer {
            // The least `i128` is left out, so that every integer can be negated.
            let exact = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<i128>().ok());
            let exact = exact.map(|size| Self::Integer(if cell[0] == b'-' { -size } else { size }));
            exact.or_else(|| real(cell, notation).map(Self::Oversized))
        } else if let Some(digits) = notation.ungrouped(cell) {
            return Self::parse(&digits, notation);
        } else {
            real(cell, notation).map(Self::Real).or_else(|| complex(cell).map(Self::Complex))
        };
        parsed.ok_or_else(|| match excerpt(cell) {
            _ if cell.is_empty() => Error::invalid("an entry is missing"),
            shown if text::is_number(cell) => {
                Error::invalid(format_args!("{shown} may have a thousands separator"))
                    .advise(phrase!["name the decimal mark with ", Flag::DECIMAL])
            }
            shown => Error::invalid(format_args!("{shown} is not a number")),
        })
    }

    pub(super) fn parts(self) -> [f64; 2] {
        match self {
            Self::Integer(value) => [value as f64, 0.0],
            Self::Oversized(value) | Self::Real(value) => [value, 0.0],
            Self::Complex(parts) => parts,
        }
    }
}

/// NaN is a number here, and Fortran's `1.5D3` is one too.
#[inline]
fn real(cell: &[u8], notation: Notation) -> Option<f64> {
    notation.weight(cell).ok().or_else(|| {
        let cell: Vec<_> =
            cell.iter().map(|&byte| if byte | 32 == b'd' { b'e' } else { byte }).collect();
        let is_ambiguous = |value: &f64| !value.is_nan() && !cell.contains(&b'e');
        fast_float2::parse(&cell).ok().filter(|value| !is_ambiguous(value))
    })
}

/// Like NumPy's `(1+2j)`, or `1-2.5e-3i`, or `2j`.
fn complex(cell: &[u8]) -> Option<[f64; 2]> {
    let cell = cell.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")")).unwrap_or(cell);
    let cell = cell.strip_suffix(b"j").or(cell.strip_suffix(b"i"))?;
    match fast_float2::parse_partial(cell).ok()? {
        (imaginary, len) if len == cell.len() => Some([0.0, imaginary]),
        (real, len) if matches!(cell[len], b'+' | b'-') => {
            Some([real, fast_float2::parse(&cell[len..]).ok()?])
        }
        _ => None,
    }
}

pub enum MatrixEntries {
    Integers(Vec<i128>),
    Reals(Vec<f64>),
    Complex(Vec<[f64; 2]>),
}

/// Does the same with the vector of any type.
macro_rules! with_values {
    ($numbers:expr, |$values:ident| $body:expr) => {
        match $numbers {
            MatrixEntries::Integers($values) => $body,
            MatrixEntries::Reals($values) => $body,
            MatrixEntries::Complex($values) => $body,
        }
    };
}

impl MatrixEntries {
    #[inline]
    pub(super) fn push(&mut self, cell: MatrixEntry) -> Result<()> {
        let room = with_values!(self, |values| values.try_reserve(1));
        room.map_err(|_| logstar::CapacityError::OutOfMemory)?;
        match (&mut *self, cell) {
            (Self::Integers(values), MatrixEntry::Integer(value)) => values.push(value),
            (Self::Integers(values), _) => {
                *self = Self::Reals(values.iter().map(|&value| value as f64).collect());
                return self.push(cell);
            }
            (Self::Reals(values), MatrixEntry::Complex(_)) => {
                *self = Self::Complex(values.iter().map(|&value| [value, 0.0]).collect());
                return self.push(cell);
            }
            (Self::Reals(values), _) => values.push(cell.parts()[0]),
            (Self::Complex(values), _) => values.push(cell.parts()),
        }
        Ok(())
    }

    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Integers(_) => "integer",
            Self::Reals(_) => "real",
            Self::Complex(_) => "complex",
        }
    }

    pub(super) fn dense(
        &self,
        shape: [usize; 2],
        by_columns: bool,
    ) -> Result<Matrix<'_>, freivalds::CheckError> {
        with_values!(self, |values| super::shape::dense(values, shape, by_columns))
    }

    pub(super) fn sparse(
        self,
        shape: [usize; 2],
        places: Vec<[usize; 2]>,
    ) -> Result<Matrix<'static>, freivalds::CheckError> {
        with_values!(self, |values| {
            Matrix::sparse(
                places.into_iter().zip(values).map(|([i, j], value)| (i, j, value)),
                shape,
            )
        })
    }
}

pub(super) fn oversized() -> Error {
    Error::too_large("an integer is beyond the limit of 2^127 - 1")
}
