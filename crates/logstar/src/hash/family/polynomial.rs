//! Exactly one polynomial of degree below k passes through any k points.

use alloc::boxed::Box;

use super::error::{check_keys, require};
use super::field::{Field, MERSENNE_61, mul_add_61_by_halves};
use super::{Coins, Family, FamilyError, Guarantee};
use crate::vector;

/// The polynomials of degree below k over a prime field, which are
/// (k, 1)-independent. Drawing and hashing take O(k).
///
/// ```
/// use logstar::hash::family::{Coins, Family, Polynomial};
///
/// let family = Polynomial::with_prime((1 << 61) - 1, 5)?;
/// let mut keys = [1, 2, 3];
/// family.hash_all(&family.draw(&mut Coins::new()), &mut keys)?;
/// assert_eq!(family.guarantee().independence(), Some((5, 1.0)));
/// # Ok::<(), logstar::hash::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polynomial {
    field: Field,
    k: u32,
}

/// A function of a [`Polynomial`] family.
///
/// ```
/// # use logstar::hash::family::*;
/// let family = Polynomial::new(5)?;
/// let draw = |seed| -> Coefficients { family.draw(&mut Coins::with_seed(seed)) };
/// assert!(draw(1) == draw(1) && draw(1) != draw(2));
/// # Ok::<(), FamilyError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coefficients {
    leading: u128,
    others: Box<[u128]>,
}

impl Polynomial {
    /// For every `u64`: over 2<sup>89</sup> - 1, keeping the low 64 bits of each
    /// value. That raises c to (1 + 1/p)<sup>k</sup>, less than 1 + 2<sup>-56</sup>.
    ///
    /// # Errors
    ///
    /// If `k` is 0.
    pub fn new(k: u32) -> Result<Self, FamilyError> {
        require(k > 0, "k must be at least 1")?;
        Ok(Self { field: Field::Mersenne89, k })
    }

    /// For keys and values below `prime`. A Mersenne prime is reduced without
    /// division, and 2<sup>61</sup> - 1 has vector code. O(log `prime`).
    ///
    /// # Errors
    ///
    /// If `prime` is not one, or `k` is 0.
    pub fn with_prime(prime: u64, k: u32) -> Result<Self, FamilyError> {
        Ok(Self { field: Field::new(prime)?, ..Self::new(k)? })
    }

    #[inline(always)]
    fn evaluate(&self, function: &Coefficients, key: u64) -> u64 {
        function
            .others
            .iter()
            .fold(function.leading, |sum, &next| self.field.mul_add(sum, key, next)) as u64
    }
}

impl Family for Polynomial {
    type Function = Coefficients;

    fn draw(&self, coins: &mut Coins) -> Coefficients {
        let mut coefficient = |_| coins.below(self.field.prime());
        Coefficients { leading: coefficient(0), others: (1..self.k).map(coefficient).collect() }
    }

    #[inline]
    fn hash(&self, function: &Coefficients, key: u64) -> Result<u64, FamilyError> {
        FamilyError::check_key(key, self.max_key()).map(|()| self.evaluate(function, key))
    }

    #[inline]
    fn max_key(&self) -> u64 {
        self.field.max_key()
    }

    fn range(&self) -> u128 {
        self.field.prime().min(1 << 64)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::independent(
            self.k,
            if self.field == Field::Mersenne89 { 1f64.next_up() } else { 1.0 },
        )
    }

    fn hash_all(&self, function: &Coefficients, keys: &mut [u64]) -> Result<(), FamilyError> {
        const LANES: usize = 32;
        check_keys(keys, self.max_key())?;
        let vectorised =
            if self.field == Field::Mersenne(61) { keys.len() / LANES * LANES } else { 0 };
        let (blocks, rest) = keys.split_at_mut(vectorised);
        vector::widest(
            #[inline(always)]
            || {
                for keys in blocks.as_chunks_mut::<LANES>().0 {
                    let mut sums = [function.leading as u64; LANES];
                    for &next in &function.others {
                        for (sum, &key) in sums.iter_mut().zip(&*keys) {
                            *sum = mul_add_61_by_halves(*sum, key, next as u64);
                        }
                    }
                    for (key, sum) in keys.iter_mut().zip(sums) {
                        *key = sum.min(sum.wrapping_sub(MERSENNE_61));
                    }
                }
            },
        );
        rest.iter_mut().for_each(|key| *key = self.evaluate(function, *key));
        Ok(())
    }
}
