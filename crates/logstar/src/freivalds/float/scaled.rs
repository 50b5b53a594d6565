//! A matrix as `f64`, with rows and columns scaled by powers of two.
//!
//! Scaling row i of A and C, or column j of B and C, changes neither the question nor
//! the tolerance. It is done only where a row or column is so large or so small that
//! its squares could overflow or underflow.

use std::ops::Range;

use crate::freivalds::Matrix;
use crate::freivalds::error::filled;
use crate::freivalds::matrix::Row;
use crate::vector::widest;
use crate::{CapacityError, parallel};

/// Rows that a thread takes at once.
pub(super) const BLOCK: usize = 256;

/// Lines in a [`Tile`], and values in each.
pub(super) const LINES: usize = 16;
pub(super) const WIDTH: usize = BLOCK;
/// Lines a power of two apart would all compete for one set of the cache.
const PITCH: usize = WIDTH + 8;

/// One part of a piece of a dense matrix. Its lines lie as they do in memory.
#[repr(align(64))]
pub(super) struct Tile {
    /// Zero beyond `size`, as far as the next multiple of 8.
    pub(super) lines: [[f64; PITCH]; LINES],
    /// Its lines are pieces of columns, and not of rows.
    pub(super) transposed: bool,
    /// Its first row, counted from the first that was asked for, and its first column.
    pub(super) corner: [usize; 2],
    /// Its rows and columns.
    pub(super) size: [usize; 2],
    pub(super) part: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub(super) matrix: &'a Matrix<'a>,
    /// The row that `row_shifts` start at. Where there are no shifts, they are 0.
    pub(super) first_row: usize,
    pub(super) row_shifts: &'a [i32],
    pub(super) column_shifts: &'a [i32],
}

impl<'a> Scaled<'a> {
    pub(super) fn plain(matrix: &'a Matrix<'a>) -> Self {
        Self { matrix, first_row: 0, row_shifts: &[], column_shifts: &[] }
    }

    #[inline]
    pub(super) fn is_plain(&self) -> bool {
        self.row_shifts.is_empty() && self.column_shifts.is_empty()
    }

    pub(super) fn shift(&self, row: usize, column: usize) -> i32 {
        let of_row = self.row_shifts.get(row - self.first_row).unwrap_or(&0);
        of_row + self.column_shifts.get(column).unwrap_or(&0)
    }

    #[inline]
    fn scale(&self, values: &mut [f64], position: impl Fn(usize) -> (usize, usize)) {
        if !self.is_plain() {
            for (value, (row, column)) in values.iter_mut().zip((0..).map(position)) {
                *value = shifted(*value, self.shift(row, column));
            }
        }
    }

    /// Sets `values` to the real parts of a row's stored entries, then any imaginary ones.
    #[inline]
    pub(super) fn read_row(&self, index: usize, values: &mut Vec<f64>) -> Row<'a> {
        let row = self.matrix.row(index);
        values.resize(row.len * self.matrix.kind.parts, 0.0);
        for (part, values) in values.chunks_mut(row.len.max(1)).enumerate() {
            self.matrix.values.floats(row.run, part, values);
            self.scale(values, |entry| (index, row.column(entry)));
        }
        row
    }

    /// Goes through at most [`BLOCK`] rows of a dense matrix.
    pub(super) fn tiles(&self, rows: Range<usize>, mut each: impl FnMut(&Tile)) {
        let (by_columns, all) = (self.matrix.by_columns(), 0..self.matrix.shape[1]);
        let transposed = by_columns.is_some();
        let (stored, lines, along) = match &by_columns {
            Some(columns) => (columns, all, rows.clone()),
            None => (self.matrix, rows.clone(), all),
        };
        let turned = |pair: [usize; 2]| if transposed { [pair[1], pair[0]] } else { pair };
        let mut tile = Tile {
            lines: [[0.0; PITCH]; LINES],
            transposed,
            corner: [0; 2],
            size: [0; 2],
            part: 0,
        };
        for first in lines.clone().step_by(LINES) {
            for start in along.clone().step_by(WIDTH) {
                let (count, len) = (LINES.min(lines.end - first), WIDTH.min(along.end - start));
                let [row, column] = turned([first, start]);
                (tile.corner, tile.size) = ([row - rows.start, column], turned([count, len]));
                for part in 0..stored.kind.parts {
                    for (values, line) in tile.lines[..count].iter_mut().zip(first..) {
                        stored.values.floats(
                            stored.row(line).run.skip(start),
                            part,
                            &mut values[..len],
                        );
                        self.scale(&mut values[..len], |at| turned([line, start + at]).into());
                        values[len..len.next_multiple_of(8)].fill(0.0);
                    }
                    tile.lines[count..count.next_multiple_of(8)].fill([0.0; PITCH]);
                    tile.part = part;
                    each(&tile);
                }
            }
        }
    }
}

/// `value` times 2^`shift`, for any sum of two exponents.
pub(super) fn shifted(value: f64, shift: i32) -> f64 {
    let power = |shift: i32| f64::from_bits(((1023 + shift) as u64) << 52);
    value * power(shift / 3) * power(shift / 3) * power(shift - shift / 3 * 2)
}

/// Reads a finite row, shifted if it needs to be. Returns the shift, and the norm then.
pub(super) fn read_shifted(matrix: &Matrix<'_>, row: usize, values: &mut Vec<f64>) -> (i32, f64) {
    Scaled::plain(matrix).read_row(row, values);
    let shift = Size::of(values).shift().unwrap_or(0);
    values.iter_mut().for_each(|value| *value = shifted(*value, shift));
    (shift, Size::of(values).norm())
}

/// What is known of the size of a row or column.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// The bits of the largest magnitude, which NaN's are above.
    largest: u64,
    squares: f64,
    /// The entries that are not zero, and the sum of the top 24 bits of their magnitudes.
    /// Those bits are 4096 (lg |x| + 1023), less up to 0.09 of the logarithm.
    count: u64,
    logarithms: u64,
}

impl Size {
    pub(super) const ZERO: Self = Self { largest: 0, squares: 0.0, count: 0, logarithms: 0 };

    pub(super) fn of(values: &[f64]) -> Self {
        values.iter().fold(Self::ZERO, |size, &value| size.with(value))
    }

    #[inline(always)]
    fn with(self, value: f64) -> Self {
        let bits = value.abs().to_bits();
        Self {
            largest: self.largest.max(bits),
            squares: value.mul_add(value, self.squares),
            count: self.count + u64::from(bits != 0),
            logarithms: self.logarithms.wrapping_add(bits >> 40),
        }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            squares: self.squares + other.squares,
            count: self.count + other.count,
            logarithms: self.logarithms.wrapping_add(other.logarithms),
        }
    }

    /// The root mean square of the entries that are not zero, over their geometric mean, or
    /// up to 7% more. It is 0 if there are none.
    pub(super) fn spread(self) -> f64 {
        if self.count == 0 {
            return 0.0;
        }
        let count = self.count as f64;
        let geometric_mean = (self.logarithms as f64 / count / 4096.0 - 1023.0).exp2();
        (self.squares / count).sqrt() / geometric_mean
    }

    /// Right only if [`shift`](Self::shift) is 0.
    pub(super) fn norm(self) -> f64 {
        self.squares.sqrt()
    }

    /// The power of two that brings the largest magnitude within 2^±300, if it is finite.
    pub(super) fn shift(self) -> Option<i32> {
        let exponent = (self.largest >> 52) as i32 - 1023;
        (exponent < 1024).then_some(if exponent.abs() < 300 || self.largest == 0 {
            0
        } else {
            -exponent
        })
    }
}

/// A shift for each size, or none if all are 0. `None` if any is not finite.
pub(super) fn shifts(sizes: &[Size]) -> Option<Vec<i32>> {
    let needed = sizes.iter().any(|size| size.shift() != Some(0));
    sizes.iter().filter(|_| needed).map(|size| size.shift()).collect()
}

impl Tile {
    /// Adds this tile to the sizes of the rows that were asked for.
    pub(super) fn measure(&self, sizes: &mut [Size]) {
        let sizes = &mut sizes[self.corner[0]..][..self.size[0]];
        // Eight at a time, with an array for each field, is what vectorizes.
        #[inline(always)]
        fn eight<'a>(all: impl Iterator<Item = &'a [f64; 8]>) -> [Size; 8] {
            let ([mut largest, mut count, mut logarithms], mut squares) = ([[0; 8]; 3], [0.0; 8]);
            macro_rules! lane {
                ($lane:expr) => {
                    Size {
                        largest: largest[$lane],
                        squares: squares[$lane],
                        count: count[$lane],
                        logarithms: logarithms[$lane],
                    }
                };
            }
            for values in all {
                for lane in 0..8 {
                    lane!(lane) = lane!(lane).with(values[lane]);
                }
            }
            std::array::from_fn(|lane| lane!(lane))
        }
        widest(
            #[inline(always)]
            || {
                if self.transposed {
                    for (group, sizes) in sizes.chunks_mut(8).enumerate() {
                        let lines = self.lines[..self.size[1]].iter();
                        let found = eight(lines.map(|line| &line.as_chunks().0[group]));
                        sizes
                            .iter_mut()
                            .zip(found)
                            .for_each(|(size, found)| *size = size.and(found));
                    }
                } else {
                    for (size, line) in sizes.iter_mut().zip(&self.lines) {
                        let groups = &line.as_chunks().0[..self.size[1].div_ceil(8)];
                        *size = eight(groups.iter()).into_iter().fold(*size, Size::and);
                    }
                }
            },
        );
    }
}

/// The columns of B.
pub(super) struct Columns {
    /// Empty unless some column needs one.
    pub(super) shifts: Vec<i32>,
    /// Once shifted.
    pub(super) norms: Vec<f64>,
    /// The largest [`Size::spread`].
    pub(super) spread: f64,
    /// The most entries that one stores, which are not zero if it is sparse.
    pub(super) longest: usize,
}

/// `None` if the matrix is not finite.
pub(super) fn measure_columns(matrix: &Matrix<'_>) -> Result<Option<Columns>, CapacityError> {
    let mut sizes = column_sizes(matrix, &[])?;
    let Some(shifts) = shifts(&sizes) else { return Ok(None) };
    if !shifts.is_empty() {
        sizes = column_sizes(matrix, &shifts)?;
    }
    let spread = sizes.iter().map(|size| size.spread()).fold(0.0, f64::max);
    let counts = sizes.iter().map(|size| size.count as usize);
    let longest = counts.max().filter(|_| !matrix.is_dense() && shifts.is_empty());
    let (longest, norms) =
        (longest.unwrap_or(matrix.shape[0]), sizes.into_iter().map(Size::norm).collect());
    Ok(Some(Columns { shifts, norms, spread, longest }))
}

fn column_sizes(matrix: &Matrix<'_>, shifts: &[i32]) -> Result<Vec<Size>, CapacityError> {
    let mut sizes = filled(Size::ZERO, matrix.shape[1])?;
    if let Some(transposed) = matrix.transposed() {
        let columns = Scaled { row_shifts: shifts, ..Scaled::plain(&transposed) };
        parallel::map(
            sizes.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)).collect(),
            |(sizes, start)| {
                columns.tiles(start..start + sizes.len(), |tile| tile.measure(sizes));
            },
        );
    } else {
        let (scaled, mut values) =
            (Scaled { column_shifts: shifts, ..Scaled::plain(matrix) }, Vec::new());
        for index in 0..matrix.shape[0] {
            let columns = scaled.read_row(index, &mut values).columns.unwrap_or_default();
            columns
                .iter()
                .cycle()
                .zip(&values)
                .for_each(|(&j, &value)| sizes[j] = sizes[j].with(value));
        }
    }
    Ok(sizes)
}
