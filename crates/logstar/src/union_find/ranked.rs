//! The algorithm of [`ParallelUnionFind`](super::ParallelUnionFind): linking by rank and path
//! halving, in one array of atomic words.
//!
//! A root's word is its rank, and any other's is `CHILD` plus its parent. So zeros are lone
//! elements, and linking under a root of higher rank does not write to it: a giant set's root stays
//! in every core's cache. To link equal ranks a thread first marks the root that will rise as
//! `HELD`, so that nothing links it meanwhile. An attempt that meets a change gives up.
//!
//! Invariants, each about one word's own history, which is why relaxed ordering is enough:
//! a rank only rises, and only once a root of that rank has been linked below it; a child is never
//! a root again; and a parent's last rank exceeds its child's. So there are no cycles, a root of
//! rank r has at least 2^r members, and no path is longer than lg n.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use crate::memory::{Window, prefetch, staggered};

const HELD: u64 = 32;
pub(super) const CHILD: u64 = 64;

/// An atomic integer wide enough for `CHILD` plus every element.
pub(crate) trait Word {
    fn get(&self) -> u64;
    fn set(&self, value: u64);
    fn replace(&self, old: u64, new: u64) -> bool;
}

macro_rules! word {
    ($atomic:ty, $plain:ty) => {
        impl Word for $atomic {
            #[inline(always)]
            fn get(&self) -> u64 {
                self.load(Relaxed).into()
            }

            #[inline(always)]
            fn set(&self, value: u64) {
                self.store(value as $plain, Relaxed);
            }

            #[inline(always)]
            fn replace(&self, old: u64, new: u64) -> bool {
                self.compare_exchange(old as $plain, new as $plain, Relaxed, Relaxed).is_ok()
            }
        }
    };
}

word!(AtomicU32, u32);
word!(AtomicU64, u64);

/// The parent of `x`, or `x` if it is a root.
#[inline(always)]
fn step<W: Word>(nodes: &[W], x: usize) -> usize {
    let word = nodes[x].get();
    select_unpredictable(word < CHILD, x, word.wrapping_sub(CHILD) as usize)
}

/// Walks to the root, pointing every other node at its grandparent. Returns the root and its word.
#[inline(always)]
fn halve<W: Word>(nodes: &[W], mut x: usize) -> (usize, u64) {
    loop {
        let word = nodes[x].get();
        let Some(parent) = word.checked_sub(CHILD) else { return (x, word) };
        let word = nodes[parent as usize].get();
        let Some(grandparent) = word.checked_sub(CHILD) else { return (parent as usize, word) };
        nodes[x].set(word);
        x = grandparent as usize;
    }
}

/// The root above `x`, at which every node on the way is then pointed.
#[inline(always)]
pub(super) fn compress<W: Word>(nodes: &[W], mut x: usize) -> usize {
    let mut root = step(nodes, step(nodes, x));
    if nodes[root].get() >= CHILD {
        while let Some(parent) = nodes[root].get().checked_sub(CHILD) {
            root = parent as usize;
        }
        while x != root {
            let parent = step(nodes, x);
            nodes[x].set(CHILD + root as u64);
            x = parent;
        }
    }
    root
}

/// Unites the sets of `x` and `y`, and says so, unless another thread gets in the way.
#[inline(always)]
pub(super) fn try_union<W: Word>(nodes: &[W], x: usize, y: usize) -> bool {
    let (x, y) = (halve(nodes, x), halve(nodes, y));
    let ((high, high_word), (low, rank)) =
        select_unpredictable(x.1 % HELD >= y.1 % HELD, (x, y), (y, x));
    let link = || nodes[low].replace(rank % HELD, CHILD + high as u64);
    if high == low {
        true
    } else if high_word % HELD > rank % HELD {
        link()
    } else if nodes[high].replace(rank % HELD, rank | HELD) {
        let is_linked = link();
        nodes[high].set(rank % HELD + u64::from(is_linked));
        is_linked
    } else {
        false
    }
}

/// Tries each pair once, fetching the nodes of later ones meanwhile, and gives `failed` those
/// that must be tried again.
#[inline]
pub(super) fn try_union_each<W: Word>(
    nodes: &[W],
    pairs: &[(u32, u32)],
    mut failed: impl FnMut((u32, u32)),
) {
    const BURST: usize = 8;
    for Window { far, near, now } in staggered::<_, BURST, 32>(pairs) {
        for &(x, y) in far {
            prefetch(nodes, x as usize);
            prefetch(nodes, y as usize);
        }
        for &(x, y) in near {
            prefetch(nodes, step(nodes, x as usize));
            prefetch(nodes, step(nodes, y as usize));
        }
        // Whether a pair is apart is a coin flip, so those that may be are picked out with no branch.
        let (mut apart, mut len) = ([(0, 0); BURST], 0);
        for &(x, y) in now {
            let above = |x: u32| step(nodes, step(nodes, x as usize));
            apart[len % BURST] = (x, y);
            len += usize::from(above(x) != above(y));
        }
        for &(x, y) in &apart[..len] {
            if !try_union(nodes, x as usize, y as usize) {
                failed((x, y));
            }
        }
    }
}

/// `RUSTFLAGS='--cfg logstar_loom' cargo test -p logstar --lib loom`.
#[cfg(all(test, logstar_loom))]
mod loom_tests {
    use loom::sync::Arc;
    use loom::thread;

    use super::*;
    use crate::UnionFind;

    word!(loom::sync::atomic::AtomicU32, u32);

    type Pairs = &'static [(usize, usize)];

    /// Every interleaving of `threads` with up to two preemptions, after the unions `before`.
    fn race(before: Pairs, threads: &'static [Pairs]) {
        const LEN: usize = 8;
        let mut model = loom::model::Builder::new();
        model.preemption_bound = Some(2);
        model.check(move || {
            let nodes = Arc::new([(); LEN].map(|()| loom::sync::atomic::AtomicU32::new(0)));
            let run = |nodes: &[_], pairs: Pairs| -> Vec<_> {
                pairs.iter().filter(|&&(x, y)| !try_union(nodes, x, y)).collect()
            };
            assert!(run(&nodes[..], before).is_empty());
            let others: Vec<_> = threads[1..]
                .iter()
                .map(|&pairs| (nodes.clone(), pairs))
                .map(|(nodes, pairs)| thread::spawn(move || run(&nodes[..], pairs)))
                .collect();
            let mut failed = run(&nodes[..], threads[0]);
            others.into_iter().for_each(|other| failed.extend(other.join().unwrap()));
            assert!(failed.iter().all(|&&(x, y)| try_union(&nodes[..], x, y)));

            let mut expected = UnionFind::new(LEN);
            before
                .iter()
                .chain(threads.concat().iter())
                .for_each(|&(x, y)| _ = expected.union(x as u32, y as u32));
            let roots = (0..LEN).filter(|&x| nodes[x].get() < CHILD);
            assert_eq!(roots.count(), expected.set_count());
            for x in 0..LEN {
                let path = std::iter::successors(Some(x), |&x| {
                    Some(step(&nodes[..], x)).filter(|&up| up != x)
                });
                let path: Vec<_> = path.take(LEN).collect();
                let (root, rank) = (path[path.len() - 1], nodes[path[path.len() - 1]].get());
                assert!(expected.same_set(x as u32, root as u32));
                assert!(path.len() as u64 <= rank + 1 && 1 << rank <= expected.set_size(x as u32));
            }
        });
    }

    #[test]
    fn two_roots_are_never_linked_under_each_other() {
        race(&[], &[&[(0, 1)], &[(1, 0)]]);
        race(&[(0, 1), (2, 3)], &[&[(1, 3)], &[(2, 0), (4, 1)]]);
        race(&[], &[&[(0, 1)], &[(1, 2)], &[(2, 0)]]);
    }

    #[test]
    fn a_root_may_rise_or_be_linked_while_another_is_linked_under_it() {
        race(&[(0, 1), (2, 3)], &[&[(4, 0)], &[(2, 0)]]);
        race(&[(0, 1)], &[&[(2, 0)], &[(2, 3), (2, 0)]]);
    }

    #[test]
    fn halving_loses_no_union() {
        race(&[(0, 1), (2, 3), (4, 5), (6, 7), (0, 2), (4, 6)], &[&[(7, 3)], &[(3, 5)]]);
    }
}
