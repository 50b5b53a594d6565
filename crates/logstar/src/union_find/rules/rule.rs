//! [`Rule`]: what a union-find asks of one, and tells it.

use alloc::boxed::Box;

use crate::CapacityError;
use crate::memory::HeapVec;

/// A set, as a rule sees it.
///
/// ```
/// use logstar::union_find::rules::Root;
///
/// fn are_pair(large: Root, small: Root) -> bool {
///     large.size + small.size == 2
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Root {
    /// The member that stands for it, until it is merged into a set at least as large.
    pub element: u32,
    /// How many members it has.
    pub size: usize,
}

/// Says whether two sets may become one. At first, each element is the root of its own.
///
/// An element is in the `small` set of at most lg n merges. So a rule that moves what it knows of
/// `small` over to `large` moves each thing at most that often.
///
/// ```
/// use logstar::CapacityError;
/// use logstar::union_find::rules::{Root, Rule};
/// use logstar::union_find::{GuardedUnionFind, Outcome};
///
/// /// The years of a set lie within five of each other.
/// struct Close(Vec<(u32, u32)>);
///
/// impl Close {
///     fn span(&self, a: Root, b: Root) -> (u32, u32) {
///         let [a, b] = [a, b].map(|root| self.0[root.element as usize]);
///         (a.0.min(b.0), a.1.max(b.1))
///     }
/// }
///
/// impl Rule for Close {
///     fn allows(&mut self, large: Root, small: Root) -> bool {
///         let (first, last) = self.span(large, small);
///         last - first <= 5
///     }
///
///     fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
///         self.0[large.element as usize] = self.span(large, small);
///         Ok(())
///     }
/// }
///
/// let mut sets = GuardedUnionFind::new(3);
/// sets.add_rule(Close([1990, 1994, 1998].map(|year| (year, year)).into()));
/// assert_eq!([sets.union(0, 1)?, sets.union(1, 2)?], [Outcome::Joined, Outcome::Refused { rule: 0 }]);
/// # Ok::<(), CapacityError>(())
/// ```
pub trait Rule {
    /// Whether these two sets may be joined. Even if so, a later rule may refuse.
    fn allows(&mut self, large: Root, small: Root) -> bool;

    /// They are being joined, under the root of `large`.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError>;

    /// These elements may soon be asked about as roots. It is only a hint for the cache.
    fn prefetch(&self, _roots: &[u32]) {}
}

macro_rules! forward {
    ($($pointer:ty),+) => {$(
        impl<R: Rule + ?Sized> Rule for $pointer {
            fn allows(&mut self, large: Root, small: Root) -> bool {
                R::allows(self, large, small)
            }

            fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
                R::merge(self, large, small)
            }

            fn prefetch(&self, roots: &[u32]) {
                R::prefetch(self, roots);
            }
        }
    )+};
}

forward!(&mut R, Box<R>);

/// Stands for no value, no element and the end of a list.
pub(super) const NONE: u32 = u32::MAX;

pub(super) fn stored(
    values: impl IntoIterator<Item = Option<u32>>,
) -> Result<HeapVec<u32>, CapacityError> {
    let mut stored = HeapVec::new();
    for value in values {
        assert!(value != Some(NONE), "a value must be below u32::MAX");
        stored.push(value.unwrap_or(NONE))?;
    }
    Ok(stored)
}

/// Two numbers as one key, which hashes faster than a tuple.
#[inline]
pub(super) fn pair(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}
