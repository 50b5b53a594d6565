//! [`GuardedUnionFind`]: a [`UnionFind`] that asks its rules before it links.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::UnionFind;
use super::rules::{Root, Rule};
use crate::CapacityError;
use crate::error::or_panic;
use crate::memory::{Window, staggered};

/// Disjoint sets whose [`Rule`]s may refuse a union.
///
/// A union takes amortized O(α(n)), and the time of each rule.
///
/// ```
/// use logstar::union_find::rules::{Agree, MaxSize};
/// use logstar::union_find::{GuardedUnionFind, Outcome};
///
/// let mut sets = GuardedUnionFind::new(4);
/// sets.add_rule(Agree::new([Some(7), None, Some(8), None])?);
/// sets.add_rule(MaxSize(2));
///
/// assert_eq!(sets.union(0, 1)?, Outcome::Joined);
/// assert_eq!(sets.union(1, 2)?, Outcome::Refused { rule: 0 });
/// assert_eq!(sets.union(1, 3)?, Outcome::Refused { rule: 1 });
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 2]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
pub struct GuardedUnionFind<'r> {
    sets: UnionFind,
    rules: Vec<Box<dyn Rule + Send + Sync + 'r>>,
}

/// What came of a union.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Outcome};
///
/// assert_eq!(GuardedUnionFind::new(1).union(0, 0)?, Outcome::Needless);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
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
    /// # Panics
    ///
    /// Where [`try_new`](Self::try_new) fails.
    pub fn new(len: usize) -> Self {
        or_panic(Self::try_new(len))
    }

    /// Like [`new`](Self::new).
    ///
    /// # Errors
    ///
    /// If `len` is above [`UnionFind::MAX_LEN`] or memory runs out.
    pub fn try_new(len: usize) -> Result<Self, CapacityError> {
        let mut sets = UnionFind::default();
        sets.try_grow(len).map(|()| Self { sets, rules: Vec::new() })
    }

    /// Adds a rule, which is asked after those before it. Pass `&mut rule` to have it back
    /// afterwards. O(1).
    ///
    /// # Panics
    ///
    /// If any sets have been joined, since the rule has not been told of that.
    pub fn add_rule(&mut self, rule: impl Rule + Send + Sync + 'r) {
        assert!(self.set_count() == self.len(), "a rule must come before the first union");
        self.rules.push(Box::new(rule));
    }

    delegate_to_sets!();

    pub(crate) fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Unites the sets of `a` and `b`, unless a rule forbids it.
    ///
    /// # Errors
    ///
    /// If a rule runs out of memory. The sets are as they were, but the rules are of no more use.
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> Result<Outcome, CapacityError> {
        let [a, b] = [a, b].map(|element| {
            let (element, size) = self.sets.find_with_size(element);
            Root { element, size }
        });
        if a.element == b.element {
            return Ok(Outcome::Needless);
        }
        let (large, small) = if a.size >= b.size { (a, b) } else { (b, a) };
        if let Some(rule) = self.rules.iter_mut().position(|rule| !rule.allows(large, small)) {
            return Ok(Outcome::Refused { rule });
        }
        self.rules.iter_mut().try_for_each(|rule| rule.merge(large, small))?;
        self.sets.union(large.element, small.element);
        Ok(Outcome::Joined)
    }

    /// Unites the ends of each edge in turn, fetching for later ones meanwhile, and tells `each`.
    pub(crate) fn union_each<W: Copy, E>(
        &mut self,
        edges: &[(u32, u32, W)],
        mut each: impl FnMut((u32, u32, W), Result<Outcome, CapacityError>) -> Result<(), E>,
    ) -> Result<(), E> {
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
            now.iter().try_for_each(|&edge| each(edge, self.union(edge.0, edge.1)))?;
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
