//! What can be a key, and its hash under a seed.

use super::layout::Hash;
use crate::hash::{StableHash, UniversalState};

/// A key of a perfect hash function: an integer, a string or bytes. Its hash is the
/// same on every platform.
///
/// A string is the same key as its bytes, and integers of up to 64 bits are the same
/// key if they have the same value.
///
/// ```
/// let mphf = logstar::perfect::Mphf::build(&[String::from("a"), String::from("b")])?;
/// assert_eq!(mphf.index("b"), mphf.index(b"b"));
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
#[allow(private_bounds, reason = "it is sealed")]
pub trait Key: Eq + Sync + Sealed {}

trait Sealed {
    fn hash_with(&self, hasher: &KeyHasher) -> Hash;
}

/// The bytes of a key of an [`Index`](super::Index), whose hash is stored and so is not stirred.
#[derive(PartialEq, Eq)]
pub(super) struct Stored<'a>(pub(super) &'a [u8]);

/// Two different keys have independent, uniform hashes, but for the ε of [`StableHash`].
#[derive(Clone)]
pub(super) struct KeyHasher {
    pub(super) stable: StableHash,
    /// The two words of a hash are independent.
    pub(super) wide: bool,
}

impl KeyHasher {
    /// From this many keys, 64-bit hashes would collide for one seed in 500.
    pub(super) const WIDE_FROM: usize = 1 << 28;

    pub(super) fn new(seed: u64, wide: bool) -> Self {
        Self { stable: StableHash::with_seed(seed), wide }
    }

    #[inline(always)]
    pub(super) fn hash(&self, key: &(impl Key + ?Sized)) -> Hash {
        key.hash_with(self)
    }

    #[inline(always)]
    fn words(&self, word: impl Fn(&UniversalState) -> u64) -> Hash {
        let [low, high] = &self.stable.halves;
        let place = word(low);
        if self.wide {
            std::hint::cold_path();
            return Hash { place, slot: word(high) };
        }
        Hash { place, slot: place }
    }

    /// Multiply-add-shift and a fixed bijection, which is shorter than that of `hash_one`.
    #[inline(always)]
    fn integer(&self, key: u64) -> Hash {
        self.words(
            #[inline(always)]
            |state| {
                let hash = state.spread(key);
                stir(hash ^ hash >> 32)
            },
        )
    }

    #[inline(always)]
    fn bytes(&self, key: &[u8]) -> Hash {
        self.words(
            #[inline(always)]
            |state| stir(state.hash_bytes(key)),
        )
    }
}

/// A fixed bijection. Without it, the hashes of a progression crowd some buckets under about one
/// seed in a hundred, which is within the bound on pairs but defeats the search for pilots.
#[inline(always)]
fn stir(hash: u64) -> u64 {
    hash.wrapping_mul(0xd134_2543_de82_ef95)
}

macro_rules! impl_key {
    ($([$($generics:tt)*] $key:ty),+: |$this:ident, $hasher:ident| $hash:expr) => {$(
        impl<$($generics)*> Key for $key {}

        impl<$($generics)*> Sealed for $key {
            #[inline(always)]
            fn hash_with(&self, $hasher: &KeyHasher) -> Hash {
                let $this = self;
                $hash
            }
        }
    )+};
}

impl_key!([] u8, [] u16, [] u32, [] u64, [] usize, [] i8, [] i16, [] i32, [] i64, [] isize:
    |key, hasher| hasher.integer(*key as _));
impl_key!([] u128, [] i128: |key, hasher| hasher.bytes(&key.to_le_bytes()));
impl_key!([] str, [] String, [] [u8], [] Vec<u8>, [const N: usize] [u8; N]:
    |key, hasher| hasher.bytes(key.as_ref()));
impl_key!([K: Key + ?Sized] &K, [K: Key + ?Sized] Box<K>: |key, hasher| (**key).hash_with(hasher));
impl_key!([] Stored<'_>: |key, hasher| hasher.words(|state| state.hash_bytes(key.0)));

/// A key whose hash a test picks, from the seed, its number and the hash of that.
#[cfg(test)]
pub(super) struct Rigged(pub(super) u64, pub(super) fn(u64, u64, Hash) -> Hash);

#[cfg(test)]
mod rigged {
    use super::*;

    impl PartialEq for Rigged {
        fn eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }
    }

    impl Eq for Rigged {}

    impl_key!([] Rigged: |key, hasher| key.1(hasher.stable.seed(), key.0, hasher.hash(&key.0)));
}
