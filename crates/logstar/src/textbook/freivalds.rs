//! Freivalds' check (T14), over the rationals.

use crate::hash::family::Coins;

/// What [`freivalds`] found.
///
/// ```
/// let one = [[1, 0], [0, 1]];
/// let trial = logstar::textbook::freivalds(&one, &one, &one, &[0, 1], 5, &mut Default::default());
/// assert_eq!((trial.is_wrong, trial.steps), (false, 5 * 3 * 4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// Some round proved that A·B ≠ C.
    pub is_wrong: bool,
    /// The multiplications.
    pub steps: usize,
}

/// Searches for a proof that A·B ≠ C. Each of `rounds` rounds draws a vector r with
/// entries from `set`, and compares A(Br) with Cr.
///
/// What it finds is never a mistake. It misses with probability at most
/// |`set`|<sup>-`rounds`</sup>, if the set has no repeats. A round takes one
/// multiplication for each entry of the three matrices, which are given by rows.
///
/// ```
/// let (a, square) = ([[1, 1], [0, 1]], [[1, 2], [0, 1]]);
/// let mut coins = Default::default();
/// assert!(!logstar::textbook::freivalds(&a, &a, &square, &[0, 1], 40, &mut coins).is_wrong);
/// assert!(logstar::textbook::freivalds(&a, &a, &a, &[0, 1], 40, &mut coins).is_wrong);
/// ```
///
/// # Panics
///
/// If the shapes do not fit, the set is empty, or a sum overflows 128 bits.
pub fn freivalds(
    a: &[impl AsRef<[i64]>],
    b: &[impl AsRef<[i64]>],
    c: &[impl AsRef<[i64]>],
    set: &[i64],
    rounds: u32,
    coins: &mut Coins,
) -> Trial {
    assert_eq!(a.len(), c.len(), "the shapes do not fit");
    let first_row = b.first().map(AsRef::as_ref).or(c.first().map(AsRef::as_ref));
    let mut trial = Trial { is_wrong: false, steps: 0 };
    for _ in 0..rounds {
        let draw = |_| set[coins.below(set.len() as u128) as usize].into();
        let r: Vec<_> = first_row.unwrap_or_default().iter().map(draw).collect();
        let br = times(b, &r, &mut trial.steps);
        trial.is_wrong |= times(a, &br, &mut trial.steps) != times(c, &r, &mut trial.steps);
    }
    trial
}

fn times(matrix: &[impl AsRef<[i64]>], vector: &[i128], steps: &mut usize) -> Vec<i128> {
    let dot = |row: &[i64]| {
        assert_eq!(row.len(), vector.len(), "the shapes do not fit");
        *steps += row.len();
        row.iter().zip(vector).fold(0, |sum: i128, (&x, y)| sum.strict_add(y.strict_mul(x.into())))
    };
    matrix.iter().map(AsRef::as_ref).map(dot).collect()
}
