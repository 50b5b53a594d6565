//! What two [`SkipSet`]s make together, in order.

use core::cmp::Ordering::{self, Equal, Greater, Less};
use core::fmt::{self, Debug};
use core::iter::{FusedIterator, Peekable};
use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::{Iter, SkipSet};

/// Goes through two sets in step. A key is `Less` if only the left has it, `Equal` if
/// both do, and `Greater` if only the right does.
struct Merge<'a, T> {
    left: Peekable<Iter<'a, T>>,
    right: Peekable<Iter<'a, T>>,
    /// The right set, if it is so much the larger that it is searched instead.
    searched: Option<&'a SkipSet<T>>,
    wanted: &'static [Ordering],
}

impl<'a, T: Ord> Merge<'a, T> {
    fn new(left: &'a SkipSet<T>, right: &'a SkipSet<T>, wanted: &'static [Ordering]) -> Self {
        let apart = left.last() < right.first() || right.last() < left.first();
        let filters = !wanted.contains(&Greater);
        let search = filters && !apart && left.0.is_few_beside(&right.0);
        let all_or_none =
            |set: &'a SkipSet<T>, all| if all { set.iter() } else { Iter::default() }.peekable();
        Self {
            left: all_or_none(left, !apart || wanted.contains(&Less)),
            right: all_or_none(right, !(search || filters && apart)),
            searched: search.then_some(right),
            wanted,
        }
    }

    fn next(&mut self) -> Option<&'a T> {
        loop {
            let side = match (self.left.peek(), self.right.peek(), self.searched) {
                (Some(left), Some(right), _) => left.cmp(right),
                (Some(left), _, Some(right)) if right.contains(*left) => Equal,
                (Some(_), ..) if self.searched.is_some() || self.wanted.contains(&Less) => Less,
                (_, Some(_), _) if self.wanted.contains(&Greater) => Greater,
                _ => return None,
            };
            let key = self.left.next_if(|_| side.is_le()).or(self.right.next_if(|_| side.is_ge()));
            if self.wanted.contains(&side) {
                return key;
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (left, right) = (self.left.len(), self.right.len());
        match self.wanted {
            [_, _, _] => (left.max(right), Some(left + right)),
            [.., Greater] => (0, Some(left + right)),
            _ => (0, Some(left)),
        }
    }
}

impl<T> Clone for Merge<'_, T> {
    fn clone(&self) -> Self {
        Self { left: self.left.clone(), right: self.right.clone(), ..*self }
    }
}

macro_rules! operation {
    ($name:ident, $method:ident, $operator:ident, $operate:ident, $example:literal) => {
        #[doc = concat!("From [`SkipSet::", stringify!($method), "`].")]
        ///
        /// ```
        /// let [a, b] = [[1, 2], [2, 3]].map(logstar::SkipSet::from);
        #[doc = concat!("assert!(a.", stringify!($method), "(&b).eq(&", $example, "));")]
        /// ```
        #[must_use = "it is lazy, and changes neither set"]
        pub struct $name<'a, T>(Merge<'a, T>);

        impl<'a, T: Ord> Iterator for $name<'a, T> {
            type Item = &'a T;

            fn next(&mut self) -> Option<&'a T> {
                self.0.next()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            fn min(mut self) -> Option<&'a T> {
                self.next()
            }
        }

        impl<T: Ord> FusedIterator for $name<'_, T> {}

        impl<T> Clone for $name<'_, T> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<T: Debug> Debug for $name<'_, T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0.left).field(&self.0.right).finish()
            }
        }

        impl<T: Ord + Clone> $operator for &SkipSet<T> {
            type Output = SkipSet<T>;

            fn $operate(self, other: Self) -> SkipSet<T> {
                SkipSet::from_sorted(self.$method(other).cloned())
            }
        }
    };
}

operation!(Difference, difference, Sub, sub, "[1]");
operation!(Intersection, intersection, BitAnd, bitand, "[2]");
operation!(SymmetricDifference, symmetric_difference, BitXor, bitxor, "[1, 3]");
operation!(Union, union, BitOr, bitor, "[1, 2, 3]");

/// This set has n keys, and `other` has m.
impl<T: Ord> SkipSet<T> {
    /// The keys that are not in `other`. O(min(n log m, n + m)).
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, T> {
        Difference(Merge::new(self, other, &[Less]))
    }

    /// The keys in both. O(min(n log m, m log n, n + m)).
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, T> {
        let [left, right] =
            if other.0.is_few_beside(&self.0) { [other, self] } else { [self, other] };
        Intersection(Merge::new(left, right, &[Equal]))
    }

    /// The keys in just one. O(n + m).
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, T> {
        SymmetricDifference(Merge::new(self, other, &[Less, Greater]))
    }

    /// The keys in either. O(n + m).
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, T> {
        Union(Merge::new(self, other, &[Less, Equal, Greater]))
    }

    /// Whether no key is in both. At most the cost of their intersection.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether every key is in `other`. At most the cost of their difference.
    pub fn is_subset(&self, other: &Self) -> bool {
        let inside =
            self.is_empty() || (other.first() <= self.first() && self.last() <= other.last());
        inside && self.len() <= other.len() && self.difference(other).next().is_none()
    }

    /// Whether every key of `other` is in this set. As [`is_subset`](Self::is_subset).
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}
