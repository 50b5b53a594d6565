//! The rules that know at most one number about a set.

use super::rule::{NONE, Root, Rule, stored};
use crate::CapacityError;
use crate::memory::{HeapVec, prefetch_close};

/// No two sets are joined if they would have more elements than this. O(1) a union.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Outcome, rules::MaxSize};
///
/// let mut sets = GuardedUnionFind::new(3);
/// sets.add_rule(MaxSize(2));
/// assert_eq!([sets.union(0, 1)?, sets.union(1, 2)?], [Outcome::Joined, Outcome::Refused { rule: 0 }]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MaxSize(pub usize);

impl Rule for MaxSize {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        large.size + small.size <= self.0
    }

    fn merge(&mut self, _: Root, _: Root) -> Result<(), CapacityError> {
        Ok(())
    }
}

/// No set holds two different values. O(1) a union, and 4 bytes an element.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Outcome, rules::Agree};
///
/// let mut sets = GuardedUnionFind::new(3);
/// sets.add_rule(Agree::new([Some(1), None, Some(2)])?);
/// assert_eq!([sets.union(0, 1)?, sets.union(1, 2)?], [Outcome::Joined, Outcome::Refused { rule: 0 }]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Agree(HeapVec<u32>);

impl Agree {
    /// For elements with these values, one item for each. O(n).
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If a value is `u32::MAX`.
    pub fn new(values: impl IntoIterator<Item = Option<u32>>) -> Result<Self, CapacityError> {
        stored(values).map(Self)
    }

    fn values(&self, roots: [Root; 2]) -> [u32; 2] {
        roots.map(|root| self.0[root.element as usize])
    }
}

impl Rule for Agree {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        let [a, b] = self.values([large, small]);
        a == b || a.max(b) == NONE
    }

    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
        let [a, b] = self.values([large, small]);
        self.0[large.element as usize] = a.min(b);
        Ok(())
    }

    fn prefetch(&self, roots: &[u32]) {
        roots.iter().for_each(|&root| prefetch_close(&self.0, root as usize));
    }
}
