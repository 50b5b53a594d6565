//! For x ≠ y, the pairs (a, b) with a ≠ 0 give each pair r ≠ s of residues once.
//! For each r, at most ⌈p/m⌉ - 1 ≤ (p - 1)/m of the s agree with it modulo m.

use super::error::require;
use super::field::Field;
use super::{Coins, Family, FamilyError, Guarantee};

/// Carter and Wegman's family, ((ax + b) mod p) mod m with a ≠ 0. It is
/// 1-universal. Drawing and hashing take O(1).
///
/// ```
/// use logstar::hash::family::{CarterWegman, Coins, Family};
///
/// let family = CarterWegman::new(1000)?;
/// assert!(family.hash(&family.draw(&mut Coins::new()), u64::MAX)? < 1000);
/// # Ok::<(), logstar::hash::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CarterWegman {
    field: Field,
    range: u64,
}

/// A function of a [`CarterWegman`] family.
///
/// ```
/// # use logstar::hash::family::*;
/// let family = CarterWegman::new(100)?;
/// let draw = |seed| -> Line { family.draw(&mut Coins::with_seed(seed)) };
/// assert!(draw(1) == draw(1) && draw(1) != draw(2));
/// # Ok::<(), FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    slope: u128,
    intercept: u128,
}

impl CarterWegman {
    /// Into `range` values, with p = 2<sup>89</sup> - 1, which is above every key.
    ///
    /// # Errors
    ///
    /// If `range` is 0.
    pub fn new(range: u64) -> Result<Self, FamilyError> {
        require(range > 0, "the range must have a value")?;
        Ok(Self { field: Field::Mersenne89, range })
    }

    /// Into `range` values, for the keys below `prime`. O(log `prime`).
    ///
    /// # Errors
    ///
    /// If `prime` is not one, or `range` is 0.
    pub fn with_prime(prime: u64, range: u64) -> Result<Self, FamilyError> {
        Ok(Self { field: Field::new(prime)?, ..Self::new(range)? })
    }
}

impl Family for CarterWegman {
    type Function = Line;

    fn draw(&self, coins: &mut Coins) -> Line {
        let prime = self.field.prime();
        Line { slope: 1 + coins.below(prime - 1), intercept: coins.below(prime) }
    }

    #[inline]
    fn hash(&self, line: &Line, key: u64) -> Result<u64, FamilyError> {
        FamilyError::check_key(key, self.max_key())?;
        Ok((self.field.mul_add(line.slope, key, line.intercept) % self.range()) as u64)
    }

    #[inline]
    fn max_key(&self) -> u64 {
        self.field.max_key()
    }

    #[inline]
    fn range(&self) -> u128 {
        self.range.into()
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::universal(1.0)
    }
}
