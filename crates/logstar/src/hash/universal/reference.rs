//! The function of `docs/hashing.md`, step for step in unbounded integers, and
//! the tests that hold the shipped code to it.

use num_bigint::BigUint;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::polynomial::{PRIME, Point};
use super::strings::StringKey;
use super::*;

#[derive(Clone, Debug)]
enum Call {
    U8(u8),
    U16(u16),
    U32(u32),
    U64(u64),
    U128(u128),
    Bytes(Vec<u8>),
}

fn big(x: impl Into<BigUint>) -> BigUint {
    x.into()
}

fn two_to(exponent: usize) -> BigUint {
    big(1u8) << exponent
}

fn pair(low: impl Into<BigUint>, high: impl Into<BigUint>) -> BigUint {
    big(low) + big(high) * two_to(64)
}

fn nh(x: &BigUint, key: [u64; 2]) -> BigUint {
    (x % two_to(64) + key[0]) % two_to(64) * ((x / two_to(64) + key[1]) % two_to(64))
}

fn narrow_nh(x: BigUint, key: u64) -> BigUint {
    let keyed = (x + key) % two_to(64);
    &keyed % two_to(32) * (keyed / two_to(32))
}

fn polynomial(values: impl Iterator<Item = BigUint>, point: &Point) -> BigUint {
    let limbs = |x: BigUint| [&x / two_to(112), &x / two_to(56) % two_to(56), &x % two_to(56)];
    values.flat_map(limbs).fold(big(1u8), |sum, limb| (sum * point.powers[0] + limb) % PRIME)
}

/// Step 1: the payload of a string.
fn payload(bytes: &[u8], key: &DigestKey) -> BigUint {
    let n = bytes.len();
    let read = |start: usize, len: usize| BigUint::from_bytes_le(&bytes[start..start + len]);
    match n {
        0 => return big(0u8),
        1..4 => return read(0, 1) + read(n / 2, 1) * two_to(8) + read(n - 1, 1) * two_to(16),
        4..8 => return read(0, 4) + read(n - 4, 4) * two_to(32),
        8..=16 => return pair(read(0, 8), read(n - 8, 8)),
        _ => {}
    }
    let key = &key.strings;
    if n <= 64 {
        let starts = if n <= 32 { vec![0] } else { vec![0, 16, n - 32] };
        let terms = starts.into_iter().zip(key.words).map(|(start, key)| nh(&read(start, 16), key));
        return (terms.sum::<BigUint>() + read(n - 16, 16)) % two_to(128);
    }
    let starts: Vec<_> = (0..n.div_ceil(64)).map(|stripe| (64 * stripe).min(n - 64)).collect();
    let mut blocks = starts.chunks(8).map(|starts| {
        let sum = |which: usize| {
            let places = (0..starts.len() - 1).chain([7]);
            let units = starts.iter().zip(places).flat_map(|(start, place)| {
                (0..8).map(move |lane| (start + 8 * lane, key.stripes[place][which][lane]))
            });
            units.map(|(start, key)| narrow_nh(read(start, 8), key)).sum::<BigUint>() % two_to(64)
        };
        pair(sum(0), sum(1))
    });
    if n <= 512 { blocks.next().unwrap() } else { pair(polynomial(blocks, &key.blocks), n) }
}

/// Step 2: a call as a code and a payload.
fn encode(call: &Call, key: &DigestKey) -> (usize, Option<BigUint>) {
    match call {
        Call::U8(x) => (usize::from(*x), None),
        Call::U16(x) => (256, Some(big(*x))),
        Call::U32(x) => (257, Some(big(*x))),
        Call::U64(x) => (258, Some(big(*x))),
        Call::U128(x) => (259, Some(big(*x))),
        Call::Bytes(x) => (if x.len() > 512 { 260 } else { 261 + x.len() }, Some(payload(x, key))),
    }
}

/// Step 3: the value of up to six calls.
fn group(calls: &[Call], key: &DigestKey) -> BigUint {
    let (mut shape, mut sum) = (big(1u8), big(0u8));
    for (place, call) in calls.iter().enumerate() {
        let (code, payload) = encode(call, key);
        shape = shape * 1024u32 + code;
        match payload {
            Some(payload) if place == 0 => sum += payload,
            Some(payload) => sum += nh(&payload, key.calls[place - 1]),
            None => {}
        }
    }
    (sum + shape * key.shape) % two_to(128)
}

/// Fold, of step 5: 128 bits to 64.
fn fold(x: BigUint, key: &DigestKey) -> BigUint {
    (&x + &x / two_to(64) * key.fold % two_to(128) / two_to(64)) % two_to(64)
}

/// The digest of packed integers, if the calls are such.
fn packed(calls: &[Call], key: &DigestKey) -> Option<BigUint> {
    let (mut bytes, mut keys) = (Vec::new(), big(0u8));
    for call in calls {
        keys += *key.lengths[0].get(bytes.len())?;
        match call {
            Call::U8(x) => bytes.push(*x),
            Call::U16(x) => bytes.extend(x.to_le_bytes()),
            Call::U32(x) => bytes.extend(x.to_le_bytes()),
            _ => return None,
        }
    }
    let end = Some(bytes.len()).filter(|end| (1..=8).contains(end))?;
    Some((BigUint::from_bytes_le(&bytes) + keys + key.lengths[1][end]) % two_to(64))
}

/// Steps 4 and 5: the digest of any sequence.
fn digest(calls: &[Call], key: &DigestKey) -> BigUint {
    if let Some(digest) = packed(calls, key) {
        return digest;
    }
    let wide = match calls {
        [Call::Bytes(x)] | [Call::Bytes(x), Call::U8(0xff)] if x.len() <= 16 => {
            return (fold(payload(x, key), key) + key.lengths[calls.len() - 1][x.len()])
                % two_to(64);
        }
        [Call::U64(x)] => pair(*x, 0u8),
        _ if calls.len() <= 6 => group(calls, key),
        _ => pair(polynomial(calls.chunks(6).map(|calls| group(calls, key)), &key.groups), 2u8),
    };
    fold(wide, key)
}

/// Step 6: the hash.
fn hash(calls: &[Call], state: &UniversalState) -> u64 {
    let sum = digest(calls, state.digest_key()) * state.multiplier + state.addend;
    scramble(u64::try_from(sum % two_to(128) / two_to(64)).unwrap())
}

struct Calls<'a>(&'a [Call]);

impl Hash for Calls<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for call in self.0 {
            match call {
                Call::U8(x) => hasher.write_u8(*x),
                Call::U16(x) => hasher.write_u16(*x),
                Call::U32(x) => hasher.write_u32(*x),
                Call::U64(x) => hasher.write_u64(*x),
                Call::U128(x) => hasher.write_u128(*x),
                Call::Bytes(x) => hasher.write(x),
            }
        }
    }
}

#[expect(clippy::manual_hash_one, reason = "both routes are under test")]
fn assert_matches_reference(calls: &[Call], state: &UniversalState) {
    let expected = hash(calls, state);
    assert_eq!(state.hash_one(Calls(calls)), expected);
    let mut hasher = state.build_hasher();
    Calls(calls).hash(&mut hasher);
    assert_eq!(hasher.finish(), expected);
}

fn any_call() -> impl Strategy<Value = Call> {
    prop_oneof![
        any::<u8>().prop_map(Call::U8),
        Just(Call::U8(0xff)),
        any::<u16>().prop_map(Call::U16),
        any::<u32>().prop_map(Call::U32),
        any::<u64>().prop_map(Call::U64),
        any::<u128>().prop_map(Call::U128),
        vec(any::<u8>(), 0..40).prop_map(Call::Bytes),
        vec(any::<u8>(), 0..1600).prop_map(Call::Bytes),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(600)
    })]

    #[test]
    fn sequences_match_the_reference(seed: u64, calls in vec(any_call(), 0..21)) {
        assert_matches_reference(&calls, &UniversalState::with_seed(seed));
        assert_matches_reference(&calls[..calls.len().min(seed as usize % 3)], &UniversalState::new());
    }
}

#[test]
fn every_way_to_cut_nine_bytes_into_integers_matches_the_reference_and_has_its_own_hash() {
    let state = UniversalState::with_seed(3);
    for byte in [0, 0xff] {
        let widths = [
            (1, Call::U8(byte)),
            (2, Call::U16(u16::from_le_bytes([byte; 2]))),
            (4, Call::U32(u32::from_le_bytes([byte; 4]))),
        ];
        let (mut open, mut hashes) = (vec![(0, Vec::new())], std::collections::BTreeSet::new());
        while let Some((len, calls)) = open.pop() {
            assert_matches_reference(&calls, &state);
            assert!(hashes.insert(hash(&calls, &state)));
            for (width, call) in widths.iter().filter(|(width, _)| len + width <= 9) {
                open.push((len + width, [&calls[..], std::slice::from_ref(call)].concat()));
            }
        }
        for text in (0..=9).map(|len| Call::Bytes(vec![byte; len])) {
            assert!(hashes.insert(hash(&[text.clone(), Call::U8(0xff)], &state)));
            assert!(hashes.insert(hash(&[text], &state)));
        }
    }
}

#[test]
fn every_length_matches_the_reference() {
    let state = UniversalState::with_seed(2);
    for len in 0..1600 {
        let bytes: Vec<u8> = (0..len).map(|i| state.hash_one((len, i)) as u8).collect();
        assert_matches_reference(&[Call::Bytes(bytes.clone()), Call::U8(0xff)], &state);
        let calls = [Call::Bytes(bytes.clone())];
        assert_matches_reference(&calls, &state);
        assert_eq!(state.hash_bytes(&bytes), hash(&calls, &state));
    }
}

/// Random keys never come near the limits of the lazy reduction.
#[test]
fn extreme_keys_and_inputs_match_the_reference() {
    for (word, point) in [(0, PRIME - 1), (u64::MAX, PRIME - 1), (0, PRIME - 2), (1, 0), (1, 1)] {
        let key = DigestKey {
            strings: StringKey {
                stripes: [[[word; 8]; 2]; 8],
                words: [[word; 2]; 3],
                blocks: Point::at(point),
                sums: stripes::back_ends().next().unwrap(),
            },
            calls: [[word; 2]; 5],
            shape: word,
            groups: Point::at(point),
            lengths: [[word; 17]; 2],
            fold: u128::MAX,
        };
        let digest_key = SharedKey::Seeded(Arc::new(key));
        let state = UniversalState { multiplier: u128::MAX, addend: u128::MAX, digest_key };
        for byte in [0, 0xff] {
            assert_matches_reference(&[Call::Bytes(vec![byte; 5000])], &state);
            let call = Call::U128(u128::from_le_bytes([byte; 16]));
            assert_matches_reference(&vec![call; 50], &state);
        }
    }
}

/// Lemma 1, counted exactly with 4-bit halves in place of 64 or 32.
#[test]
fn nh_takes_any_difference_under_at_most_one_key_in_sixteen() {
    let wide: fn(u8, u8) -> u8 = |x, key| ((x % 16 + key % 16) % 16) * ((x / 16 + key / 16) % 16);
    let narrow: fn(u8, u8) -> u8 = |x, key| x.wrapping_add(key) % 16 * (x.wrapping_add(key) / 16);
    for (nh, x) in [wide, narrow].into_iter().flat_map(|nh| (0..=255).map(move |x| (nh, x))) {
        for y in 0..x {
            let mut keys_by_difference = [0; 256];
            for key in 0..=255 {
                keys_by_difference[usize::from(nh(x, key).wrapping_sub(nh(y, key)))] += 1;
            }
            assert!(keys_by_difference.iter().all(|&keys| keys <= 16));
        }
    }
}

#[test]
fn scramble_has_an_inverse() {
    let multiplier = 0x9e37_79b9_7f4a_7c15u64;
    let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(multiplier.wrapping_mul(x)));
    let inverse = (0..6).fold(1, newton);
    for x in (0..100_000u64).map(|i| i.wrapping_mul(0x1234_5678_9abc_def1)) {
        let y = scramble(x);
        let y = (y ^ y >> 32).wrapping_mul(inverse);
        assert_eq!(y.swap_bytes(), x);
    }
}
