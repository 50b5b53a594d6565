//! What only the cuckoo map promises.

use logstar::CuckooSet;
use logstar::hash::UniversalState;

use crate::{CONSTANT, IDENTITY};

const HOSTILE: [fn(u64) -> u64; 4] = [
    |i| i,
    |i| i.reverse_bits(),
    |i| i * 1_000_003 * 4096,
    |i| (0..8).map(|digit| (i >> (2 * digit) & 3 | i >> (14 + digit) & 4) << (8 * digit)).sum(),
];

#[test]
fn it_fills_to_its_capacity_without_growing_or_overflowing_and_stays_there_under_churn() {
    for (seed, wanted) in (0..).zip((0..300).chain([3000, 250_000, 250_000, 250_000, 250_000])) {
        let key = HOSTILE[seed as usize % 4];
        let mut set = CuckooSet::with_capacity_and_hasher(wanted, UniversalState::with_seed(seed));
        let capacity = set.capacity() as u64;
        assert!(capacity >= wanted as u64);
        assert!((0..capacity).all(|i| set.insert(key(i)) && set.overflow_len() == 0));
        assert!((0..capacity).all(|i| set.remove(&key(i)) && set.insert(key(capacity + i))));
        assert!((0..2 * capacity).all(|i| set.contains(&key(i)) == (i >= capacity)));
        assert_eq!((set.capacity() as u64, set.overflow_len()), (capacity, 0));
    }
    let capacities = [200_000, 250_000].map(|len| CuckooSet::<u64>::with_capacity(len).capacity());
    assert_eq!(capacities, [(15 << 14) * 7 / 8, (15 << 15) * 15 / 16]);
}

#[test]
fn reseeding_mends_a_hasher_that_is_only_poor() {
    for key in HOSTILE {
        let mut set = CuckooSet::with_hasher(IDENTITY);
        set.extend((0..20_000).map(key).filter(|_| true));
        assert_eq!((set.len(), set.capacity(), set.overflow_len()), (20_000, 26_880, 0));
    }
}

#[test]
fn a_constant_hasher_overflows_and_makes_the_table_no_larger() {
    let (mut hopeless, mut sound) = (CuckooSet::with_hasher(CONSTANT), CuckooSet::new());
    for key in 0..2000u64 {
        assert!(hopeless.insert(key) && sound.insert(key));
        assert_eq!(hopeless.capacity(), sound.capacity());
    }
    assert_eq!(hopeless.overflow_len(), 2000 - 30);
}
