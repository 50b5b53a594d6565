//! [`UniversalState`]: a digest of the calls under a key that states may share,
//! then a strongly universal function under a key of the state's own, then a
//! fixed bijection. `docs/hashing.md` has the proof.
//!
//! [`StableHash`](super::StableHash) is this function on one `write`, so that case, and the
//! order in which the key is drawn, can never change.

mod digest;
mod polynomial;
#[cfg(test)]
mod reference;
mod strings;
mod stripes;

use alloc::sync::Arc;
use core::fmt;
use core::hash::{BuildHasher, Hash, Hasher};

use self::digest::{Digest, DigestKey, code};
use crate::random::{self, Generator};

/// A [`BuildHasher`] with a proved collision bound on any bits of the hash.
///
/// Take two different sequences of `write_*` calls and any `k` of the 64 bits.
/// Over the drawn key, the two hashes agree on those bits with probability at
/// most 2<sup>-k</sup> + ε, where
///
/// | The longer sequence | ε |
/// |---|---|
/// | one `u64` each | 0 |
/// | up to 6 calls, strings up to 512 bytes | 2<sup>-62</sup> |
/// | `c` calls, strings up to `n` bytes | 2<sup>-62</sup> + 3 (⌈c/6⌉ + ⌈n/512⌉) / (2<sup>61</sup> - 1) |
///
/// Sequences differ if any call differs in width or value, so `("ab", "c")`
/// and `("a", "bc")` are covered even without the terminators that `str` adds.
///
/// The input must not depend on the key: someone who sees hash values, or
/// iteration orders, can learn it. States from [`new`](Self::new) share a part of
/// the key, so what one leaks can weaken the others for keys other than a lone
/// integer of up to 64 bits. This is not a MAC. Values may change between releases and
/// platforms, so do not store them.
///
/// ```
/// use logstar::hash::UniversalState;
/// use std::collections::HashMap;
///
/// let mut ages: HashMap<&str, u32, UniversalState> = HashMap::default();
/// ages.insert("Ada", 36);
/// assert_eq!(ages["Ada"], 36);
/// ```
#[derive(Clone)]
pub struct UniversalState {
    multiplier: u128,
    addend: u128,
    digest_key: SharedKey,
}

#[derive(Clone)]
enum SharedKey {
    Process(&'static DigestKey),
    Seeded(Arc<DigestKey>),
}

impl UniversalState {
    /// What a seeded state takes on the heap.
    pub(super) const KEY_BYTES: usize = size_of::<DigestKey>();

    /// A state keyed by the operating system's randomness. The key of its last
    /// step is its own, which makes its hashes independent of any other state's.
    ///
    /// Constant time, with no allocation, and no system call after a thread's
    /// first. Without an operating system, the whole key is its own, in one small allocation.
    pub fn new() -> Self {
        #[cfg(not(target_os = "none"))]
        {
            use std::sync::LazyLock;
            static KEY: LazyLock<DigestKey> =
                LazyLock::new(|| DigestKey::draw(&mut random::fresh()));
            random::draw(|generator| Self::draw(generator, SharedKey::Process(&KEY)))
        }
        #[cfg(target_os = "none")]
        Self::from_stream(&mut random::fresh())
    }

    /// A state whose whole key is expanded from `seed`, for repeatable runs.
    /// The bound is then over the choice of the seed, for inputs that were made
    /// without searching the 2<sup>64</sup> seeds.
    ///
    /// Constant time, with one small allocation that clones share.
    pub fn with_seed(seed: u64) -> Self {
        Self::from_stream(&mut random::seeded(seed))
    }

    /// A state whose whole key is next in `generator`.
    pub(crate) fn from_stream(generator: &mut Generator) -> Self {
        let digest_key = SharedKey::Seeded(Arc::new(DigestKey::draw(generator)));
        Self::draw(generator, digest_key)
    }

    fn draw(generator: &mut Generator, digest_key: SharedKey) -> Self {
        let [multiplier, addend] = core::array::from_fn(|_| random::next_u128(generator));
        Self { multiplier, addend, digest_key }
    }

    #[inline(always)]
    fn digest_key(&self) -> &DigestKey {
        match &self.digest_key {
            SharedKey::Process(key) => key,
            SharedKey::Seeded(key) => key,
        }
    }

    #[inline(always)]
    fn finish(&self, digest: &Digest) -> u64 {
        scramble(self.spread(digest.finish(self.digest_key())))
    }

    /// Multiply-add-shift: any two words give independent, uniform values.
    #[inline(always)]
    pub(crate) fn spread(&self, word: u64) -> u64 {
        (self.multiplier.wrapping_mul(word.into()).wrapping_add(self.addend) >> 64) as u64
    }

    /// The hash of the single call `write(bytes)`.
    #[inline(always)]
    pub(crate) fn hash_bytes(&self, bytes: &[u8]) -> u64 {
        let mut digest = Digest::EMPTY;
        digest.bytes(self.digest_key(), bytes);
        self.finish(&digest)
    }
}

/// A fixed bijection, so it costs the bound nothing. It breaks up the even
/// spacing that a linear function gives to keys in arithmetic progression,
/// which is what makes cuckoo hashing and linear probing fail on them.
#[inline(always)]
fn scramble(x: u64) -> u64 {
    let x = x.swap_bytes().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x ^ x >> 32
}

impl Default for UniversalState {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for UniversalState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UniversalState").finish_non_exhaustive()
    }
}

impl BuildHasher for UniversalState {
    type Hasher = UniversalHasher;

    #[inline]
    fn build_hasher(&self) -> UniversalHasher {
        UniversalHasher { state: self.clone(), digest: Digest::EMPTY }
    }

    #[inline]
    fn hash_one<T: Hash>(&self, value: T) -> u64 {
        let mut hasher = BorrowedHasher { state: self, digest: Digest::EMPTY };
        value.hash(&mut hasher);
        hasher.finish()
    }
}

/// The [`Hasher`] of a [`UniversalState`]. Every call takes time proportional
/// to its bytes.
///
/// ```
/// use logstar::hash::UniversalState;
/// use std::hash::{BuildHasher, Hasher};
///
/// let state = UniversalState::with_seed(7);
/// let mut hasher = state.build_hasher();
/// hasher.write_u64(42);
/// assert_eq!(hasher.finish(), state.hash_one(42u64));
/// ```
#[derive(Clone)]
pub struct UniversalHasher {
    state: UniversalState,
    digest: Digest,
}

impl fmt::Debug for UniversalHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UniversalHasher").finish_non_exhaustive()
    }
}

/// Spares `hash_one` the reference count of a seeded key.
struct BorrowedHasher<'a> {
    state: &'a UniversalState,
    digest: Digest,
}

macro_rules! impl_hasher {
    ($hasher:ty) => {
        impl Hasher for $hasher {
            #[inline(always)]
            fn write(&mut self, bytes: &[u8]) {
                self.digest.bytes(self.state.digest_key(), bytes);
            }

            #[inline(always)]
            fn write_u8(&mut self, value: u8) {
                self.digest.byte(self.state.digest_key(), value);
            }

            impl_hasher!(write_u16, u16, U16);
            impl_hasher!(write_u32, u32, U32);
            impl_hasher!(write_u64, u64, U64);
            impl_hasher!(write_usize, usize, U64);
            impl_hasher!(write_u128, u128, U128);

            #[inline(always)]
            fn finish(&self) -> u64 {
                self.state.finish(&self.digest)
            }
        }
    };
    ($method:ident, $integer:ty, $code:ident) => {
        #[inline(always)]
        fn $method(&mut self, value: $integer) {
            self.digest.integer(self.state.digest_key(), code::$code, value as u128);
        }
    };
}

impl_hasher!(UniversalHasher);
impl_hasher!(BorrowedHasher<'_>);
