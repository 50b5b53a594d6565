//! A map is a serde map and a set a sequence, as std's are. No hasher or seed is stored.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::map::{Map, Set, Table};
use crate::{SkipMap, SkipSet};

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
