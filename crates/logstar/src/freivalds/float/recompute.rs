//! Recomputes rows of A·B − C in twice the precision of `f64`.
//!
//! Each sum carries the exact errors of its products and additions beside it (Ogita,
//! Rump and Oishi, *Accurate sum and dot product*, 2005), so a dot product of k terms
//! is off by at most u times itself, plus (ku)² times the sum of its terms' sizes.

use std::sync::atomic::{AtomicBool, Ordering};

use super::lanes::product_of_parts;
use super::scaled::{Scaled, read_shifted, shifted};
use super::tolerance::Tolerance;
use crate::freivalds::error::filled;
use crate::freivalds::matrix::Row;
use crate::freivalds::verdict::{Deviation, Excuse};
use crate::freivalds::{CheckError, Matrix, Number, Witness};
use crate::vector::widest;
use crate::{CapacityError, parallel};

/// Dense rows that share a pass over B.
const BATCH: usize = 8;

/// One part of a row of sums, each `high + low`.
#[derive(Clone)]
struct Sums {
    high: Vec<f64>,
    low: Vec<f64>,
    /// The sum of the sizes of its terms.
    terms: Vec<f64>,
}

#[inline(always)]
fn add_product<const IS_TERM: bool>(
    high: &mut f64,
    low: &mut f64,
    terms: &mut f64,
    x: f64,
    y: f64,
) {
    let product = x * y;
    if IS_TERM {
        *terms += product.abs();
    }
    let sum = *high + product;
    let taken = sum - *high;
    *low += x.mul_add(y, -product) + ((*high - (sum - taken)) + (product - taken));
    *high = sum;
}

/// A row of a product, which is emptied in time proportional to what was added.
#[derive(Clone)]
struct Accumulator {
    parts: Vec<Sums>,
    /// The columns that may not be zero, with repeats, or `None` for all.
    touched: Option<Vec<usize>>,
}

impl Accumulator {
    /// Adds `factor`, which is this `part` of a number, times a row. Unless `ARE_TERMS`, the
    /// products are not counted among the terms.
    fn add<const ARE_TERMS: bool>(
        &mut self,
        factor: f64,
        part: usize,
        row: Row<'_>,
        values: &[f64],
    ) {
        match (&mut self.touched, row.columns) {
            (Some(touched), Some(columns)) => touched.extend(columns),
            _ => self.touched = None,
        }
        for (row_part, values) in values.chunks(row.len.max(1)).enumerate() {
            let (part, sign) = product_of_parts(part, row_part);
            let (Sums { high, low, terms }, x) = (&mut self.parts[part], sign * factor);
            widest(
                #[inline(always)]
                || match row.columns {
                    Some(columns) => {
                        for (&j, &y) in columns.iter().zip(values) {
                            add_product::<ARE_TERMS>(
                                &mut high[j],
                                &mut low[j],
                                &mut terms[j],
                                x,
                                y,
                            );
                        }
                    }
                    None => {
                        for (((high, low), terms), &y) in
                            high.iter_mut().zip(low).zip(terms).zip(values)
                        {
                            add_product::<ARE_TERMS>(high, low, terms, x, y);
                        }
                    }
                },
            );
        }
    }

    fn get(&self, part: usize, column: usize) -> f64 {
        self.parts.get(part).map_or(0.0, |sums| sums.high[column] + sums.low[column])
    }

    /// The sum of the sizes of a column's terms, in both parts.
    fn terms(&self, column: usize) -> f64 {
        self.parts.iter().map(|sums| sums.terms[column]).sum()
    }

    /// The least column that `is_wrong` in some part, given the part, the column, its sum and
    /// its [`terms`](Self::terms). Leaves all sums zero.
    #[inline]
    fn drain(&mut self, is_wrong: impl Fn(usize, usize, f64, f64) -> bool) -> Option<usize> {
        let (touched, mut first) = (self.touched.replace(Vec::new()), usize::MAX);
        let len = self.parts[0].high.len();
        let visit = |j: usize| {
            let all = self.terms(j);
            for (part, Sums { high, low, terms }) in self.parts.iter_mut().enumerate() {
                if is_wrong(part, j, high[j] + low[j], all) {
                    first = first.min(j);
                }
                (high[j], low[j], terms[j]) = (0.0, 0.0, 0.0);
            }
        };
        match &touched {
            Some(touched) => touched.iter().copied().for_each(visit),
            None => (0..len).for_each(visit),
        }
        (first < usize::MAX).then_some(first)
    }
}

pub(super) struct Recompute<'a> {
    pub(super) a: &'a Matrix<'a>,
    pub(super) b: Scaled<'a>,
    pub(super) c: Scaled<'a>,
    /// Those of the scaled columns of B.
    pub(super) norms: &'a [f64],
    pub(super) tolerance: &'a Tolerance,
    pub(super) cancel: &'a AtomicBool,
    pub(super) excuse: Excuse<'a>,
}

/// How a row of A was scaled, and its norm then.
type Scale = (i32, f64);

impl Recompute<'_> {
    /// The first wrong entry in `rows`, which ascend.
    pub(super) fn first_wrong(&self, rows: &[usize]) -> Result<Option<Witness>, CheckError> {
        // If the product is wrong, the first flagged row nearly always is.
        let (first, rest) = rows.split_at(rows.len().min(1));
        let mut found = self.search(first)?;
        if found.is_none() {
            let shares = rest.chunks(rest.len().div_ceil(parallel::threads()).max(1));
            let results = parallel::map(shares.collect(), |rows| self.search(rows));
            found = results.into_iter().find_map(Result::transpose).transpose()?;
        }
        Ok(found.map(|(row, column)| self.witness(row, column)).transpose()?)
    }

    fn parts(&self) -> usize {
        [self.a, self.b.matrix, self.c.matrix]
            .iter()
            .fold(1, |parts, matrix| matrix.kind.parts.max(parts))
    }

    fn accumulators(&self, count: usize) -> Result<Vec<Accumulator>, CapacityError> {
        let zeros = || filled(0.0, self.norms.len());
        let sums = || Ok(Sums { high: zeros()?, low: zeros()?, terms: zeros()? });
        let parts = || (0..self.parts()).map(|_| sums()).collect::<Result<_, _>>();
        (0..count).map(|_| Ok(Accumulator { parts: parts()?, touched: Some(Vec::new()) })).collect()
    }

    fn search(&self, rows: &[usize]) -> Result<Option<(usize, usize)>, CheckError> {
        let batch = if self.a.is_dense() { BATCH } else { 1 };
        let (mut sums, mut values) = (self.accumulators(batch.min(rows.len()))?, Vec::new());
        // For each column of a sparse C, where the present row has it, if it does.
        let is_sparse = !self.c.matrix.is_dense() && !rows.is_empty();
        let mut entries = filled(0, if is_sparse { self.norms.len() } else { 0 })?;
        for rows in rows.chunks(batch) {
            if self.cancel.load(Ordering::Relaxed) {
                return Err(CheckError::Cancelled);
            }
            let scales = self.multiply(rows, &mut sums);
            for ((&row, (shift, norm)), sums) in rows.iter().zip(scales).zip(&mut sums) {
                let c = Scaled {
                    first_row: row,
                    row_shifts: &[shift][..usize::from(shift != 0)],
                    ..self.c
                };
                let claimed = c.read_row(row, &mut values);
                sums.add::<false>(-1.0, 0, claimed, &values);
                for (entry, &column) in claimed.columns.unwrap_or_default().iter().enumerate() {
                    entries[column] = entry;
                }
                let is_wrong = |part: usize, column: usize, error: f64, terms: f64| {
                    let norms = norm * self.norms[column];
                    let found =
                        || self.found(claimed, *entries.get(column).unwrap_or(&column), part);
                    // The allowance for underflow is subnormal, and so slow to compute with.
                    if error.abs() <= self.tolerance.limit(norms, terms, 0.0) {
                        false
                    } else if error.is_finite() {
                        let both = c.shift(row, column);
                        let underflow = shifted(self.tolerance.underflow, both);
                        let limit = self.tolerance.limit(norms, terms, underflow);
                        let is_stored = claimed
                            .columns
                            .is_none_or(|all| all.get(entries[column]) == Some(&column));
                        error.abs() > limit
                            && !(self.excuse)(Deviation {
                                error: shifted(error.abs(), -both),
                                allowed: shifted(limit, -both),
                                found: if is_stored && part < c.matrix.kind.parts {
                                    found()
                                } else {
                                    0.0
                                },
                                terms: shifted(terms, -both),
                                norms: [
                                    shifted(norm, -shift),
                                    shifted(self.norms[column], shift - both),
                                ],
                            })
                    } else {
                        // A scaled product is finite. So C has this entry, and it is not finite,
                        // or scaled it dwarfs the product.
                        let found = found();
                        found.is_nan()
                            || found.abs()
                                > self.tolerance.limit(0.0, 0.0, self.tolerance.underflow)
                    }
                };
                if let Some(column) = sums.drain(is_wrong) {
                    return Ok(Some((row, column)));
                }
            }
        }
        Ok(None)
    }

    /// Adds these rows of A·B to `sums`. If there are several, A is dense.
    fn multiply(&self, rows: &[usize], sums: &mut [Accumulator]) -> Vec<Scale> {
        let (mut factors, mut scales) = (vec![Vec::new(); rows.len()], Vec::new());
        for (&row, values) in rows.iter().zip(&mut factors) {
            scales.push(read_shifted(self.a, row, values));
        }
        let (pattern, mut values) = (self.a.row(rows[0]), Vec::new());
        for entry in 0..pattern.len {
            let row = self.b.read_row(pattern.column(entry), &mut values);
            for (factors, sums) in factors.iter().zip(&mut *sums) {
                for (part, factors) in factors.chunks(pattern.len).enumerate() {
                    sums.add::<true>(factors[entry], part, row, &values);
                }
            }
        }
        scales
    }

    /// One part of an entry of a row of C, unscaled.
    fn found(&self, row: Row<'_>, entry: usize, part: usize) -> f64 {
        let mut value = [0.0];
        self.c.matrix.values.floats(row.run.skip(entry), part, &mut value);
        value[0]
    }

    fn witness(&self, row: usize, column: usize) -> Result<Witness, CapacityError> {
        let mut sums = self.accumulators(1)?;
        let (shift, norm) = self.multiply(&[row], &mut sums)[0];
        let unscaled = |value| shifted(value, -shift - self.c.shift(row, column));
        let number = |parts: [f64; 2]| {
            if self.parts() == 2 { Number::Complex(parts) } else { Number::Real(parts[0]) }
        };
        let allowed =
            unscaled(self.tolerance.allowed(norm * self.norms[column], sums[0].terms(column)))
                + self.tolerance.underflow;
        Ok(Witness {
            row,
            column,
            expected: number([0, 1].map(|part| unscaled(sums[0].get(part, column)))),
            found: self.c.matrix.get(row, column).unwrap_or(number([0.0; 2])),
            allowed: Some(allowed),
            wrapped_bits: None,
        })
    }
}
