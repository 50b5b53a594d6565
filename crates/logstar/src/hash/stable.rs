//! [`StableHash`]: two independent [`UniversalState`]s, on one string each.

use core::fmt;

use super::UniversalState;
use crate::random;

/// A seeded hash of bytes that is the same on every platform and in every
/// release, for files and for other processes.
///
/// Over the choice of the seed, two different strings of up to n bytes agree on
/// any k bits of [`hash64`](Self::hash64) with probability at most
/// 2<sup>-k</sup> + ε, where ε = 2<sup>-62</sup> + 3 ⌈n/512⌉ / (2<sup>61</sup> - 1).
/// The halves of [`hash128`](Self::hash128) have independent keys, so their bounds
/// multiply. That holds for strings that were made without knowledge of the seed.
/// Add 2<sup>-64</sup> for each guess at it, to either bound. This is not a MAC.
///
/// Under one seed the output is not random-like, so it is not for sketches such as HyperLogLog.
///
/// ```
/// let hash = logstar::hash::StableHash::with_seed(7);
/// assert_eq!(hash.hash128(b"logstar") as u64, hash.hash64(b"logstar"));
/// ```
#[derive(Clone)]
pub struct StableHash {
    pub(crate) halves: [UniversalState; 2],
    seed: u64,
}

impl StableHash {
    /// What its keys take on the heap.
    pub(crate) const KEY_BYTES: usize = 2 * UniversalState::KEY_BYTES;

    /// The function with this seed. O(1): it expands the seed to 3 KiB of key.
    pub fn with_seed(seed: u64) -> Self {
        let mut generator = random::seeded(seed);
        // Not the stream of `UniversalState::with_seed`, whose key should stay secret.
        generator.set_stream(1);
        Self { halves: core::array::from_fn(|_| UniversalState::from_stream(&mut generator)), seed }
    }

    /// The seed, to store beside the hashes. O(1).
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// 64 bits of hash. O(length).
    #[inline]
    pub fn hash64(&self, bytes: impl AsRef<[u8]>) -> u64 {
        self.halves[0].hash_bytes(bytes.as_ref())
    }

    /// 128 bits, of which the low half is [`hash64`](Self::hash64). O(length).
    #[inline]
    pub fn hash128(&self, bytes: impl AsRef<[u8]>) -> u128 {
        let bytes = bytes.as_ref();
        u128::from(self.hash64(bytes)) | u128::from(self.halves[1].hash_bytes(bytes)) << 64
    }
}

impl fmt::Debug for StableHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StableHash").field("seed", &self.seed).finish_non_exhaustive()
    }
}
