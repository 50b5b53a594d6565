//! [`StoredMatrix`]: a matrix that has been read.

use logstar::freivalds::{self, Matrix};

use super::digits::Digits;
use super::npy::Npy;
use super::numbers::MatrixEntries;
use super::shape::Vector;

pub enum StoredMatrix {
    Npy(Npy),
    Dense { numbers: MatrixEntries, shape: [usize; 2], by_columns: bool, digits: Digits },
    Sparse { matrix: Matrix<'static>, digits: Digits },
}

impl StoredMatrix {
    pub fn is_table(&self) -> bool {
        matches!(self, Self::Dense { by_columns: false, .. })
    }

    /// `None` unless it is text.
    pub fn digits(&self) -> Option<Digits> {
        match *self {
            Self::Npy(_) => None,
            Self::Dense { digits, .. } | Self::Sparse { digits, .. } => {
                Some(digits).filter(|digits| digits.significant > 0)
            }
        }
    }

    pub fn has_floats(&self) -> bool {
        !matches!(self, Self::Dense { numbers: MatrixEntries::Integers(_), .. })
    }

    pub fn matrix(&self, vector: Vector) -> Result<Matrix<'_>, freivalds::CheckError> {
        match self {
            Self::Npy(npy) => npy.matrix(vector),
            Self::Dense { numbers, shape, by_columns, .. } => numbers.dense(*shape, *by_columns),
            Self::Sparse { matrix, .. } => Ok(matrix.clone()),
        }
    }
}
