//! Perfect hash functions, and the map on top.

use logstar::perfect::{BuildError, Key, Mphf, PerfectMap};
use rand::prelude::*;

fn assert_bijection<K: Key>(keys: &[K], seed: u64) -> Mphf {
    let mphf = Mphf::build_with_seed(keys, seed).unwrap();
    let mut seen = vec![false; keys.len()];
    assert!(keys.iter().all(|key| !std::mem::replace(&mut seen[mphf.index(key)], true)));
    mphf
}

#[test]
fn every_size_up_to_3000_gives_a_bijection_on_random_sequential_and_strided_keys() {
    let mut rng = StdRng::seed_from_u64(1);
    for n in 0..=3000 {
        assert_bijection(&(0..n).map(|_| rng.random()).collect::<Vec<u64>>(), n);
        assert_bijection(&(0..n).collect::<Vec<_>>(), n);
        let stride = [100, 1 << 32, 1 << 52, 0x9e37_79b9_7f4a_7c15][n as usize % 4];
        assert_bijection(&(0..n).map(|i| i.wrapping_mul(stride)).collect::<Vec<_>>(), n);
    }
}

#[test]
fn large_sets_of_every_kind_of_key_take_under_2_5_bits_each() {
    let n = 400_001;
    let sizes = [
        assert_bijection(&(0..n).map(|i: u64| i << 45).collect::<Vec<_>>(), 1),
        assert_bijection(&(0..n as i32).map(|i| i * -1000).collect::<Vec<_>>(), 2),
        assert_bijection(&(0..n).map(|i| u128::from(i) << 100).collect::<Vec<_>>(), 3),
        assert_bijection(&(0..n).map(|i| format!("doc-{i}")).collect::<Vec<_>>(), 4),
        assert_bijection(&(0..n).map(u64::to_be_bytes).collect::<Vec<_>>(), 5),
    ];
    assert!(sizes.iter().all(|mphf| mphf.size_in_bytes() as u64 * 8 < n * 5 / 2));
}

#[test]
fn a_seed_fixes_the_function_whatever_the_order_and_absent_keys_stay_in_range() {
    for n in [0, 1, 20, 100_000] {
        let mut keys: Vec<u32> = (0..n).collect();
        let mphf = assert_bijection(&keys, 7);
        keys.reverse();
        let again = assert_bijection(&keys, 7);
        assert!(mphf.index_batch(0..n + 999).eq((0..n + 999).map(|key| again.index(&key))));
        assert!(mphf.index_batch(n..n + 20_000).all(|index| index < mphf.len().max(1)));
    }
}

#[test]
fn the_earliest_repeat_is_given_with_its_first_occurrence() {
    let positions = |keys: &[u32]| match Mphf::build(keys) {
        Err(BuildError::Duplicate { first, second, .. }) => (first, second),
        other => panic!("{other:?}"),
    };
    assert_eq!(positions(&[5, 6, 7, 6, 5, 6]), (1, 3));
    assert_eq!(positions(&(0..200_000).chain([123_456]).collect::<Vec<_>>()), (123_456, 200_000));
    assert_eq!(positions(&vec![9; 200_000]), (0, 1));
    assert_eq!(positions(&vec![9; 30_000]), (0, 1));
}

#[test]
fn a_map_finds_its_own_keys_and_no_others() {
    for n in [0, 1, 5000] {
        let mut map = PerfectMap::build((0..n).map(|i| (format!("k{}", 2 * i), i))).unwrap();
        let keys: Vec<_> = (0..2 * n + 3).map(|i| format!("k{i}")).collect();
        let expected = (0..2 * n + 3).map(|i| (i % 2 == 0 && i < 2 * n).then_some(i / 2));
        assert!(keys.iter().map(|key| map.get(&key[..]).copied()).eq(expected.clone()));
        assert!(map.get_batch(&keys).map(Option::<&_>::copied).eq(expected));
        map.get_mut("k0").into_iter().for_each(|value| *value += 1);
        assert_eq!(
            map.into_iter().map(|(_, value)| value).sum::<usize>(),
            (0..n).sum::<usize>() + n.min(1)
        );
    }
}

/// A hash of integers that is only a keyed bijection can crowd these under many of its keys.
#[test]
fn cubes_and_progressions_take_the_usual_space_under_every_seed() {
    let words = [
        0xa880125106120000,
        0x09821378065a0000,
        0x20a03049465a0000,
        0x41a2315046020000,
        0x01a2315046020000,
    ];
    let basis =
        words.into_iter().chain([20, 23, 33, 36, 37, 38, 41, 42, 50, 57].map(|bit| 1 << bit));
    let cube = basis
        .fold(vec![0u64], |cube, word| cube.iter().flat_map(|&key| [key, key ^ word]).collect());
    let shifted = |shift: u64| Vec::from_iter((0..1u64 << 15).map(|i| i << shift));
    let bytes = Vec::from_iter(shifted(0).into_iter().map(u64::to_le_bytes));
    let usual = assert_bijection(&cube, 0).size_in_bytes();
    for seed in 0..16 {
        assert_eq!(assert_bijection(&cube, seed * 8).size_in_bytes(), usual);
        assert_eq!(assert_bijection(&shifted(3 * seed), seed * 8).size_in_bytes(), usual);
        assert_eq!(assert_bijection(&bytes, seed * 8).size_in_bytes(), usual);
    }
}

fn compact<K: Key>(keys: &[K], seed: u64) -> Mphf {
    let mphf = Mphf::build_compact_with_seed(keys, seed).unwrap();
    let mut seen = vec![false; mphf.len()];
    assert!(mphf.index_batch(keys).eq(keys.iter().map(|key| mphf.index(key))));
    assert!(mphf.index_batch(keys).all(|index| !std::mem::replace(&mut seen[index], true)));
    assert!(
        mphf.len() == keys.len()
            && mphf.index_batch(-9999..0).all(|index| index < keys.len().max(1))
    );
    mphf
}

#[test]
fn two_million_keys_take_under_2_bits_each_in_a_compact_build() {
    let n = 2_000_000;
    let sizes = [
        compact(&Vec::from_iter(0..n), 1),
        compact(&Vec::from_iter((0..n).map(|i| i << 43)), 2),
        compact(&Vec::from_iter((0..n).map(|i| format!("doc-{i}"))), 3),
    ];
    assert!(sizes.iter().all(|mphf| mphf.size_in_bytes() as u64 * 8 < n * 2));
}

#[test]
fn a_compact_build_is_repeatable_never_larger_and_finds_the_earliest_repeat() {
    for n in [0, 1, 1 << 17, (1 << 19) + 1] {
        let mut keys: Vec<u32> = (0..n).collect();
        let mphf = compact(&keys, 7);
        assert!(mphf.size_in_bytes() <= assert_bijection(&keys, 7).size_in_bytes());
        keys.reverse();
        assert!(mphf.index_batch(0..n + 99).eq(compact(&keys, 7).index_batch(0..n + 99)));
    }
    let repeated = Vec::from_iter((0..200_000).chain([123_456, 5]));
    assert!(matches!(
        [repeated, vec![9; 200_000]].map(|keys| Mphf::build_compact(&keys)),
        [
            Err(BuildError::Duplicate { first: 123_456, second: 200_000, .. }),
            Err(BuildError::Duplicate { first: 0, second: 1, .. })
        ]
    ));
}

#[cfg(feature = "serde")]
mod stored {
    use serde::Deserialize;
    use serde::de::value::{BytesDeserializer, Error};

    use super::*;

    fn load(bytes: &[u8]) -> Result<Mphf, String> {
        Mphf::deserialize(BytesDeserializer::<Error>::new(bytes)).map_err(|error| error.to_string())
    }

    /// These files must load for good. The keys are the numbers below 3,000, or their digits.
    #[test]
    fn functions_in_format_1_give_the_indices_that_they_gave() {
        let checksum = |indices: &mut dyn Iterator<Item = usize>| {
            indices.fold(0u32, |sum, index| sum.wrapping_mul(31).wrapping_add(index as u32))
        };
        let plain = load(include_bytes!("data/plain-1.mphf")).unwrap();
        assert_eq!(checksum(&mut plain.index_batch(0..3000)), 343090910);
        let compact = load(include_bytes!("data/compact-1.mphf")).unwrap();
        assert_eq!(checksum(&mut compact.index_batch((0..3000).map(|i| i.to_string()))), 474864476);
        assert_eq!((plain.len(), compact.len()), (3000, 3000));
    }

    #[test]
    fn a_function_comes_back_and_what_is_not_one_is_named() {
        for n in [0, 1, 140_000] {
            let mphf = compact(&Vec::from_iter(0..n), 1);
            let text = serde_json::to_string(&mphf).unwrap();
            let again: Mphf = serde_json::from_str(&text).unwrap();
            assert!(
                again.len() == mphf.len()
                    && again.index_batch(0..n + 99).eq(mphf.index_batch(0..n + 99))
            );

            let mut bytes: Vec<u8> = serde_json::from_str(&text).unwrap();
            assert!(load(&bytes[..bytes.len() - 1]).unwrap_err().contains("damaged"));
            assert!(load(&bytes[1..]).unwrap_err().contains("not a stored"));
            bytes[8] = 3;
            assert!(load(&bytes).unwrap_err().contains("format 3"));
        }
    }

    #[test]
    fn a_damaged_key_is_refused_even_at_the_right_index() {
        let text = serde_json::to_string(&PerfectMap::build([("key", 1)]).unwrap()).unwrap();
        let load = |text: &str| serde_json::from_str::<PerfectMap<String, u8>>(text);
        assert!(load(&text).is_ok() && load(&text.replace("key", "kez")).is_err());
    }

    /// These must load for good too. The first is in format 1.
    #[test]
    fn stored_maps_and_wide_keys_keep_their_indices() {
        let map: PerfectMap<u128, u8> =
            serde_json::from_str(include_str!("data/map-1.json")).unwrap();
        let again: PerfectMap<u128, u8> =
            serde_json::from_str(&serde_json::to_string(&map).unwrap()).unwrap();
        assert!((0..100).all(|key| again[&u128::from(key)] == key) && again == map);
        let pairs: PerfectMap<(char, i64, String), u8> =
            serde_json::from_str(include_str!("data/map-2.json")).unwrap();
        assert!(pairs.len() == 100 && pairs[&('é', -7, "7".into())] == 7);

        let wide = Mphf::build(&Vec::from_iter(0..100u128)).unwrap();
        let again: Mphf = serde_json::from_str(&serde_json::to_string(&wide).unwrap()).unwrap();
        assert!(again.index_batch(0..100).eq(wide.index_batch(0..100u128)));
    }

    #[test]
    fn a_map_comes_back_only_with_its_own_keys_in_their_places() {
        let map = PerfectMap::build_with_seed((0..50u8).map(|i| (format!("k{i}"), i)), 1).unwrap();
        let sound = serde_json::to_value(&map).unwrap();
        let load = |change: fn(&mut Vec<serde_json::Value>)| {
            let mut stored = sound.clone();
            change(stored[1].as_array_mut().unwrap());
            serde_json::from_value::<PerfectMap<String, u8>>(stored)
        };
        assert!(load(|_| {}).is_ok_and(|again| again.iter().eq(map.iter()) && again["k7"] == 7));
        assert!(load(|entries| entries.swap(3, 4)).is_err());
        assert!(load(|entries| _ = entries.pop()).is_err());
        assert!(load(|entries| entries[0] = entries[1].clone()).is_err());
    }
}

#[test]
fn an_integer_is_the_same_key_in_any_width() {
    for len in [1000, 140_000] {
        let (narrow, wide) = (Vec::from_iter(-9..len), Vec::from_iter(-9..i128::from(len)));
        for mphf in [Mphf::build_compact(&narrow).unwrap(), Mphf::build_compact(&wide).unwrap()] {
            assert!(mphf.index_batch(&narrow).eq(mphf.index_batch(&wide)));
            assert_eq!([mphf.index(&7u128), mphf.index(&(7u8,))], [mphf.index(&7); 2]);
        }
    }
    let ends = Mphf::build(&[-1, i128::from(u64::MAX)]).unwrap();
    assert_ne!(ends.index(&-1), ends.index(&u64::MAX));
}

#[test]
fn keys_may_have_parts_and_unequal_ones_must_write_different_parts() {
    use std::borrow::Cow;
    use std::sync::Arc;

    use logstar::perfect::{Key, KeyWriter};

    let cuts = [("ab", "c"), ("a", "bc"), ("abc", ""), ("", "abc")];
    let mphf = Mphf::build(&cuts.map(|(a, b)| (Arc::<str>::from(a), Cow::from(b), 7u8))).unwrap();
    let indices =
        std::collections::BTreeSet::from_iter(cuts.map(|(a, b)| mphf.index(&(a, b, 7i128))));
    assert!(indices.into_iter().eq(0..4));
    let [a, b, c] = [(1, 2), (2, 2), (2, 3)]
        .map(|(seed, last)| PerfectMap::build_with_seed([('a', 1), ('b', last)], seed).unwrap());
    assert!(a == b && b != c && a.keys().zip(a.values()).eq(&a));

    #[derive(PartialEq, Eq)]
    struct Careless(u8, u8);
    impl Key for Careless {
        fn write_parts(&self, parts: &mut KeyWriter) {
            parts.write(&self.0);
        }
    }
    assert_eq!(
        Mphf::build(&[Careless(1, 1), Careless(1, 2)]).unwrap_err(),
        BuildError::SeedsExhausted
    );
}
