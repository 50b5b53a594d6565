//! [`ListedUnionFind`]. Invariant: each set is one cycle of the permutation
//! `next`. Swapping the successors of two elements in different cycles joins them.

use alloc::vec::Vec;
use core::{fmt, iter};

use super::UnionFind;

/// Disjoint sets that list the members of one set in time proportional to its
/// size. The bounds are those of [`UnionFind`], for 4 more bytes an element.
///
/// ```
/// use logstar::union_find::ListedUnionFind;
///
/// let mut sets = ListedUnionFind::new(1_000_000);
/// sets.union(7, 500_000);
/// assert!(sets.members(7).eq([7, 500_000]));
/// ```
#[derive(Clone, Default)]
pub struct ListedUnionFind {
    sets: UnionFind,
    next: Vec<u32>,
}

impl ListedUnionFind {
    /// `len` elements, each in a set of its own. O(`len`).
    ///
    /// # Panics
    ///
    /// As [`UnionFind::new`] does.
    pub fn new(len: usize) -> Self {
        Self { sets: UnionFind::new(len), next: (0..len as u32).collect() }
    }

    delegate_to_sets!();

    /// Adds an element in a set of its own, and returns it. Amortized O(1).
    ///
    /// # Panics
    ///
    /// As [`UnionFind::push`] does.
    pub fn push(&mut self) -> u32 {
        let element = self.sets.push();
        self.next.push(element);
        element
    }

    /// Unites the sets of `a` and `b`, and says whether they were apart.
    /// Amortized O(α(n)).
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let joined = self.sets.union(a, b);
        if joined {
            self.next.swap(a as usize, b as usize);
        }
        joined
    }

    /// The members of the set of `element`: itself, then the others in no
    /// particular order. O(1) each.
    pub fn members(&self, element: u32) -> impl Iterator<Item = u32> + Clone {
        let after = move |&member: &u32| Some(self.next[member as usize]).filter(|&n| n != element);
        iter::once(element).chain(iter::successors(after(&element), after))
    }
}

impl fmt::Debug for ListedUnionFind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ListedUnionFind").field(&self.sets.sets()).finish()
    }
}
