//! [`Matrix`]: a shape, and where each row's values are.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::element::{Kind, Run, Stored, Values};
use super::error::filled;
use super::{CheckError, Element, Number};

/// A dense matrix that borrows its values, or a sparse one. Shapes are
/// `[rows, columns]`, and cloning takes O(1).
///
/// ```
/// use logstar::freivalds::{Matrix, verify};
///
/// let values = [1.0f32, 2.0, 3.0, 4.0, 5.0, 6.0];
/// let a = Matrix::row_major(&values, [2, 3])?;
/// let transposed = Matrix::column_major(&values, [3, 2])?;
/// let gram = Matrix::row_major(&[14, 32, 32, 77], [2, 2])?;
/// assert!(verify(&a, &transposed, &gram)?.is_equal());
/// # Ok::<(), logstar::freivalds::CheckError>(())
/// ```
#[derive(Clone)]
pub struct Matrix<'a> {
    pub(super) shape: [usize; 2],
    pub(super) kind: Kind,
    pub(super) values: Arc<dyn Values + 'a>,
    layout: Layout,
}

#[derive(Clone)]
enum Layout {
    Dense {
        start: usize,
        strides: [isize; 2],
    },
    /// Row i is `starts[i]..starts[i + 1]` of the columns and the values. No column
    /// is in it twice, and they are in no order.
    Sparse {
        starts: Arc<Vec<usize>>,
        columns: Arc<Vec<usize>>,
    },
}

/// The stored entries of a row.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) run: Run,
    pub(super) len: usize,
    /// None if it has them all, in order.
    pub(super) columns: Option<&'a [usize]>,
}

impl Row<'_> {
    #[inline]
    pub(super) fn column(&self, entry: usize) -> usize {
        self.columns.map_or(entry, |columns| columns[entry])
    }
}

impl<'a> Matrix<'a> {
    /// One row after another, as in C. O(1).
    ///
    /// # Errors
    ///
    /// If there is not exactly one value for each entry.
    pub fn row_major<T: Element>(values: &'a [T], shape: [usize; 2]) -> Result<Self, CheckError> {
        Self::packed(values, shape, [shape[1] as isize, 1])
    }

    /// One column after another, as in Fortran. O(1).
    ///
    /// # Errors
    ///
    /// If there is not exactly one value for each entry.
    pub fn column_major<T: Element>(
        values: &'a [T],
        shape: [usize; 2],
    ) -> Result<Self, CheckError> {
        Self::packed(values, shape, [1, shape[0] as isize])
    }

    fn packed<T: Element>(
        values: &'a [T],
        shape: [usize; 2],
        strides: [isize; 2],
    ) -> Result<Self, CheckError> {
        if shape[0].checked_mul(shape[1]) != Some(values.len()) {
            return Err(CheckError::Layout { shape, len: values.len() });
        }
        Self::strided(values, shape, 0, strides)
    }

    /// Entry (i, j) is `values[start + i * strides[0] + j * strides[1]]`. A stride may
    /// be zero or negative. O(1).
    ///
    /// # Errors
    ///
    /// If any entry would be outside `values`.
    pub fn strided<T: Element>(
        values: &'a [T],
        shape: [usize; 2],
        start: usize,
        strides: [isize; 2],
    ) -> Result<Self, CheckError> {
        let [down, across] = [0, 1].map(|axis| (shape[axis] as i128 - 1) * strides[axis] as i128);
        let corners = [0, down, across, down.saturating_add(across)];
        let inside = |offset: &i128| {
            (0..values.len() as i128).contains(&offset.saturating_add(start as i128))
        };
        if !shape.contains(&0) && !corners.iter().all(inside) {
            return Err(CheckError::Layout { shape, len: values.len() });
        }
        let values = Arc::new(Stored(values, PhantomData::<T>));
        Ok(Self { shape, kind: T::KIND, values, layout: Layout::Dense { start, strides } })
    }

    /// A matrix of zeros but for these rows, columns and values, which are copied.
    /// Repeats are added up, in order. O(entries + rows + columns).
    ///
    /// # Errors
    ///
    /// If an entry is outside the shape, or repeats overflow `T`.
    pub fn sparse<T: Element>(
        entries: impl IntoIterator<Item = (usize, usize, T)>,
        shape: [usize; 2],
    ) -> Result<Self, CheckError> {
        let entries: Vec<_> = entries.into_iter().collect();
        let mut starts = filled(0, shape[0].saturating_add(1))?;
        for &(row, column, _) in &entries {
            if row >= shape[0] || column >= shape[1] {
                return Err(CheckError::Outside { position: [row, column], shape });
            }
            starts[row + 1] += 1;
        }
        (0..shape[0]).for_each(|row| starts[row + 1] += starts[row]);
        let mut by_row = vec![0; entries.len()];
        for (index, &(row, ..)) in entries.iter().enumerate() {
            by_row[starts[row]] = index;
            starts[row] += 1;
        }

        // Each start has moved to its row's end. `latest` is one past a column's last place.
        let (mut columns, mut values, mut latest) =
            (Vec::new(), Vec::<T>::new(), filled(0, shape[1])?);
        let mut next = 0;
        for start in &mut starts[..shape[0]] {
            let end = std::mem::replace(start, values.len());
            for &(row, column, value) in by_row[next..end].iter().map(|&index| &entries[index]) {
                if latest[column] > *start {
                    let sum = &mut values[latest[column] - 1];
                    *sum = sum
                        .checked_add(value)
                        .ok_or(CheckError::Overflow { position: [row, column] })?;
                } else {
                    columns.push(column);
                    values.push(value);
                    latest[column] = values.len();
                }
            }
            next = end;
        }
        starts[shape[0]] = values.len();
        let layout = Layout::Sparse { starts: starts.into(), columns: columns.into() };
        Ok(Self {
            shape,
            kind: T::KIND,
            values: Arc::new(Stored(values, PhantomData::<T>)),
            layout,
        })
    }

    /// The numbers of rows and of columns. O(1).
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    pub(super) fn is_dense(&self) -> bool {
        matches!(self.layout, Layout::Dense { .. })
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> Row<'_> {
        match &self.layout {
            &Layout::Dense { start, strides: [down, across] } => {
                let run = Run { step: across, ..Run { start, step: down }.skip(row) };
                Row { run, len: self.shape[1], columns: None }
            }
            Layout::Sparse { starts, columns } => {
                let columns = &columns[starts[row]..starts[row + 1]];
                Row {
                    run: Run { start: starts[row], step: 1 },
                    len: columns.len(),
                    columns: Some(columns),
                }
            }
        }
    }

    /// The most entries that a row stores.
    pub(super) fn longest_row(&self) -> usize {
        match &self.layout {
            Layout::Dense { .. } => self.shape[1],
            Layout::Sparse { starts, .. } => {
                starts.windows(2).map(|row| row[1] - row[0]).max().unwrap_or(0)
            }
        }
    }

    /// The transpose of a dense matrix.
    pub(super) fn transposed(&self) -> Option<Self> {
        let Layout::Dense { start, strides: [down, across] } = self.layout else { return None };
        let layout = Layout::Dense { start, strides: [across, down] };
        Some(Self { shape: [self.shape[1], self.shape[0]], layout, ..self.clone() })
    }

    /// The transpose, if its rows are the better way through memory.
    pub(super) fn by_columns(&self) -> Option<Self> {
        let Layout::Dense { strides: [down, across], .. } = self.layout else { return None };
        let better = down.unsigned_abs() < across.unsigned_abs() && self.shape[0] > 1;
        self.transposed().filter(|_| better || self.shape[1] == 1)
    }

    /// The entry, if it is stored. O(1), or O(the row) if that is sparse.
    pub(super) fn get(&self, row: usize, column: usize) -> Option<Number> {
        let row = self.row(row);
        let entry =
            row.columns.map_or(Some(column), |all| all.iter().position(|&j| j == column))?;
        Some(self.values.number(row.run.skip(entry).start))
    }
}

impl fmt::Debug for Matrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix").field("shape", &self.shape).finish_non_exhaustive()
    }
}
