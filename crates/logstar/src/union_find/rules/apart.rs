//! [`Apart`]: pairs that no set may hold, kept as pairs of roots.

use super::rule::{NONE, Root, Rule, pair};
use crate::memory::{HeapVec, prefetch_close};
use crate::{CapacityError, CuckooSet};

/// No set holds both elements of a given pair.
///
/// A union is judged in expected O(1), however many pairs its sets have. Merges take expected
/// O(k lg n) in all for k pairs. It takes 4 bytes an element, and up to about 50 a pair.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Outcome, rules::Apart};
///
/// let mut sets = GuardedUnionFind::new(3);
/// sets.add_rule(Apart::new(3, [(0, 2)])?);
/// assert_eq!([sets.union(0, 1)?, sets.union(1, 2)?], [Outcome::Joined, Outcome::Refused { rule: 0 }]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Apart {
    /// Those of one pair are neighbours.
    ends: HeapVec<End>,
    /// For each root, the first of the ends in its set.
    firsts: HeapVec<u32>,
    /// The roots of the two ends of each pair.
    roots: CuckooSet<u64>,
}

#[derive(Clone, Copy, Debug)]
struct End {
    root: u32,
    next: u32,
}

fn unordered(a: u32, b: u32) -> u64 {
    pair(a.min(b), a.max(b))
}

impl Apart {
    /// For `len` elements. A pair of an element with itself forbids nothing. Expected O(`len` + k).
    ///
    /// # Errors
    ///
    /// If there are 2<sup>31</sup> distinct pairs, or memory runs out.
    ///
    /// # Panics
    ///
    /// If an element is not below `len`.
    pub fn new(
        len: usize,
        pairs: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, CapacityError> {
        let (mut ends, mut firsts, mut roots) =
            (HeapVec::new(), HeapVec::filled(len, NONE)?, CuckooSet::new());
        for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
            roots.try_reserve(1).map_err(|_| CapacityError::OutOfMemory)?;
            if !roots.insert(unordered(a, b)) {
                continue;
            } else if ends.len() >= NONE as usize - 1 {
                return Err(CapacityError::TooMany { what: "pairs", limit: (NONE / 2).into() });
            }
            for root in [a, b] {
                let next = core::mem::replace(&mut firsts[root as usize], ends.len() as u32);
                ends.push(End { root, next })?;
            }
        }
        Ok(Self { ends, firsts, roots })
    }
}

impl Rule for Apart {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        [large, small].iter().any(|root| self.firsts[root.element as usize] == NONE)
            || !self.roots.contains(&unordered(large.element, small.element))
    }

    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
        let mut end = self.firsts[small.element as usize];
        while end != NONE {
            let other = self.ends[end as usize ^ 1].root;
            // One goes for each that comes, so the set never grows.
            if self.roots.remove(&unordered(small.element, other)) {
                self.roots.insert(unordered(large.element, other));
            }
            let next = core::mem::replace(&mut self.firsts[large.element as usize], end);
            end =
                core::mem::replace(&mut self.ends[end as usize], End { root: large.element, next })
                    .next;
        }
        Ok(())
    }

    fn prefetch(&self, roots: &[u32]) {
        roots.iter().for_each(|&root| prefetch_close(&self.firsts, root as usize));
    }
}
