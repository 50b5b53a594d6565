//! Keys that defeat weak hash functions.

/// The key at each index below 2^24. No two are equal.
pub(super) type Keys = fn(u64) -> u64;

pub(super) const HOSTILE: [Keys; 4] = [
    |i| i,
    // An arithmetic progression whose step is just off a power of two.
    |i| i * ((1 << 40) - 1) + 12345,
    // Equal mod m, for every power of two that a table could have, in runs of 2^16.
    |i| i.rotate_left(48),
    // A dense cube: two bits of the index in each byte, and from 2^16 a third.
    |i| (0..8).map(|byte| (i >> (2 * byte) & 3 | i >> (14 + byte) & 4) << (8 * byte)).sum(),
];

pub(super) fn first(count: usize, keys: Keys) -> impl Iterator<Item = u64> + Clone {
    (0..count as u64).map(keys)
}
