//! [`ConcurrentUnionFind`]: randomized linking with path splitting, after
//! Jayanti and Tarjan, "A randomized concurrent algorithm for disjoint set
//! union" (2016).
//!
//! Invariants: the priorities are a random permutation, and a parent outranks its
//! child, so there are no cycles. A node that has a parent never becomes a root
//! again, and its parent only moves to an ancestor.

use std::fmt;
#[cfg(not(all(test, logstar_loom)))]
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

#[cfg(all(test, logstar_loom))]
use loom::sync::atomic::AtomicU32;

use super::{UnionFind, check_len};
use crate::error::or_panic;
use crate::random::{self, Generator};

/// Disjoint sets of the numbers `0..len` that threads share by reference.
///
/// `union` and `same_set` are linearizable and lock-free: a thread retries only
/// because another has made progress. Each takes O(lg n) steps with high
/// probability, if the order in which unions take effect does not depend on the
/// drawn priorities. Which member is root depends on those; the sets do not.
///
/// ```
/// use logstar::union_find::ConcurrentUnionFind;
///
/// let sets = ConcurrentUnionFind::new(4);
/// std::thread::scope(|scope| {
///     scope.spawn(|| sets.union(0, 1));
///     scope.spawn(|| sets.union(1, 3));
/// });
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 0]);
/// ```
pub struct ConcurrentUnionFind {
    nodes: Box<[Node]>,
}

struct Node {
    parent: AtomicU32,
    priority: u32,
}

impl ConcurrentUnionFind {
    /// `len` elements, each in a set of its own. O(`len`).
    ///
    /// # Panics
    ///
    /// Beyond [`UnionFind::MAX_LEN`] elements.
    pub fn new(len: usize) -> Self {
        random::draw(|generator| Self::shuffled(len, generator))
    }

    /// Like [`new`](Self::new), with priorities drawn from `seed`.
    pub fn with_seed(len: usize, seed: u64) -> Self {
        Self::shuffled(len, &mut random::seeded(seed))
    }

    fn shuffled(len: usize, generator: &mut Generator) -> Self {
        or_panic(check_len(len));
        let mut priorities: Vec<u32> = (0..len as u32).collect();
        for last in 1..len {
            priorities.swap(last, random::below(generator, last as u64 + 1) as usize);
        }
        Self::with_priorities(&priorities)
    }

    fn with_priorities(priorities: &[u32]) -> Self {
        let node = |(x, &priority)| Node { parent: AtomicU32::new(x as u32), priority };
        Self { nodes: priorities.iter().enumerate().map(node).collect() }
    }

    /// The number of elements. O(1).
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no elements. O(1).
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    #[inline]
    fn parent(&self, element: u32) -> u32 {
        self.nodes[element as usize].parent.load(SeqCst)
    }

    #[inline]
    fn replace_parent(&self, element: u32, old: u32, new: u32) -> bool {
        self.nodes[element as usize].parent.compare_exchange(old, new, SeqCst, SeqCst).is_ok()
    }

    #[cfg(feature = "bounds")]
    pub(crate) fn depth(&self, element: usize) -> usize {
        let parent = |&x: &u32| Some(self.parent(x)).filter(|&parent| parent != x);
        std::iter::successors(Some(element as u32), parent).count() - 1
    }

    /// A member that was the root of the set of `element` at some moment during
    /// the call. While others unite, compare sets with
    /// [`same_set`](Self::same_set). O(lg n) with high probability.
    #[inline]
    pub fn find(&self, mut element: u32) -> u32 {
        loop {
            let parent = self.parent(element);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            // If this fails, another thread has shortened the path.
            self.replace_parent(element, parent, grandparent);
            element = parent;
        }
    }

    /// Whether `a` and `b` are in one set. O(lg n) with high probability.
    pub fn same_set(&self, mut a: u32, mut b: u32) -> bool {
        loop {
            (a, b) = (self.find(a), self.find(b));
            // If `a` is a root still, it was one when `b` was seen to be another.
            if a == b || self.parent(a) == a {
                return a == b;
            }
        }
    }

    /// Unites the sets of `a` and `b`, and says whether it was this call that
    /// did. O(lg n) with high probability.
    pub fn union(&self, mut a: u32, mut b: u32) -> bool {
        loop {
            (a, b) = (self.find(a), self.find(b));
            if a == b {
                return false;
            }
            let a_is_lower = self.nodes[a as usize].priority < self.nodes[b as usize].priority;
            let (low, high) = if a_is_lower { (a, b) } else { (b, a) };
            // `high` may have a parent by now, but cannot be below `low`.
            if self.replace_parent(low, low, high) {
                return true;
            }
        }
    }

    /// The number of sets. If unions overlap the call, it lies between the
    /// numbers at its start and its end. O(n).
    pub fn set_count(&self) -> usize {
        (0..self.len() as u32).filter(|&element| self.parent(element) == element).count()
    }

    /// The sets, to label or list. O(n α(n)).
    pub fn into_union_find(self) -> UnionFind {
        UnionFind::from_parents(self.nodes.iter().map(|node| node.parent.load(SeqCst)))
    }
}

impl fmt::Debug for ConcurrentUnionFind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConcurrentUnionFind").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Every interleaving of a few calls, under every order of priorities:
#[cfg(all(test, not(logstar_loom)))]
mod tests {
    use super::*;

    #[test]
    fn every_order_of_priorities_is_drawn() {
        let order = |seed| {
            Vec::from_iter(
                ConcurrentUnionFind::with_seed(3, seed).nodes.iter().map(|node| node.priority),
            )
        };
        assert_eq!(std::collections::BTreeSet::from_iter((0..200).map(order)).len(), 6);
    }
}

/// `RUSTFLAGS='--cfg logstar_loom' cargo test -p logstar --lib loom`.
#[cfg(all(test, logstar_loom))]
mod loom_tests {
    use loom::sync::Arc;
    use loom::thread;

    use super::ConcurrentUnionFind as Sets;

    /// Runs `first` and `second` at once, on four elements after the unions `before`.
    fn race<A: 'static, B: 'static>(
        before: &'static [(u32, u32)],
        (first, second): (fn(&Sets) -> A, fn(&Sets) -> B),
        check: fn(&Sets, A, B),
    ) {
        let orders = (0..256).map(|n| [n & 3, n >> 2 & 3, n >> 4 & 3, n >> 6]);
        for priorities in orders.filter(|order| (0..4).all(|p| order.contains(&p))) {
            loom::model(move || {
                let sets = Arc::new(Sets::with_priorities(&priorities));
                before.iter().for_each(|&(a, b)| _ = sets.union(a, b));
                let shared = sets.clone();
                let other = thread::spawn(move || first(&shared));
                let b = second(&sets);
                check(&sets, other.join().unwrap(), b);
            });
        }
    }

    #[test]
    fn exactly_one_of_two_unions_of_the_same_sets_succeeds() {
        race(
            &[(0, 1), (2, 3)],
            (|sets| sets.union(0, 2), |sets| sets.union(3, 1)),
            |sets, a, b| {
                assert!(a != b && sets.set_count() == 1);
            },
        );
    }

    #[test]
    fn no_union_is_lost() {
        let unions: (fn(&Sets) -> _, fn(&Sets) -> _) =
            (|sets| [sets.union(0, 1), sets.union(2, 3)], |sets| [sets.union(1, 2)]);
        race(&[], unions, |sets, a, b| {
            assert!(a == [true; 2] && b == [true] && sets.set_count() == 1);
        });
    }

    #[test]
    fn members_of_one_set_are_never_seen_apart_while_its_root_moves() {
        let unite = |sets: &Sets| sets.union(1, 2) && sets.union(2, 3);
        race(&[(0, 1)], (unite, |sets| sets.same_set(0, 1)), |_, a, b| assert!(a && b));
    }

    #[test]
    fn a_union_that_was_seen_stays_seen() {
        let look_twice = |sets: &Sets| [sets.same_set(0, 3), sets.same_set(1, 2)];
        race(&[(0, 1), (2, 3)], (|sets| sets.union(1, 2), look_twice), |_, _, seen| {
            assert_ne!(seen, [true, false]);
        });
    }
}
