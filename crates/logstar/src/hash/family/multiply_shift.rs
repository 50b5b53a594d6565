//! Dietzfelbinger, Hagerup, Katajainen and Penttonen, 1997. For x ≠ y, a(x - y) is
//! a uniform odd multiple of some 2^s, and a collision needs its top bits to be all
//! zeros or all ones.

use super::error::{check_keys, require};
use super::{Coins, Family, FamilyError, Guarantee};
use crate::vector;

/// The top bits of ax mod 2<sup>w</sup>, for an odd a. It is 2-universal, and the
/// fastest family here. Drawing and hashing take O(1).
///
/// It is linear, so on dense keys it breaks cuckoo hashing and linear probing.
///
/// ```
/// use logstar::hash::family::{Coins, Family, MultiplyShift};
///
/// let family = MultiplyShift::new(64, 10)?;
/// assert!(family.hash(&family.draw(&mut Coins::new()), 12345)? < 1024);
/// # Ok::<(), logstar::hash::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyShift {
    key_bits: u32,
    value_bits: u32,
}

/// A function of a [`MultiplyShift`] family.
///
/// ```
/// # use logstar::hash::family::*;
/// let family = MultiplyShift::new(64, 10)?;
/// let draw = |seed| -> Multiplier { family.draw(&mut Coins::with_seed(seed)) };
/// assert!(draw(1) == draw(1) && draw(1) != draw(2));
/// # Ok::<(), FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// It is stored at the top of the word, so that wrapping drops the bits beyond w.
pub struct Multiplier(u64);

impl MultiplyShift {
    /// From keys of `key_bits`, which is w, to values of `value_bits`.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `value_bits` ≤ `key_bits` ≤ 64.
    pub fn new(key_bits: u32, value_bits: u32) -> Result<Self, FamilyError> {
        require(key_bits <= 64, "a key has at most 64 bits")?;
        require(
            (1..=key_bits).contains(&value_bits),
            "a value has from 1 bit to as many as a key",
        )?;
        Ok(Self { key_bits, value_bits })
    }

    #[inline(always)]
    fn evaluate(self, Multiplier(multiplier): Multiplier, key: u64) -> u64 {
        multiplier.wrapping_mul(key) >> (64 - self.value_bits)
    }
}

impl Family for MultiplyShift {
    type Function = Multiplier;

    fn draw(&self, coins: &mut Coins) -> Multiplier {
        let odd = 2 * coins.below(1 << (self.key_bits - 1)) as u64 + 1;
        Multiplier(odd << (64 - self.key_bits))
    }

    #[inline]
    fn hash(&self, function: &Multiplier, key: u64) -> Result<u64, FamilyError> {
        FamilyError::check_key(key, self.max_key()).map(|()| self.evaluate(*function, key))
    }

    #[inline]
    fn max_key(&self) -> u64 {
        u64::MAX >> (64 - self.key_bits)
    }

    fn range(&self) -> u128 {
        1 << self.value_bits
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::universal(2.0)
    }

    fn hash_all(&self, function: &Multiplier, keys: &mut [u64]) -> Result<(), FamilyError> {
        check_keys(keys, self.max_key())?;
        let (family, function) = (*self, *function);
        vector::widest(
            #[inline(always)]
            move || {
                for key in keys {
                    *key = family.evaluate(function, *key);
                }
            },
        );
        Ok(())
    }
}
