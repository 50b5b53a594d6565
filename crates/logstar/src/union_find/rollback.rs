//! [`RollbackUnionFind`]: linking by rank, and a log of the links.
//!
//! Invariant: a root of rank r has at least 2^r descendants and height r, so no
//! path is longer than lg n. Paths are never compressed: an amortized bound
//! would not survive rollback, which can replay the dearest find for ever.

use alloc::vec::Vec;

use super::{UnionFind, check_len};
use crate::error::or_panic;

/// Disjoint sets whose unions can be undone, for backtracking and for offline
/// dynamic connectivity.
///
/// A find or union takes O(lg n) time at worst, and undoing one O(1). Only
/// changes are logged, so memory is O(n) however many calls are made.
///
/// ```
/// use logstar::union_find::RollbackUnionFind;
///
/// let mut sets = RollbackUnionFind::new(3);
/// sets.union(0, 1);
/// let before = sets.snapshot();
/// sets.union(1, 2);
///
/// sets.rollback(before);
/// assert!(sets.same_set(0, 1) && !sets.same_set(1, 2));
/// ```
#[derive(Clone, Debug, Default)]
pub struct RollbackUnionFind {
    nodes: Vec<Node>,
    /// Each change that stands, with a serial number that is never reused.
    log: Vec<(u64, Change)>,
    last_serial: u64,
    set_count: usize,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: u32,
    size: u32,
    rank: u8,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Push,
    Link { child: u32, raised_rank: bool },
}

/// A state that a [`RollbackUnionFind`] can return to, any number of times,
/// until it is rolled back to an earlier one.
///
/// ```
/// let mut sets = logstar::union_find::RollbackUnionFind::new(3);
/// let start = sets.snapshot();
/// for other in [1, 2] {
///     sets.union(0, other);
///     assert_eq!(sets.set_count(), 2);
///     sets.rollback(start);
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Snapshot {
    changes: usize,
    last_serial: Option<u64>,
}

impl Node {
    fn lone(element: u32) -> Self {
        Self { parent: element, size: 1, rank: 0 }
    }
}

impl RollbackUnionFind {
    /// `len` elements, each in a set of its own. O(`len`).
    ///
    /// # Panics
    ///
    /// Beyond [`UnionFind::MAX_LEN`] elements.
    pub fn new(len: usize) -> Self {
        or_panic(check_len(len));
        Self { nodes: (0..len as u32).map(Node::lone).collect(), set_count: len, ..Self::default() }
    }

    /// The number of elements. O(1).
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no elements. O(1).
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The number of sets. O(1).
    pub fn set_count(&self) -> usize {
        self.set_count
    }

    /// Adds an element in a set of its own, and returns it. This too can be
    /// undone. Amortized O(1).
    ///
    /// # Panics
    ///
    /// Beyond [`UnionFind::MAX_LEN`] elements.
    pub fn push(&mut self) -> u32 {
        or_panic(check_len(self.len() + 1));
        let element = self.len() as u32;
        self.nodes.push(Node::lone(element));
        self.set_count += 1;
        self.record(Change::Push);
        element
    }

    /// The root of the set of `element`. O(lg n).
    #[inline]
    pub fn find(&self, mut element: u32) -> u32 {
        while self.nodes[element as usize].parent != element {
            element = self.nodes[element as usize].parent;
        }
        element
    }

    /// Whether `a` and `b` are in one set. O(lg n).
    pub fn same_set(&self, a: u32, b: u32) -> bool {
        self.find(a) == self.find(b)
    }

    /// The size of the set of `element`. O(lg n).
    pub fn set_size(&self, element: u32) -> usize {
        self.nodes[self.find(element) as usize].size as usize
    }

    /// Unites the sets of `a` and `b`, and says whether they were apart.
    /// O(lg n), and amortized O(1) for the log.
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return false;
        }
        let [a_rank, b_rank] = [a, b].map(|root| self.nodes[root as usize].rank);
        let (root, child) = if a_rank >= b_rank { (a, b) } else { (b, a) };
        let raised_rank = a_rank == b_rank;
        self.nodes[child as usize].parent = root;
        self.nodes[root as usize].size += self.nodes[child as usize].size;
        self.nodes[root as usize].rank += u8::from(raised_rank);
        self.set_count -= 1;
        self.record(Change::Link { child, raised_rank });
        true
    }

    fn record(&mut self, change: Change) {
        self.last_serial += 1;
        self.log.push((self.last_serial, change));
    }

    /// The present state. O(1).
    pub fn snapshot(&self) -> Snapshot {
        self.snapshot_after(self.log.len())
    }

    fn snapshot_after(&self, changes: usize) -> Snapshot {
        let last = self.log.get(changes.wrapping_sub(1));
        Snapshot { changes, last_serial: last.map(|&(serial, _)| serial) }
    }

    /// Undoes every change since `snapshot` was taken of these sets, each in O(1).
    ///
    /// # Panics
    ///
    /// If an earlier rollback undid part of the snapshot's state.
    pub fn rollback(&mut self, snapshot: Snapshot) {
        assert!(self.snapshot_after(snapshot.changes) == snapshot, "the snapshot was rolled back");
        for (_, change) in self.log.drain(snapshot.changes..).rev() {
            if let Change::Link { child, raised_rank } = change {
                let root = core::mem::replace(&mut self.nodes[child as usize].parent, child);
                self.nodes[root as usize].size -= self.nodes[child as usize].size;
                self.nodes[root as usize].rank -= u8::from(raised_rank);
                self.set_count += 1;
            } else {
                self.nodes.pop();
                self.set_count -= 1;
            }
        }
    }

    /// The present sets, to label or list. O(n α(n)).
    pub fn to_union_find(&self) -> UnionFind {
        UnionFind::from_parents(self.nodes.iter().map(|node| node.parent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_from_either_end_stays_flat() {
        for is_old_first in [true, false] {
            let mut sets = RollbackUnionFind::new(100);
            (1..100).for_each(|x| {
                _ = if is_old_first { sets.union(x - 1, x) } else { sets.union(x, x - 1) }
            });
            let root = sets.find(0);
            assert!(sets.nodes.iter().all(|node| node.parent == root));
            assert_eq!(sets.nodes[root as usize].rank, 1);
        }
    }

    #[test]
    fn rollback_restores_ranks_so_that_height_stays_at_most_lg_n() {
        let mut sets = RollbackUnionFind::new(256);
        let start = sets.snapshot();
        for flip in [0, 255, 85] {
            for step in (0..8).map(|level| 1 << level) {
                (0..256)
                    .step_by(2 * step as usize)
                    .for_each(|x| _ = sets.union(x ^ flip, (x + step) ^ flip));
            }
            let up = |&x: &u32| Some(sets.nodes[x as usize].parent).filter(|&parent| parent != x);
            let depths = (0..256).map(|x| std::iter::successors(up(&x), up).count());
            assert_eq!(depths.max(), Some(8));
            sets.rollback(start);
            assert!(sets.nodes.iter().all(|node| node.rank == 0 && node.size == 1));
        }
    }
}
