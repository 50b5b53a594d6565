//! [`GuardedUnionFind`]: a [`UnionFind`] that asks its rules before it links.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::UnionFind;
use super::rules::{Root, Rule};
use crate::CapacityError;
use crate::memory::{Window, staggered};

/// Disjoint sets whose [`Rule`]s may refuse a union.
///
/// A union takes amortized O(α(n)), and the time of each rule.
///
/// ```
/// use logstar::union_find::rules::{Agree, MaxSize};
/// use logstar::union_find::{GuardedUnionFind, Union};
///
/// let mut sets = GuardedUnionFind::new(4)?;
/// sets.add_rule(Agree::new([Some(7), None, Some(8), None])?);
/// sets.add_rule(MaxSize(2));
///
/// assert_eq!(sets.union(0, 1)?, Union::Joined);
/// assert_eq!(sets.union(1, 2)?, Union::Refused { rule: 0 });
/// assert_eq!(sets.union(1, 3)?, Union::Refused { rule: 1 });
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 2]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
pub struct GuardedUnionFind<'r> {
    sets: UnionFind,
    rules: Vec<Box<dyn Rule + Send + 'r>>,
}

/// What came of a union.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Union};
///
/// assert_eq!(GuardedUnionFind::new(1)?.union(0, 0)?, Union::Needless);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Union {
    /// Two sets have become one.
    Joined,
    /// The elements were in one set already. No rule was asked.
    Needless,
    /// The sets stay apart.
    Refused {
        /// The first that forbade it, from 0 in the order in which they were added.
        rule: usize,
    },
}

impl<'r> GuardedUnionFind<'r> {
    /// `len` elements, each in a set of its own, and no rules. O(`len`).
    ///
    /// # Errors
    ///
    /// If `len` is above [`UnionFind::MAX_LEN`] or memory runs out.
    pub fn new(len: usize) -> Result<Self, CapacityError> {
        let mut sets = UnionFind::default();
        sets.try_grow(len).map(|()| Self { sets, rules: Vec::new() })
    }

    /// Adds a rule, which is asked after those before it. O(1).
    ///
    /// # Panics
    ///
    /// If any sets have been joined, since the rule has not been told of that.
    pub fn add_rule(&mut self, rule: impl Rule + Send + 'r) {
        assert!(self.set_count() == self.len(), "a rule must come before the first union");
        self.rules.push(Box::new(rule));
    }

    delegate_to_sets!();

    /// Unites the sets of `a` and `b`, unless a rule forbids it.
    ///
    /// # Errors
    ///
    /// If a rule runs out of memory. The sets are as they were, but the rules are of no more use.
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> Result<Union, CapacityError> {
        let [a, b] = [a, b].map(|element| {
            let (element, size) = self.sets.find_with_size(element);
            Root { element, size }
        });
        if a.element == b.element {
            return Ok(Union::Needless);
        }
        let (large, small) = if a.size >= b.size { (a, b) } else { (b, a) };
        if let Some(rule) = self.rules.iter_mut().position(|rule| !rule.allows(large, small)) {
            return Ok(Union::Refused { rule });
        }
        self.rules.iter_mut().try_for_each(|rule| rule.merge(large, small))?;
        self.sets.union(large.element, small.element);
        Ok(Union::Joined)
    }

    /// Unites the ends of each edge in turn, fetching for later ones meanwhile, and tells `each`.
    pub(crate) fn union_each<W: Copy>(
        &mut self,
        edges: &[(u32, u32, W)],
        mut each: impl FnMut((u32, u32, W), Union) -> Result<(), CapacityError>,
    ) -> Result<(), CapacityError> {
        const BURST: usize = 8;
        for Window { far, near, now } in staggered::<_, BURST, 16>(edges) {
            far.iter().for_each(|&(a, b, _)| self.sets.prefetch([a, b]));
            let mut likely = [[0; 2]; BURST];
            for (roots, &(a, b, _)) in likely.iter_mut().zip(near) {
                *roots = self.sets.parents([a, b]);
                self.sets.prefetch(*roots);
            }
            let likely = likely[..near.len().min(BURST)].as_flattened();
            self.rules.iter().for_each(|rule| rule.prefetch(likely));
            now.iter().try_for_each(|&edge| each(edge, self.union(edge.0, edge.1)?))?;
        }
        Ok(())
    }

    /// The sets, to label or list. O(1), besides dropping the rules.
    pub fn into_union_find(self) -> UnionFind {
        self.sets
    }
}

impl fmt::Debug for GuardedUnionFind<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("GuardedUnionFind").field(&self.sets.sets()).finish()
    }
}
