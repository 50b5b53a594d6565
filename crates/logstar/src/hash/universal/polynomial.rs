//! A polynomial over the field of p = 2^61 - 1, evaluated at a secret point.
//!
//! Each 128-bit value supplies three coefficients, and the leading coefficient
//! is 1. So two different lists of at most n values are two different
//! polynomials of degree at most 3n, and agree on at most 3n of the p points.

use crate::random::{self, Generator};

pub(super) const PRIME: u64 = (1 << 61) - 1;

/// The value of the empty list.
pub(super) const EMPTY: u64 = 1;

/// A uniform point of the field, with its square and cube.
pub(super) struct Point {
    pub(super) powers: [u64; 3],
}

impl Point {
    pub(super) fn draw(generator: &mut Generator) -> Self {
        Self::at(random::below(generator, PRIME))
    }

    pub(super) fn at(point: u64) -> Self {
        let times_point = |x: u64| canonical(reduce(u128::from(x) * u128::from(point)));
        let square = times_point(point);
        Self { powers: [point, square, times_point(square)] }
    }

    /// Three steps of Horner's rule. `so_far` and the result are below 2^62,
    /// but not always below p.
    #[inline]
    pub(super) fn append(&self, so_far: u64, value: u128) -> u64 {
        const LIMB: u128 = (1 << 56) - 1;
        let [point, square, cube] = self.powers.map(u128::from);
        let (high, middle, low) = (value >> 112, value >> 56 & LIMB, value & LIMB);
        reduce(u128::from(so_far) * cube + high * square + middle * point + low)
    }
}

/// A number at most p + 5 that is congruent to `x`, which is below 2^124.
#[inline]
fn reduce(x: u128) -> u64 {
    let once = (x as u64 & PRIME) + (x >> 61) as u64;
    (once & PRIME) + (once >> 61)
}

/// The residue of `x`, which is below 2p.
#[inline]
pub(super) fn canonical(x: u64) -> u64 {
    if x >= PRIME { x - PRIME } else { x }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random values reach p about once in 2^58.
    #[test]
    fn values_from_p_up_are_reduced() {
        assert_eq!([PRIME - 1, PRIME, PRIME + 5].map(canonical), [PRIME - 1, 0, 5]);
    }
}
