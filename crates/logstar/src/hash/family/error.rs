//! What a family refuses.

use core::fmt;

use crate::vector;

/// A family that cannot be made, or a key that is not one of its own.
///
/// ```
/// use logstar::hash::family::{CarterWegman, FamilyError};
///
/// assert!(matches!(CarterWegman::with_prime(91, 8), Err(FamilyError::NotPrime { .. })));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FamilyError {
    /// A modulus is not prime.
    #[non_exhaustive]
    NotPrime {
        /// The modulus.
        modulus: u64,
    },
    /// A size is out of bounds.
    #[non_exhaustive]
    Parameter {
        /// What must hold.
        requirement: &'static str,
    },
    /// A key is outside the family's universe.
    #[non_exhaustive]
    KeyOutsideUniverse {
        /// The key.
        key: u64,
        /// The largest key of the universe.
        max_key: u64,
    },
}

impl fmt::Display for FamilyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotPrime { modulus } => write!(f, "{modulus} is not prime"),
            Self::Parameter { requirement } => f.write_str(requirement),
            Self::KeyOutsideUniverse { key, max_key } => {
                write!(f, "the key {key} is outside the universe, which ends at {max_key}")
            }
        }
    }
}

impl core::error::Error for FamilyError {}

impl FamilyError {
    /// Fails if `key` is above `max_key`. A [`Family`](super::Family) of your own
    /// can begin `hash` with this. O(1).
    #[inline(always)]
    pub fn check_key(key: u64, max_key: u64) -> Result<(), Self> {
        if key <= max_key { Ok(()) } else { Err(Self::KeyOutsideUniverse { key, max_key }) }
    }
}

pub(super) fn require(holds: bool, requirement: &'static str) -> Result<(), FamilyError> {
    if holds { Ok(()) } else { Err(FamilyError::Parameter { requirement }) }
}

pub(super) fn check_keys(keys: &[u64], max_key: u64) -> Result<(), FamilyError> {
    let all_inside = max_key == u64::MAX
        || vector::widest(
            #[inline(always)]
            || keys.iter().fold(0, |highest, &key| key.max(highest)) <= max_key,
        );
    if all_inside {
        Ok(())
    } else {
        keys.iter().try_for_each(|&key| FamilyError::check_key(key, max_key))
    }
}
