//! What can be a key, and the parts that it is hashed by.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::hasher::{Integers, KeyHasher};
use super::layout::Hash;

/// A key of a perfect hash function: an integer, a string, bytes, or something made of those. Its hash is
/// the same on every platform, and in every release.
///
/// A string is the same key as its bytes, and integers are the same key if they have the same value. A
/// `char` or a `bool` is its number. A key of one part is the same key as that part.
///
/// ```
/// use logstar::perfect::{Key, KeyWriter, PerfectMap};
///
/// #[derive(PartialEq, Eq)]
/// struct Gene {
///     species: u32,
///     symbol: String,
/// }
///
/// impl Key for Gene {
///     fn write_parts(&self, parts: &mut KeyWriter) {
///         parts.write(&self.species).write(&self.symbol);
///     }
/// }
///
/// let gene = |species| Gene { species, symbol: "TP53".into() };
/// let chromosomes = PerfectMap::build([(gene(9606), 17), (gene(10090), 11)])?;
/// assert_eq!(chromosomes[&gene(9606)], 17);
/// # Ok::<(), logstar::perfect::BuildError>(())
/// ```
pub trait Key: Eq + Sync {
    /// Equal keys must write the same parts, and others must not. The number and the types of the parts
    /// may vary only as an earlier integer of up to 64 bits says. So **an enum must write the number of its
    /// variant first, and a list its length.** Otherwise a build may fail.
    fn write_parts(&self, parts: &mut KeyWriter);

    /// A key of one part spares itself the writing.
    #[doc(hidden)]
    #[inline]
    fn hash_with(&self, hasher: &KeyHasher) -> Hash {
        let parts = KeyWriter::of(self);
        match parts.lone {
            Some(Lone::Narrow(value)) => hasher.narrow(value),
            Some(Lone::Wide(value, is_signed)) => hasher.wide_integer(value, is_signed),
            Some(Lone::Bytes(start)) => hasher.bytes(&parts.text()[start..]),
            None => hasher.bytes(parts.text()),
        }
    }
}

impl KeyHasher {
    #[inline(always)]
    pub(super) fn hash(&self, key: &(impl Key + ?Sized)) -> Hash {
        key.hash_with(self)
    }
}

/// Takes the parts of a [`Key`], which has an example.
pub struct KeyWriter {
    /// They are in the first while they fit.
    short: [u8; 64],
    long: Vec<u8>,
    len: usize,
    lone: Option<Lone>,
}

/// The only part so far.
#[derive(Clone, Copy)]
enum Lone {
    Narrow(i128),
    Wide(u128, bool),
    /// They start here.
    Bytes(usize),
}

impl KeyWriter {
    #[inline]
    fn of(key: &(impl Key + ?Sized)) -> Self {
        let mut parts = Self { short: [0; _], long: Vec::new(), len: 0, lone: None };
        key.write_parts(&mut parts);
        parts
    }

    /// Adds the parts of `key`. O(length).
    #[inline]
    pub fn write(&mut self, key: &(impl Key + ?Sized)) -> &mut Self {
        key.write_parts(self);
        self
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.short.get(..self.len).unwrap_or(&self.long)
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        if let Some(room) = self.short.get_mut(self.len..self.len + bytes.len()) {
            room.copy_from_slice(bytes);
        } else {
            self.long.extend(self.short.get(..self.len).into_iter().flatten().chain(bytes));
        }
        self.len += bytes.len();
    }

    /// A byte with the `kind` of a part and the length of a number, and then that number.
    #[inline]
    fn head(&mut self, kind: u8, number: u128) {
        let len = 16 - number.leading_zeros() as u8 / 8;
        self.append(&[kind << 5 | len]);
        self.append(&number.to_le_bytes()[..len.into()]);
    }

    #[inline]
    fn integer(&mut self, lone: Lone, bits: u128, is_negative: bool) {
        self.lone = (self.len == 0).then_some(lone);
        self.head(is_negative.into(), if is_negative { !bits } else { bits });
    }

    #[inline]
    fn bytes(&mut self, bytes: &[u8]) {
        let is_first = self.len == 0;
        self.head(2, bytes.len() as u128);
        self.lone = is_first.then_some(Lone::Bytes(self.len));
        self.append(bytes);
    }
}

impl fmt::Debug for KeyWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyWriter").finish_non_exhaustive()
    }
}

/// How integers are to be hashed, in a function whose keys are like this one.
pub(super) fn integers_like(key: Option<impl Key>) -> Integers {
    let is_wide = key.is_some_and(|key| matches!(KeyWriter::of(&key).lone, Some(Lone::Wide(..))));
    if is_wide { Integers::Wide } else { Integers::Narrow }
}

/// The bytes of a key of an [`Index`](super::Index), whose hash is not stirred.
#[derive(PartialEq, Eq)]
pub(super) struct Stored<'a>(pub(super) &'a [u8]);

macro_rules! impl_key {
    ($([$($generics:tt)*] $key:ty),+: |$this:ident| $parts:ident => $write:expr, $hasher:ident => $hash:expr) => {$(
        impl<$($generics)*> Key for $key {
            #[inline]
            fn write_parts(&self, $parts: &mut KeyWriter) {
                let $this = self;
                $write
            }

            #[inline(always)]
            fn hash_with(&self, $hasher: &KeyHasher) -> Hash {
                let $this = self;
                $hash
            }
        }
    )+};
}

impl_key!([] u8, [] u16, [] u32, [] u64, [] usize, [] i8, [] i16, [] i32, [] i64, [] isize, [] char, [] bool: |key|
    parts => parts.integer(Lone::Narrow(*key as i128), *key as u128, (*key as i128) < 0),
    hasher => hasher.narrow(*key as i128));
impl_key!([] u128: |key| parts => parts.integer(Lone::Wide(*key, false), *key, false),
    hasher => hasher.wide_integer(*key, false));
impl_key!([] i128: |key| parts => parts.integer(Lone::Wide(*key as u128, true), *key as u128, *key < 0),
    hasher => hasher.wide_integer(*key as u128, true));
impl_key!([] str, [] String, [] [u8], [] Vec<u8>, [const N: usize] [u8; N]: |key|
    parts => parts.bytes(key.as_ref()), hasher => hasher.bytes(key.as_ref()));
impl_key!([K: Key + ?Sized] &K, [K: Key + ?Sized] Box<K>, [K: Key + Send + ?Sized] Arc<K>,
    [K: Key + ToOwned<Owned: Sync> + ?Sized] Cow<'_, K>: |key|
    parts => (**key).write_parts(parts), hasher => (**key).hash_with(hasher));
impl_key!([] Stored<'_>: |key| parts => parts.bytes(key.0), hasher => hasher.words(|state| state.hash_bytes(key.0)));

macro_rules! tuples {
    ($(($($part:ident $place:tt),+))+) => {$(
        impl<$($part: Key),+> Key for ($($part,)+) {
            #[inline]
            fn write_parts(&self, parts: &mut KeyWriter) {
                $(parts.write(&self.$place);)+
            }
        }
    )+};
}

tuples!((A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5));

impl<K: Key> Key for Option<K> {
    fn write_parts(&self, parts: &mut KeyWriter) {
        parts.write(&self.is_some());
        self.iter().for_each(|key| key.write_parts(parts));
    }
}

/// A key whose hash a test picks, from the seed, its number and the hash of that.
#[cfg(test)]
pub(super) struct Rigged(pub(super) u64, pub(super) fn(u64, u64, Hash) -> Hash);

#[cfg(test)]
mod rigged {
    use super::*;

    impl PartialEq for Rigged {
        fn eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }
    }

    impl Eq for Rigged {}

    impl_key!([] Rigged: |key| parts => key.0.write_parts(parts),
        hasher => key.1(hasher.stable.seed(), key.0, hasher.hash(&key.0)));

    /// Stored functions depend on them.
    #[test]
    fn parts_are_written_as_the_format_says() {
        let long = "x".repeat(70);
        assert_eq!(
            KeyWriter::of(&(0u8, -2i64, 258u128, "ab", None::<u8>)).text(),
            b"\0\x21\x01\x02\x02\x01\x41\x02ab\0"
        );
        assert_eq!(
            KeyWriter::of(&(1, &long, 7)).text(),
            [b"\x01\x01\x41\x46", long.as_bytes(), b"\x01\x07"].concat()
        );
    }
}
