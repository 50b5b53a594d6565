//! The shape of a matrix.

use logstar::freivalds::{self, Matrix};

use crate::message::{Error, Result};
use crate::source::can_hold;

/// What an array of one dimension stands for, as in NumPy's `@`.
#[derive(Clone, Copy)]
pub enum Vector {
    Row,
    Column,
}

pub(super) fn dense<T: freivalds::Element>(
    values: &[T],
    shape: [usize; 2],
    by_columns: bool,
) -> Result<Matrix<'_>, freivalds::CheckError> {
    if by_columns { Matrix::column_major(values, shape) } else { Matrix::row_major(values, shape) }
}

/// Refuses a declared shape that no entries back, before any time is spent on it.
pub(super) fn check_room([rows, columns]: [u64; 2]) -> Result<[usize; 2]> {
    /// A little more than the check's vectors take.
    const BYTES_PER_LINE: u64 = 256;
    if can_hold(rows.saturating_add(columns).saturating_mul(BYTES_PER_LINE)) {
        Ok([rows as usize, columns as usize])
    } else {
        Err(Error::too_large(format_args!(
            "a {rows} x {columns} matrix needs more memory than there is"
        )))
    }
}
