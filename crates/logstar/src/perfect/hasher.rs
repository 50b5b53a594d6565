//! [`KeyHasher`]: a key's hash under a seed. Stored functions use it, so it can never change.

use super::layout::Hash;
use crate::hash::{StableHash, UniversalState};

/// How a key that is one integer is hashed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Integers {
    /// As its own type says. A function in format 1 does not know what its keys were.
    ByType,
    /// As a word, if it fits one.
    Narrow,
    /// As 16 bytes.
    Wide,
}

/// Two different keys have independent, uniform hashes, but for the ε of [`StableHash`].
#[derive(Clone)]
#[allow(unreachable_pub, missing_debug_implementations)]
pub struct KeyHasher {
    pub(super) stable: StableHash,
    /// The two words of a hash are independent.
    pub(super) wide: bool,
    pub(super) integers: Integers,
    /// Neither hashes nor integers are wide, which one test then shows.
    is_usual: bool,
}

impl KeyHasher {
    /// From this many keys, 64-bit hashes would collide for one seed in 500.
    pub(super) const WIDE_FROM: usize = 1 << 28;

    pub(super) fn new(seed: u64, wide: bool, integers: Integers) -> Self {
        let is_usual = !wide && integers != Integers::Wide;
        Self { stable: StableHash::with_seed(seed), wide, integers, is_usual }
    }

    #[inline(always)]
    pub(super) fn words(&self, word: impl Fn(&UniversalState) -> u64) -> Hash {
        let [low, high] = &self.stable.halves;
        let place = word(low);
        if self.wide {
            std::hint::cold_path();
            return Hash { place, slot: word(high) };
        }
        Hash { place, slot: place }
    }

    /// An integer of up to 64 bits.
    #[inline(always)]
    pub(super) fn narrow(&self, value: i128) -> Hash {
        if !self.is_usual {
            return self.unusual_narrow(value);
        }
        let place = integer(&self.stable.halves[0], value as u64);
        Hash { place, slot: place }
    }

    #[cold]
    #[inline(never)]
    fn unusual_narrow(&self, value: i128) -> Hash {
        match self.integers {
            Integers::Wide => self.bytes(&value.to_le_bytes()),
            _ => self.words(|state| integer(state, value as u64)),
        }
    }

    /// The bits of one of 128.
    #[inline(always)]
    pub(super) fn wide_integer(&self, bits: u128, is_signed: bool) -> Hash {
        let fits = u64::try_from(bits).is_ok() || is_signed && i64::try_from(bits as i128).is_ok();
        match self.integers {
            Integers::Narrow if fits => self.narrow(bits as i128),
            _ => self.bytes(&bits.to_le_bytes()),
        }
    }

    #[inline(always)]
    pub(super) fn bytes(&self, key: &[u8]) -> Hash {
        self.words(
            #[inline(always)]
            |state| stir(state.hash_bytes(key)),
        )
    }
}

/// Multiply-add-shift and a fixed bijection, which is shorter than that of `hash_one`.
#[inline(always)]
fn integer(state: &UniversalState, key: u64) -> u64 {
    let hash = state.spread(key);
    stir(hash ^ hash >> 32)
}

/// A fixed bijection. Without it, the hashes of a progression crowd some buckets under about one
/// seed in a hundred, which is within the bound on pairs but defeats the search for pilots.
#[inline(always)]
fn stir(hash: u64) -> u64 {
    hash.wrapping_mul(0xd134_2543_de82_ef95)
}
