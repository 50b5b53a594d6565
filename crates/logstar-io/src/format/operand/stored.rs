//! [`Stored`]: a matrix that has been read.

use logstar::freivalds::{self, Matrix};

use super::npy::Npy;
use super::numbers::Numbers;
use super::shape::Vector;

pub(crate) enum Stored {
    Npy(Npy),
    Dense { numbers: Numbers, shape: [usize; 2], by_columns: bool },
    Sparse(Matrix<'static>),
}

impl Stored {
    pub(crate) fn is_table(&self) -> bool {
        matches!(self, Self::Dense { by_columns: false, .. })
    }

    pub(crate) fn matrix(&self, vector: Vector) -> Result<Matrix<'_>, freivalds::CheckError> {
        match self {
            Self::Npy(npy) => npy.matrix(vector),
            Self::Dense { numbers, shape, by_columns } => numbers.dense(*shape, *by_columns),
            Self::Sparse(matrix) => Ok(matrix.clone()),
        }
    }
}
