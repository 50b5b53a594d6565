//! Of any three keys, one has a character that the others lack in that place, so
//! its value is uniform given theirs. But the four keys `aa`, `ab`, `ba` and `bb`
//! use each entry twice, and their values XOR to 0.

use alloc::boxed::Box;

use super::error::require;
use super::{Coins, Family, FamilyError, Guarantee};

/// Simple tabulation: the XOR of one random table entry for each character of the
/// key. It is (3, 1)-independent, and with two or more characters not 4-independent.
/// One-bit characters give a random affine map over GF(2).
///
/// Hashing takes a lookup for each character, and drawing fills the tables.
///
/// ```
/// use logstar::hash::family::{Coins, Family, Tabulation};
///
/// let family = Tabulation::new(16, 8, 64)?;
/// let tables = family.draw(&mut Coins::new());
/// let mut keys = [0x0101, 0x0102, 0x0201, 0x0202];
/// family.hash_all(&tables, &mut keys)?;
/// assert_eq!(keys[0] ^ keys[1] ^ keys[2], keys[3]);
/// # Ok::<(), logstar::hash::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tabulation {
    key_bits: u32,
    character_bits: u32,
    value_bits: u32,
}

/// A function of a [`Tabulation`] family.
///
/// ```
/// # use logstar::hash::family::*;
/// let family = Tabulation::new(64, 8, 32)?;
/// let draw = |seed| -> Tables { family.draw(&mut Coins::with_seed(seed)) };
/// assert!(draw(1) == draw(1) && draw(1) != draw(2));
/// # Ok::<(), FamilyError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables(Box<[u64]>);

impl Tabulation {
    /// From keys of `key_bits`, cut into characters of `character_bits`, to values
    /// of `value_bits`. The last character may be shorter.
    ///
    /// # Errors
    ///
    /// Unless keys and values have 1 to 64 bits, and characters 1 to 16.
    pub fn new(key_bits: u32, character_bits: u32, value_bits: u32) -> Result<Self, FamilyError> {
        require((1..=64).contains(&key_bits), "a key has 1 to 64 bits")?;
        require((1..=16).contains(&character_bits), "a character has 1 to 16 bits")?;
        require((1..=64).contains(&value_bits), "a value has 1 to 64 bits")?;
        Ok(Self { key_bits, character_bits, value_bits })
    }

    fn starts(&self) -> impl Iterator<Item = u32> {
        (0..self.key_bits).step_by(self.character_bits as usize)
    }
}

impl Family for Tabulation {
    type Function = Tables;

    fn draw(&self, coins: &mut Coins) -> Tables {
        let lens =
            self.starts().map(|start| 1usize << self.character_bits.min(self.key_bits - start));
        Tables((0..lens.sum::<usize>()).map(|_| coins.below(self.range()) as u64).collect())
    }

    #[inline]
    fn hash(&self, Tables(entries): &Tables, key: u64) -> Result<u64, FamilyError> {
        FamilyError::check_key(key, self.max_key())?;
        let len = 1 << self.character_bits;
        let lookups = entries.chunks(len).zip(self.starts());
        Ok(lookups
            .fold(0, |value, (table, start)| value ^ table[(key >> start) as usize & (len - 1)]))
    }

    #[inline]
    fn max_key(&self) -> u64 {
        u64::MAX >> (64 - self.key_bits)
    }

    fn range(&self) -> u128 {
        1 << self.value_bits
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::independent(3, 1.0)
    }
}
