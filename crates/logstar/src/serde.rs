//! A map is a serde map and a set a sequence, as std's are. No hasher or seed is stored. A
//! [`UnionFind`] is a pair: its format, which is 1, and its labels.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::map::{Map, Set, Table};
use crate::{SkipMap, SkipSet, UnionFind};

/// Collects a map into a `C`. It reserves nothing, since a stored length is not to
/// be trusted.
struct Entries<C, K, V>(PhantomData<(C, K, V)>);

/// The same for a sequence.
struct Keys<C, K>(PhantomData<(C, K)>);

impl<'de, C, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Entries<C, K, V>
where
    C: FromIterator<(K, V)>,
{
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<C, A::Error> {
        core::iter::from_fn(|| entries.next_entry().transpose()).collect()
    }
}

impl<'de, C: FromIterator<K>, K: Deserialize<'de>> Visitor<'de> for Keys<C, K> {
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut keys: A) -> Result<C, A::Error> {
        core::iter::from_fn(|| keys.next_element().transpose()).collect()
    }
}

impl<K: Serialize, V: Serialize, S, T: Table<(K, V)>> Serialize for Map<K, V, S, T> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_map(self)
    }
}

impl<K: Serialize, S, T: Table<(K, ())>> Serialize for Set<K, S, T> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_seq(self)
    }
}

impl<K: Serialize, V: Serialize> Serialize for SkipMap<K, V> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_map(self)
    }
}

impl<T: Serialize> Serialize for SkipSet<T> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, K, V, S, T> Deserialize<'de> for Map<K, V, S, T>
where
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
    T: Table<(K, V)>,
{
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

impl<'de, K, S, T> Deserialize<'de> for Set<K, S, T>
where
    K: Deserialize<'de> + Hash + Eq,
    S: BuildHasher + Default,
    T: Table<(K, ())>,
{
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_seq(Keys(PhantomData))
    }
}

impl<'de, K: Deserialize<'de> + Ord, V: Deserialize<'de>> Deserialize<'de> for SkipMap<K, V> {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

impl<'de, T: Deserialize<'de> + Ord> Deserialize<'de> for SkipSet<T> {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_seq(Keys(PhantomData))
    }
}

const UNION_FIND_FORMAT: u32 = 1;

impl Serialize for UnionFind {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        (UNION_FIND_FORMAT, &self.labels()[..]).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for UnionFind {
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        struct Labels(Vec<u32>);

        impl<'de> Deserialize<'de> for Labels {
            fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
                deserializer.deserialize_seq(Keys(PhantomData)).map(Self)
            }
        }

        let (format, Labels(labels)) = <(u32, _)>::deserialize(deserializer)?;
        if format != UNION_FIND_FORMAT {
            return Err(In::Error::custom(format_args!(
                "the sets are in format {format}, and this release reads format 1"
            )));
        }
        let (mut sets, mut firsts) = (Self::default(), Vec::new());
        sets.try_grow(labels.len()).map_err(In::Error::custom)?;
        for (label, element) in labels.into_iter().zip(0..) {
            match firsts.get(label as usize) {
                Some(&first) => _ = sets.union(first, element),
                None if label as usize == firsts.len() => firsts.push(element),
                None => return Err(In::Error::custom("the stored sets are damaged")),
            }
        }
        Ok(sets)
    }
}
