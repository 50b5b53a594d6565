//! The check of floats. `docs/verify.md` has the proofs.
//!
//! The screen multiplies by vectors r with r_j = ±1/‖B_j‖, and flags a row whose
//! residual passes g‖A_i‖. An entry beyond its tolerance moves the residual by more
//! than that, so for one of its two signs the row is flagged. Only recomputing a
//! flagged row can call it wrong.
//!
//! The norms can be far larger than the terms of an entry. So under the default tolerance
//! a row is flagged too if it may be badly scaled, and recomputing holds each entry to the
//! sizes of its own terms as well.

mod lanes;
mod recompute;
mod scaled;
mod tolerance;

use std::sync::atomic::AtomicBool;

use self::lanes::{LANES, Lanes, Panel};
use self::recompute::Recompute;
use self::scaled::{BLOCK, Columns, Scaled, Size};
use self::tolerance::Tolerance;
use super::verdict::{Excuse, miss_in};
use super::{Assurance, CheckError, Matrix, Operand, Verdict};
use crate::parallel;
use crate::random::{Generator, Rng};

/// The norm that the screen takes for a column of zeros: 2^-500.
const NEARLY_ZERO: f64 = f64::from_bits((1023 - 500) << 52);

/// Under the default tolerance, a product of no more terms than this is recomputed whole.
const SMALL: usize = 1 << 22;

pub(super) fn verify(
    [a, b, c]: [&Matrix<'_>; 3],
    tolerance: Option<f64>,
    bits: f64,
    generator: &mut Generator,
    cancel: &AtomicBool,
    excuse: Excuse<'_>,
) -> Result<Verdict, CheckError> {
    let Columns { shifts, norms, spread, longest } =
        scaled::measure_columns(b)?.ok_or_else(|| not_finite(b, Operand::B))?;
    let tolerance = Tolerance::new([a, b, c], longest, tolerance)?;
    let scaled_b = Scaled { column_shifts: &shifts, ..Scaled::plain(b) };
    let scaled_c = Scaled { matrix: c, ..scaled_b };

    let passes = (bits / LANES as f64).ceil() as usize;
    let mut flagged = Vec::new();
    for _ in 0..passes {
        let mut r = Panel::zeros(b.shape[1], 1)?;
        for (lanes, norm) in r.lanes.iter_mut().zip(&norms) {
            *lanes = Lanes::signs(generator.next_u32(), 1.0 / norm.max(NEARLY_ZERO));
        }
        let mut br = Panel::zeros(b.shape[0], b.kind.parts)?;
        let blocks = br.lanes.chunks_mut(BLOCK * br.parts).enumerate().collect();
        parallel::map(blocks, |(block, out): (usize, &mut [Lanes])| {
            let rows = block * BLOCK..block * BLOCK + out.len() / b.kind.parts;
            lanes::multiply(&scaled_b, rows, &r, 1.0, out, None);
        });
        let screen = Screen { a, c: scaled_c, r: &r, br: &br, spread, tolerance: &tolerance };
        for rows in
            parallel::map((0..a.shape[0]).step_by(BLOCK).collect(), |start| screen.flag(start))
        {
            flagged.extend(rows.ok_or_else(|| not_finite(a, Operand::A))?);
        }
    }
    flagged.sort_unstable();
    flagged.dedup();

    let recompute = Recompute {
        a,
        b: scaled_b,
        c: scaled_c,
        norms: &norms,
        tolerance: &tolerance,
        cancel,
        excuse,
    };
    if let Some(witness) = recompute.first_wrong(&flagged)? {
        return Ok(Verdict::Wrong(witness));
    }
    let is_unsure = tolerance.is_default() && tolerance.is_loose();
    if is_unsure && has_faint_row(a, scaled_c, &norms, tolerance.relative) {
        return Err(CheckError::NoDefaultTolerance);
    }
    Ok(Verdict::Equal(Assurance {
        miss_probability: miss_in(passes * LANES, 0.5),
        tolerance: Some(tolerance.relative),
        proved_tolerance: Some(tolerance.proved),
        is_loose: tolerance.is_loose() && !tolerance.is_default(),
    }))
}

/// Whether in some row of C most entries are below ten times the error that they are allowed.
fn has_faint_row(a: &Matrix<'_>, c: Scaled<'_>, norms: &[f64], tolerance: f64) -> bool {
    let columns = norms.iter().filter(|&&norm| norm > 0.0).count();
    let mut values = Vec::new();
    (0..a.shape[0]).any(|index| {
        let (shift, norm) = scaled::read_shifted(a, index, &mut values);
        let c = Scaled { first_row: index, row_shifts: &[shift], ..c };
        let row = c.read_row(index, &mut values);
        let is_clear = |&entry: &usize| {
            let size =
                values[entry..].iter().step_by(row.len).fold(0.0, |size, part| part.hypot(size));
            size > 10.0 * tolerance * norm * norms[row.column(entry)]
        };
        norm > 0.0 && 2 * (0..row.len).filter(is_clear).count() < columns
    })
}

struct Screen<'a> {
    a: &'a Matrix<'a>,
    c: Scaled<'a>,
    r: &'a Panel,
    br: &'a Panel,
    /// The largest of B's columns.
    spread: f64,
    tolerance: &'a Tolerance,
}

impl Screen<'_> {
    /// The doubtful rows of the block from `start`, or `None` if A is not finite there.
    fn flag(&self, start: usize) -> Option<Vec<usize>> {
        let rows = start..self.a.shape[0].min(start + BLOCK);
        let parts = self.a.kind.parts.max(self.br.parts).max(self.c.matrix.kind.parts);
        let left_side = |row_shifts: &[i32]| {
            let a = Scaled { first_row: start, row_shifts, ..Scaled::plain(self.a) };
            let mut out = vec![Lanes::ZERO; rows.len() * parts];
            let mut sizes = vec![Size::ZERO; rows.len()];
            lanes::multiply(&a, rows.clone(), self.br, 1.0, &mut out, Some(&mut sizes));
            (out, sizes)
        };
        let (mut residuals, mut sizes) = left_side(&[]);
        let row_shifts = &scaled::shifts(&sizes)?;
        if !row_shifts.is_empty() {
            (residuals, sizes) = left_side(row_shifts);
        }
        let c = Scaled { first_row: start, row_shifts, ..self.c };
        lanes::multiply(&c, rows.clone(), self.r, -1.0, &mut residuals, None);

        let terms =
            self.a.shape[0].saturating_mul(self.a.shape[1]).saturating_mul(self.r.lanes.len());
        let is_small = self.tolerance.is_default() && terms <= SMALL;
        let passes = |index: usize| {
            if is_small || self.tolerance.is_badly_scaled(sizes[index].spread() * self.spread) {
                return false;
            }
            let limit = self.tolerance.relative * sizes[index].norm();
            let residuals = residuals[index * parts..][..parts].iter().flat_map(|lanes| lanes.0);
            self.tolerance.can_be_screened() && residuals.map(f64::abs).all(|size| size <= limit)
        };
        Some(rows.filter(|row| !passes(row - start)).collect())
    }
}

fn not_finite(matrix: &Matrix<'_>, operand: Operand) -> CheckError {
    let mut values = Vec::new();
    let position = (0..matrix.shape[0]).find_map(|index| {
        let row = Scaled::plain(matrix).read_row(index, &mut values);
        let bad = values.iter().enumerate().filter(|(_, value)| !value.is_finite());
        Some([index, bad.map(|(at, _)| row.column(at % row.len)).min()?])
    });
    CheckError::NotFinite { operand, position: position.unwrap_or_default() }
}
