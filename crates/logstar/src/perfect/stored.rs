//! An [`Mphf`] as bytes, for serde. `docs/perfect-hashing.md` has the format.
//!
//! A checksum finds damage. Apart from that, whatever loads answers every query in range.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::compact::slices::SLICE;
use super::compact::{Front, Holes};
use super::function::Function;
use super::hasher::{Integers, KeyHasher};
use super::layout::{Fallback, GROUPS_PER_KEY, Part, SHIFTS, Salt, Shape};
use super::{Key, Mphf, PerfectMap};
use crate::memory::HeapVec;

const MAGIC: [u8; 8] = *b"lgstrphf";
const VERSION: u32 = 2;
/// By the value of their two bits among the flags. Format 1 had only the first.
const INTEGERS: [Integers; 3] = [Integers::ByType, Integers::Narrow, Integers::Wide];
const HAS_DIGEST: u64 = 1 << 6;

/// A function, and in a map the digest of its keys.
struct Loaded(Mphf, Option<u64>);

struct Writer(Vec<u8>);

impl Writer {
    fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    fn array<T: Copy, const N: usize>(&mut self, items: &[T], encode: impl Fn(T) -> [u8; N]) {
        self.word(items.len() as u64);
        self.0.extend(items.iter().flat_map(|&item| encode(item)));
    }
}

fn write(Mphf { front, function }: &Mphf, digest: Option<u64>) -> Vec<u8> {
    let code = |hasher: &KeyHasher| {
        INTEGERS.iter().take_while(|&&it| it != hasher.integers).count() as u64
    };
    let of_front = front.as_ref().map_or(0, |front| 2 | code(&front.hasher) << 4);
    let mut out = Writer([&MAGIC[..], &VERSION.to_le_bytes()].concat());
    out.word(
        u64::from(function.hasher.wide)
            | of_front
            | code(&function.hasher) << 2
            | digest.map_or(0, |_| HAS_DIGEST),
    );
    out.word(function.hasher.stable.seed());
    out.word(function.len as u64);
    out.array(&function.parts, |Part { keys, slots, salt, .. }| {
        let ([a, b], [c, d]) = (keys.to_le_bytes(), slots.to_le_bytes());
        [a, b, c, d, salt.number() as u8]
    });
    out.array(&function.pilots, u8::to_le_bytes);
    out.array(&function.remap, u16::to_le_bytes);
    if let Some(front) = front {
        let (heads, words) = front.holes.tables();
        out.word(front.hasher.stable.seed());
        out.word(front.len as u64);
        out.array(&front.seeds, u8::to_le_bytes);
        out.array(heads, |[first, start]| {
            (u64::from(first) | u64::from(start) << 32).to_le_bytes()
        });
        out.array(words, u64::to_le_bytes);
    }
    digest.into_iter().for_each(|digest| out.word(digest));
    let checksum = crc32fast::hash(&out.0);
    out.0.extend(checksum.to_le_bytes());
    out.0
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn word(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(*self.0.split_off(..8)?.first_chunk()?))
    }

    fn size(&mut self) -> Option<usize> {
        self.word()?.try_into().ok()
    }

    fn chunks<const N: usize>(&mut self) -> Option<&'a [[u8; N]]> {
        let size = self.size()?.checked_mul(N)?;
        Some(self.0.split_off(..size)?.as_chunks().0)
    }

    fn array<T, const N: usize>(&mut self, decode: impl Fn([u8; N]) -> T) -> Option<Box<[T]>> {
        Some(self.chunks()?.iter().copied().map(decode).collect())
    }

    /// It is never empty.
    fn table(&mut self) -> Option<HeapVec<u8>> {
        let mut table = HeapVec::new();
        crate::error::or_panic(table.extend_from_slice(self.chunks::<1>()?.as_flattened()));
        Some(table).filter(|table| !table.is_empty())
    }

    fn function(&mut self, wide: bool, integers: Integers) -> Option<Function> {
        let (hasher, len) = (KeyHasher::new(self.word()?, wide, integers), self.size()?);
        let mut parts = self.array(|[a, b, c, d, salt]| {
            let (keys, slots) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
            Part { keys, slots, salt: Salt::new(salt.into()), ..Part::default() }
        })?;
        let (pilots, remap) = (self.table()?, self.array(u16::from_le_bytes)?);
        let (mut placed, mut rest) = (0usize, &*remap);
        for part in &mut parts {
            part.first_index = placed.min(len.saturating_sub(1)) as u64;
            part.first_remap = (remap.len() - rest.len()) as u64;
            placed = placed.checked_add(keys_in(*part, &mut rest)?)?;
        }
        let buckets = pilots.len().checked_div(parts.len())?;
        let shape = Shape { parts: parts.len() as u64, buckets: buckets as u64 };
        let is_whole = placed == len && rest.is_empty() && buckets * parts.len() == pilots.len();
        is_whole.then_some(Function { hasher, shape, len, parts, pilots, remap })
    }

    fn front(&mut self, bumped: usize, integers: Integers) -> Option<Front> {
        let (hasher, len, seeds) =
            (KeyHasher::new(self.word()?, false, integers), self.size()?, self.table()?);
        let heads =
            self.array(|bytes| [0, 32].map(|shift| (u64::from_le_bytes(bytes) >> shift) as u32))?;
        let holes = Holes::from_tables(heads, self.array(u64::from_le_bytes)?, bumped, len)?;
        (len >= SLICE && u32::try_from(len).is_ok() && len / 5 <= seeds.len()).then_some(Front {
            hasher,
            len,
            seeds,
            holes,
        })
    }

    fn all(mut self) -> Option<Loaded> {
        let flags = self.word().filter(|&flags| flags < 2 * HAS_DIGEST)?;
        let integers = |shift: u32| INTEGERS.get((flags >> shift & 3) as usize).copied();
        let function = self.function(flags & 1 != 0, integers(2)?)?;
        let front =
            if flags & 2 != 0 { Some(self.front(function.len, integers(4)?)?) } else { None };
        let digest = if flags & HAS_DIGEST != 0 { Some(self.word()?) } else { None };
        self.0.is_empty().then_some(Loaded(Mphf { front, function }, digest))
    }
}

/// Takes a part's stretch of the remap table, and gives its number of keys if no entry of that
/// leads beyond them.
fn keys_in(part: Part, remap: &mut &[u16]) -> Option<usize> {
    if !part.is_fallback() {
        let own = remap.split_off(..part.slots.checked_sub(part.keys)?.into())?;
        let is_sound =
            usize::from(part.slots) >= SHIFTS && own.iter().all(|&slot| slot < part.keys.max(1));
        return is_sound.then_some(part.keys.into());
    }
    let word =
        |quarters: &[u16; 4]| quarters.iter().rfold(0, |high, &low| high << 16 | u64::from(low));
    let len = usize::try_from(word(remap.split_off(..4 * Fallback::HEAD)?.first_chunk()?)).ok()?;
    let displacements = remap.split_off(..len.checked_mul(4 * GROUPS_PER_KEY)?)?.as_chunks().0;
    let is_sound =
        part.keys == 0 && len > 0 && displacements.iter().all(|own| word(own) < len as u64);
    is_sound.then_some(len)
}

fn read<E: Error>(bytes: &[u8]) -> Result<Loaded, E> {
    let Some((version, rest)) = bytes.strip_prefix(&MAGIC).and_then(<[u8]>::split_first_chunk)
    else {
        return Err(E::custom("not a stored perfect hash function"));
    };
    let version = u32::from_le_bytes(*version);
    if !(1..=VERSION).contains(&version) {
        return Err(E::custom(format_args!(
            "the perfect hash function is in format {version}, and this release reads up to format {VERSION}"
        )));
    }
    rest.split_last_chunk()
        .filter(|(_, checksum)| {
            crc32fast::hash(&bytes[..bytes.len() - 4]).to_le_bytes() == **checksum
        })
        .and_then(|(body, _)| Reader(body).all())
        .ok_or_else(|| E::custom("the stored perfect hash function is damaged"))
}

impl Serialize for Mphf {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        Writer(write(self, None)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mphf {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        Loaded::deserialize(deserializer).map(|loaded| loaded.0)
    }
}

impl<'de> Deserialize<'de> for Loaded {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_byte_buf(Bytes)
    }
}

impl Serialize for Writer {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

struct Bytes;

impl<'de> Visitor<'de> for Bytes {
    type Value = Loaded;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a perfect hash function")
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Loaded, E> {
        read(bytes)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<Loaded, A::Error> {
        read(
            &std::iter::from_fn(|| bytes.next_element().transpose())
                .collect::<Result<Vec<u8>, _>>()?,
        )
    }
}

impl<K: Key, V> PerfectMap<K, V> {
    /// A damaged key is at the right index one time in n, but changes this unless two hashes collide.
    fn digest(&self) -> u64 {
        let hashes = self.entries.iter().map(|(key, _)| self.mphf.function.hasher.hash(key).place);
        hashes.fold(0, u64::wrapping_add)
    }
}

impl<K: Key + Serialize, V: Serialize> Serialize for PerfectMap<K, V> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        (Writer(write(&self.mphf, Some(self.digest()))), &self.entries).serialize(serializer)
    }
}

impl<'de, K: Key + Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for PerfectMap<K, V> {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        let (Loaded(mphf, digest), entries) = <(Loaded, Box<[(K, V)]>)>::deserialize(deserializer)?;
        let map = Self { mphf, entries };
        if map.mphf.index_batch(map.keys()).eq(0..map.mphf.len())
            && digest.is_none_or(|it| it == map.digest())
        {
            Ok(map)
        } else {
            Err(In::Error::custom("the stored keys are not those of their perfect hash function"))
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use serde::de::value;

    use super::*;
    use crate::perfect::key::Rigged;
    use crate::perfect::layout::Hash;

    /// An ordinary function, one with a fallback, and a compact one.
    fn samples() -> [Mphf; 3] {
        let keys = Vec::from_iter(0..1100u64);
        let crowded = Vec::from_iter(
            (0..20).map(|key| Rigged(key, |_, key, _| Hash { place: 0, slot: key << 48 })),
        );
        let (front, function) = Front::build(&keys, 1).unwrap();
        [
            Mphf::build_with_seed(&keys[..40], 1).unwrap(),
            Mphf::build_with_seed(&crowded, 1).unwrap(),
            Mphf { front: Some(front), function },
        ]
    }

    #[test]
    fn any_change_is_refused_and_with_its_checksum_mended_gives_indices_in_range() {
        let (mut rng, mut loaded) = (StdRng::seed_from_u64(1), 0);
        for mphf in samples() {
            let sound = write(&mphf, None);
            let again = read::<value::Error>(&sound).unwrap().0;
            assert!(again.index_batch(0..2000).eq(mphf.index_batch(0..2000)));
            for place in 0..sound.len() {
                assert!(read::<value::Error>(&sound[..place]).is_err());
                for change in [1, 0x80, sound[place].max(1), rng.random_range(1..=255)] {
                    let mut bytes = sound.clone();
                    bytes[place] ^= change;
                    assert!(read::<value::Error>(&bytes).is_err());
                    let (body, checksum) = bytes.split_last_chunk_mut().unwrap();
                    *checksum = crc32fast::hash(body).to_le_bytes();
                    if let Ok(Loaded(other, _)) = read::<value::Error>(&bytes) {
                        assert!(other.index_batch(0..1500).all(|index| index < other.len()));
                        loaded += 1;
                    }
                }
            }
        }
        assert!(loaded > 1000);
    }
}
