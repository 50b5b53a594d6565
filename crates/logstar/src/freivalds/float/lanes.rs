//! A matrix times the vectors of many rounds at once, one round to a vector lane.

use std::ops::Range;

use super::scaled::{LINES, Scaled, Size, Tile, WIDTH};
use crate::CapacityError;
use crate::freivalds::Matrix;
use crate::freivalds::error::filled;
use crate::vector::widest;

/// Rounds in one pass: three of the widest registers.
pub(super) const LANES: usize = 24;

/// Rows whose sums stay in registers together.
const ROWS: usize = 4;

/// One entry of each round's vector.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub(super) [f64; LANES]);

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; LANES]);

    /// ±`size`, by one bit of `coins` each.
    pub(super) fn signs(coins: u32, size: f64) -> Self {
        Self(std::array::from_fn(|lane| if coins >> lane & 1 == 0 { size } else { -size }))
    }

    #[inline(always)]
    fn add(&mut self, factor: f64, other: &Self) {
        for lane in 0..LANES {
            self.0[lane] = factor.mul_add(other.0[lane], self.0[lane]);
        }
    }
}

/// Each round's vector. A complex entry is its real part, then its imaginary one.
pub(super) struct Panel {
    pub(super) lanes: Vec<Lanes>,
    pub(super) parts: usize,
}

impl Panel {
    pub(super) fn zeros(len: usize, parts: usize) -> Result<Self, CapacityError> {
        Ok(Self { lanes: filled(Lanes::ZERO, len.saturating_mul(parts))?, parts })
    }
}

/// The part of a complex product that these parts of its factors add to, and the sign.
#[inline(always)]
pub(super) fn product_of_parts(left: usize, right: usize) -> (usize, f64) {
    (left ^ right, if left & right == 1 { -1.0 } else { 1.0 })
}

/// The most roundings that a term goes through in [`multiply`], if all is real.
pub(super) fn depth(matrix: &Matrix<'_>) -> usize {
    let columns = matrix.shape[1];
    if matrix.is_dense() {
        columns.min(WIDTH) + columns.div_ceil(LINES)
    } else {
        matrix.longest_row() + 1
    }
}

/// Adds `sign` times these rows of the product to `out`, and measures the rows.
pub(super) fn multiply(
    scaled: &Scaled<'_>,
    rows: Range<usize>,
    panel: &Panel,
    sign: f64,
    out: &mut [Lanes],
    mut sizes: Option<&mut [Size]>,
) {
    let out_parts = out.len() / rows.len();
    if scaled.matrix.is_dense() {
        return scaled.tiles(rows, |tile| {
            sizes.iter_mut().for_each(|sizes| tile.measure(sizes));
            for part in 0..panel.parts {
                let (out_part, turn) = product_of_parts(tile.part, part);
                let vector = (&panel.lanes[tile.corner[1] * panel.parts + part..], panel.parts);
                let out = (&mut out[tile.corner[0] * out_parts + out_part..], out_parts);
                let kernel = if tile.transposed { kernel::<true> } else { kernel::<false> };
                kernel(tile, vector, sign * turn, out);
            }
        });
    }
    let mut values = Vec::new();
    for (index, (row, out)) in rows.zip(out.chunks_mut(out_parts)).enumerate() {
        let columns = scaled.read_row(row, &mut values).columns.unwrap_or_default();
        if let Some(sizes) = &mut sizes {
            sizes[index] = Size::of(&values);
        }
        for (own_part, values) in values.chunks(columns.len().max(1)).enumerate() {
            for part in 0..panel.parts {
                let (out_part, turn) = product_of_parts(own_part, part);
                widest(
                    #[inline(always)]
                    || {
                        let mut sum = Lanes::ZERO;
                        for (&value, column) in values.iter().zip(columns) {
                            sum.add(value, &panel.lanes[column * panel.parts + part]);
                        }
                        out[out_part].add(sign * turn, &sum);
                    },
                );
            }
        }
    }
}

/// The vector and the output each come with the step between their entries.
fn kernel<const TRANSPOSED: bool>(
    tile: &Tile,
    (vector, vector_step): (&[Lanes], usize),
    sign: f64,
    (out, out_step): (&mut [Lanes], usize),
) {
    let (rows, columns) = if TRANSPOSED { (WIDTH, LINES) } else { (LINES, WIDTH) };
    let (rows, columns) = (tile.size[0].min(rows), tile.size[1].min(columns));
    widest(
        #[inline(always)]
        || {
            for group in 0..rows.div_ceil(ROWS) {
                // Spelt out, so that the sums stay in registers.
                let [mut w, mut x, mut y, mut z] = [Lanes::ZERO; ROWS];
                for column in 0..columns {
                    let factors: [f64; ROWS] = if TRANSPOSED {
                        tile.lines[column].as_chunks().0[group]
                    } else {
                        tile.lines.as_chunks().0[group].each_ref().map(|line| line[column])
                    };
                    let lanes = &vector[column * vector_step];
                    w.add(factors[0], lanes);
                    x.add(factors[1], lanes);
                    y.add(factors[2], lanes);
                    z.add(factors[3], lanes);
                }
                for (row, sum) in (group * ROWS..rows).zip(&[w, x, y, z]) {
                    out[row * out_step].add(sign, sum);
                }
            }
        },
    );
}
