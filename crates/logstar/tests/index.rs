//! The stored index.

use logstar::hash::StableHash;
use logstar::perfect::{Index, IndexBuilder, IndexError, OnDuplicate};

/// Written by the first release. It must open in every later one, so never change it.
const VERSION_1: &[u8] = include_bytes!("data/version-1.idx");

/// Likewise, of `crowded(4)`. Its one part has a fallback.
const VERSION_2: &[u8] = include_bytes!("data/version-2.idx");

/// For each of the builder's first seeds, 150 keys that share a bucket under it.
fn crowded(seeds: u64) -> Vec<(String, String)> {
    let crowd = |seed| {
        let hash = StableHash::with_seed(seed);
        (0..)
            .map(move |i| format!("{seed}.{i}"))
            .filter(move |key| hash.hash64(key) >> 54 == 0)
            .take(150)
    };
    (0..seeds).flat_map(crowd).zip(0..).map(|(key, value)| (key, format!("{value}"))).collect()
}

/// Keys and values of many lengths, from 0.
fn entries(n: usize) -> impl Iterator<Item = (String, String)> {
    let key = |i: usize| {
        if i == 0 { String::new() } else { format!("{}{i}", "k".repeat(i * i % 601 / (1 + i % 9))) }
    };
    (0..n).map(move |i| (key(i), "v".repeat(i * 7 % 130 * (i % 3 / 2))))
}

fn build<T: AsRef<[u8]>>(
    entries: impl IntoIterator<Item = (T, T)>,
    on_duplicate: OnDuplicate,
) -> Vec<u8> {
    let (mut builder, mut bytes) = (IndexBuilder::new(), Vec::new());
    builder.set_metadata("notes");
    entries.into_iter().for_each(|(key, value)| builder.push(key, value).unwrap());
    builder.prepare(on_duplicate).unwrap().write_to(&mut bytes).unwrap();
    bytes
}

fn assert_holds(bytes: &[u8], n: usize) {
    let index = Index::open(bytes).unwrap();
    assert_eq!((index.len(), index.metadata(), index.check()), (n, Ok(&b"notes"[..]), Ok(())));
    assert_eq!(index.iter().count(), n);
    for (stored, (key, value)) in index.iter().zip(entries(n)) {
        assert_eq!(stored, Ok((key.as_bytes(), value.as_bytes())));
        assert_eq!((index.get(&key), index.get(key + "?")), (Ok(Some(value.as_bytes())), Ok(None)));
    }
    assert_eq!(index.get("absent"), Ok(None));
}

#[test]
fn what_is_built_is_found() {
    for n in [0, 1, 2, 33, 90_000] {
        assert_holds(&build(entries(n), OnDuplicate::Error), n);
    }
}

#[test]
fn version_1_opens_and_the_same_entries_still_give_the_same_bytes() {
    assert_holds(VERSION_1, 60);
    assert!(build(entries(60), OnDuplicate::Error) == VERSION_1);
}

/// Written from `docs/index-format.md` by a separate program, with what only a huge
/// index would have: several parts, salts, every variant and 128-bit hashes.
#[test]
fn version_1_opens_with_every_feature_of_the_format() {
    assert_holds(include_bytes!("data/version-1-wide.idx"), 60);
}

#[test]
fn crowded_keys_take_the_next_seed_and_then_version_2_and_always_the_same_bytes() {
    for (seeds, version_and_seed) in
        [(1, [1, 1]), (2, [1, 2]), (3, [1, 3]), (4, [2, 3]), (9, [2, 3])]
    {
        let entries = crowded(seeds);
        let bytes = build(entries.clone(), OnDuplicate::Error);
        assert!(bytes == build(entries.clone(), OnDuplicate::Error));
        assert_eq!([bytes[8], bytes[24]], version_and_seed, "{seeds}");
        assert_finds(&bytes, &entries);
    }
}

fn assert_finds(bytes: &[u8], entries: &[(String, String)]) {
    let index = Index::open(bytes).unwrap();
    assert_eq!((index.len(), index.check()), (entries.len(), Ok(())));
    for (key, value) in entries {
        assert_eq!(
            (index.get(key), index.get(format!("{key}?"))),
            (Ok(Some(value.as_bytes())), Ok(None))
        );
    }
}

#[test]
fn version_2_opens() {
    assert_finds(VERSION_2, &crowded(4));
}

#[test]
fn duplicates_keep_the_first_value_or_the_last() {
    let repeated = [("a", "1"), ("b", "2"), ("a", "3"), ("c", "4"), ("a", "5"), ("b", "6")];
    assert!(
        build(repeated, OnDuplicate::First)
            == build([("a", "1"), ("b", "2"), ("c", "4")], OnDuplicate::Error)
    );
    assert!(
        build(repeated, OnDuplicate::Last)
            == build([("c", "4"), ("a", "5"), ("b", "6")], OnDuplicate::Error)
    );
}

#[test]
fn damage_to_a_byte_is_found_and_changes_no_answer() {
    for (sound, entries, step) in
        [(VERSION_1, entries(60).collect(), 1), (VERSION_2, crowded(4), 97)]
    {
        for place in (0..sound.len()).step_by(step) {
            let mut bytes = sound.to_vec();
            bytes[place] ^= 1 << (place % 8);
            let Ok(index) = Index::open(bytes) else { continue };
            assert!(index.check().is_err());
            assert!(entries.iter().step_by(step).all(|(key, value)| index.get(key).is_err()
                || index.get(key) == Ok(Some(value.as_bytes()))));
        }
    }
}

#[test]
fn other_lengths_and_later_versions_are_refused() {
    assert!((0..VERSION_1.len()).all(|len| Index::open(&VERSION_1[..len]).is_err()));
    assert!(matches!(
        Index::open([VERSION_1, b"\n"].concat()),
        Err(IndexError::WrongLength { .. })
    ));
    let later = [&VERSION_1[..8], &7u64.to_le_bytes()].concat();
    assert!(Index::open(later).unwrap_err().to_string().contains("format version 7"));
}
