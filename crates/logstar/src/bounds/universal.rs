//! T3 for [`UniversalState`] and [`StableHash`]: every kind of key, and every byte of it.

use std::hash::{BuildHasher, Hash, Hasher};

use super::Row;
use super::families::collision_row;
use super::keys::{HOSTILE, first};
use super::trials::new_seed;
use crate::hash::family::Coins;
use crate::hash::{StableHash, UniversalHasher, UniversalState};

/// At least 2^-64 + ε, for strings of up to 2 KiB.
const ALIKE: f64 = 1.0 / (1u64 << 56) as f64;

/// Hashes the key that it makes of a number.
type Kind = fn(&UniversalState, u64) -> u64;

pub(super) const INTEGERS: (&str, Kind) = ("integers", |state, key| state.hash_one(key));
const STRINGS: (&str, Kind) = ("strings", |state, key| {
    let mut text = [b'-'; 24];
    text[12..20].copy_from_slice(&key.to_le_bytes());
    state.hash_one(&text[..])
});

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let state = UniversalState::with_seed(new_seed(coins));
    let stable = StableHash::with_seed(new_seed(coins));
    let as_str = |text: &[u8]| state.hash_one(str::from_utf8(text).expect("ASCII"));
    let mut rows = vec![
        other_keys(&state),
        other_calls(&state),
        every_byte("UniversalState, str", as_str),
        every_byte("UniversalState, [u8]", |text| state.hash_one(text)),
        every_byte("StableHash, low half", |text| stable.hash64(text)),
        every_byte("StableHash, high half", |text| (stable.hash128(text) >> 64) as u64),
    ];
    for (shift, kind) in [(0, INTEGERS), (57, INTEGERS), (0, STRINGS), (57, STRINGS)] {
        rows.push(state_bits(7, shift, kind, 20_000, coins));
    }
    rows
}

/// For `bits` of the hash, from `shift` up. The proved ε is too small for a float to add.
pub(super) fn state_bits(
    bits: u32,
    shift: u32,
    (kind, hash): (&str, Kind),
    trials: usize,
    coins: &mut Coins,
) -> Row {
    let name = format!("UniversalState, {kind}, bits {shift} to {}", shift + bits - 1);
    collision_row(3, &name, 1 << bits, trials, |keys| {
        let state = UniversalState::with_seed(new_seed(coins));
        keys.iter().map(|&key| hash(&state, key) >> shift & ((1 << bits) - 1)).collect()
    })
}

/// Counts the equal hashes within each group of distinct keys.
fn equal_hashes(name: &str, groups: impl Iterator<Item = Vec<u64>>) -> Row {
    let (mut pairs, mut equal) = (0, 0);
    for mut hashes in groups {
        hashes.sort_unstable();
        pairs += hashes.len() * (hashes.len() - 1) / 2;
        equal += hashes.windows(2).filter(|pair| pair[0] == pair[1]).count();
    }
    let row = Row::rare(3, format!("{name}: equal hashes"), pairs as f64 * ALIKE, equal);
    assert!(
        row.limit < 1.0,
        "pairs are not independent, so there must be too few for any to collide"
    );
    row
}

/// Zeros of every length, and for each length, zeros but for any one byte.
fn every_byte(name: &str, hash: impl Fn(&[u8]) -> u64) -> Row {
    let lengths = (0..=600).chain([1023, 1024, 1025, 1600]);
    let zeros = lengths.clone().map(|len| hash(&vec![0; len])).collect();
    let changed = lengths.map(|len| {
        let one = |place| Vec::from_iter((0..len).map(|at| u8::from(at == place) << (at % 7)));
        (0..=len).map(|place| hash(&one(place))).collect()
    });
    equal_hashes(&format!("{name}, 0 to 1600 bytes"), changed.chain([zeros]))
}

fn other_keys(state: &UniversalState) -> Row {
    fn group<K: Hash + Ord>(state: &UniversalState, key: impl Fn(u64) -> K) -> Vec<u64> {
        let bits = (0..64).map(|bit| 1 << bit);
        let numbers = HOSTILE.into_iter().flat_map(|keys| first(256, keys)).chain(bits);
        let mut keys = Vec::from_iter(numbers.map(key));
        keys.sort_unstable();
        keys.dedup();
        keys.iter().map(|key| state.hash_one(key)).collect()
    }
    let bytes = |key: u64| key.to_le_bytes().map(u16::from);
    let groups = [
        group(state, |key| key as u8),
        group(state, |key| key as u16),
        group(state, |key| key as u32),
        group(state, |key| key),
        group(state, |key| key as usize),
        group(state, |key| u128::from(key) << 40),
        group(state, |key| (key as u32, (key >> 32) as u32)),
        group(state, |key| <(_, _, _, _, _, _, _, _)>::from(bytes(key))),
    ];
    equal_hashes("UniversalState, u8 to u128 and tuples", groups.into_iter())
}

/// Every short sequence of calls, whose bytes may well be the same end to end.
fn other_calls(state: &UniversalState) -> Row {
    let calls: [fn(&mut UniversalHasher); 9] = [
        |it| it.write_u8(0),
        |it| it.write_u16(0),
        |it| it.write_u32(0),
        |it| it.write_u8(0xff),
        |it| it.write_u16(1),
        |it| it.write_u64(0),
        |it| it.write_u128(0),
        |it| it.write(&[]),
        |it| it.write(&[0]),
    ];
    let all = |calls: &[fn(&mut UniversalHasher)], longest: u32| {
        let sequences = (0..=longest)
            .flat_map(|len| (0..calls.len().pow(len)).map(move |digits| (len, digits)));
        let hash = |(len, digits): (u32, usize)| {
            let mut hasher = state.build_hasher();
            (0..len).for_each(|place| {
                calls[digits / calls.len().pow(place) % calls.len()](&mut hasher)
            });
            hasher.finish()
        };
        sequences.map(hash).collect()
    };
    equal_hashes(
        "UniversalState, sequences of calls",
        [all(&calls, 4), all(&calls[..3], 7)].into_iter(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_that_skips_one_byte_of_one_length_turns_its_row_red() {
        let stable = StableHash::with_seed(1);
        let hash = |text: &[u8]| stable.hash64(if text.len() == 77 { &text[1..] } else { text });
        assert!(!every_byte("", hash).holds);
    }
}
