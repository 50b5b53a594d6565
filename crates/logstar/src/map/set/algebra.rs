//! What two [`Set`]s make together.

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};
use core::iter::FusedIterator;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::{Iter, Set};
use crate::map::{EntryRef, Table};

/// The keys of one set that are, or are not, in another.
struct Pass<'a, K, S, T> {
    keys: Iter<'a, K>,
    /// The other set and the answer that it must give. With none, all keys pass.
    test: Option<(&'a Set<K, S, T>, bool)>,
}

impl<K, S, T: Table<(K, ())>> Clone for Pass<'_, K, S, T> {
    fn clone(&self) -> Self {
        Self { keys: self.keys.clone(), test: self.test }
    }
}

/// Each operation is one or two passes, and an operator that collects them.
macro_rules! operation {
    ($name:ident, $method:ident, $passes:literal, $operator:ident, $operate:ident, $example:literal) => {
        #[doc = concat!("From [`Set::", stringify!($method), "`].")]
        ///
        /// ```
        /// let [a, b] = [[1, 2], [2, 3]].map(logstar::CuckooSet::from);
        #[doc = concat!("let mut keys: Vec<_> = a.", stringify!($method), "(&b).copied().collect();")]
        /// keys.sort();
        #[doc = concat!("assert_eq!(keys, ", $example, ");")]
        /// ```
        #[must_use = "it is lazy, and changes neither set"]
        pub struct $name<'a, K, S, T>([Pass<'a, K, S, T>; $passes]);

        impl<'a, K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Iterator for $name<'a, K, S, T> {
            type Item = &'a K;

            fn next(&mut self) -> Option<&'a K> {
                self.0.iter_mut().find_map(|Pass { keys, test }| {
                    keys.find(|key| test.is_none_or(|(other, answer)| other.contains(*key) == answer))
                })
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let untested = self.0.iter().filter(|pass| pass.test.is_none());
                let len = |pass: &Pass<'a, K, S, T>| pass.keys.len();
                (untested.map(len).sum(), Some(self.0.iter().map(len).sum()))
            }
        }

        impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> FusedIterator for $name<'_, K, S, T> {}

        impl<K, S, T: Table<(K, ())>> Clone for $name<'_, K, S, T> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<K: Hash + Eq + Debug, S: BuildHasher, T: Table<(K, ())>> Debug for $name<'_, K, S, T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }

        impl<K, S, T> $operator for &Set<K, S, T>
        where
            K: Hash + Eq + Clone,
            S: BuildHasher + Default,
            T: Table<(K, ())>,
        {
            type Output = Set<K, S, T>;

            fn $operate(self, other: Self) -> Self::Output {
                self.$method(other).cloned().collect()
            }
        }
    };
}

operation!(Difference, difference, 1, Sub, sub, "[1]");
operation!(Intersection, intersection, 1, BitAnd, bitand, "[2]");
operation!(SymmetricDifference, symmetric_difference, 2, BitXor, bitxor, "[1, 3]");
operation!(Union, union, 2, BitOr, bitor, "[1, 2, 3]");

/// A scan of the smaller set, with a lookup or a removal for each key.
impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> SubAssign<&Self> for Set<K, S, T> {
    fn sub_assign(&mut self, other: &Self) {
        if other.len() < self.len() {
            other.iter().for_each(|key| _ = self.remove(key));
        } else {
            self.retain(|key| !other.contains(key));
        }
    }
}

/// A scan of this set, with a lookup for each key.
impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> BitAndAssign<&Self> for Set<K, S, T> {
    fn bitand_assign(&mut self, other: &Self) {
        self.retain(|key| other.contains(key));
    }
}

/// A scan of the other set, with a removal or an insertion for each key.
impl<K: Hash + Eq + Clone, S: BuildHasher, T: Table<(K, ())>> BitXorAssign<&Self> for Set<K, S, T> {
    fn bitxor_assign(&mut self, other: &Self) {
        for key in other {
            match self.map.entry_ref(key) {
                EntryRef::Occupied(entry) => entry.remove(),
                EntryRef::Vacant(entry) => _ = entry.insert(()),
            }
        }
    }
}

/// A scan of the other set, with an insertion for each key. Only new keys are cloned.
impl<K: Hash + Eq + Clone, S: BuildHasher, T: Table<(K, ())>> BitOrAssign<&Self> for Set<K, S, T> {
    fn bitor_assign(&mut self, other: &Self) {
        other.iter().for_each(|key| _ = self.map.entry_ref(key).or_default());
    }
}

impl<K: Hash + Eq, S: BuildHasher, T: Table<(K, ())>> Set<K, S, T> {
    fn against<'a>(&'a self, other: &'a Self, answer: bool) -> Pass<'a, K, S, T> {
        Pass { keys: self.iter(), test: Some((other, answer)) }
    }

    fn by_size<'a>(&'a self, other: &'a Self) -> [&'a Self; 2] {
        if self.len() <= other.len() { [self, other] } else { [other, self] }
    }

    /// The keys that are not in `other`. A scan, with a lookup for each key.
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, K, S, T> {
        Difference([self.against(other, false)])
    }

    /// The keys in both. A scan of the smaller, with a lookup for each key.
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, K, S, T> {
        let [smaller, larger] = self.by_size(other);
        Intersection([smaller.against(larger, true)])
    }

    /// The keys in just one. A scan of both, with a lookup for each key.
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, K, S, T> {
        SymmetricDifference([self.against(other, false), other.against(self, false)])
    }

    /// The keys in either. A scan of both, with a lookup for each key of the smaller.
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, K, S, T> {
        let [smaller, larger] = other.by_size(self);
        Union([Pass { keys: larger.iter(), test: None }, smaller.against(larger, false)])
    }

    /// Whether no key is in both. At most the cost of their intersection.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether every key is in `other`. At most the cost of their difference.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.difference(other).next().is_none()
    }

    /// Whether every key of `other` is in this set. As [`is_subset`](Self::is_subset).
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}
