//! [`ParallelUnionFind`]: the front of the [`ranked`] forest, in 4 bytes an element.

use std::fmt;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Mutex, PoisonError};

use super::ranked::{self, CHILD, Word};
use super::{UnionFind, check_len};
use crate::error::or_panic;
use crate::memory::{PageVec, Window, Zero, prefetch, windows};
use crate::{CapacityError, parallel};

/// Disjoint sets of the numbers `0..len`, which any number of threads unite at once, and which
/// are read only afterwards. It can grow in between.
///
/// For any pairs and any timing, a union takes O(lg n) time at worst, and no thread waits for
/// another's union. On one thread it takes O(α(n)) amortized. To ask about sets while others
/// unite them, use [`ConcurrentUnionFind`](super::ConcurrentUnionFind).
///
/// ```
/// use logstar::union_find::ParallelUnionFind;
///
/// let sets = ParallelUnionFind::new(4);
/// std::thread::scope(|scope| {
///     scope.spawn(|| sets.union_all(&[(0, 1)]));
///     scope.spawn(|| sets.union_all(&[(1, 3)]));
/// });
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 0]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Default)]
pub struct ParallelUnionFind {
    nodes: Width,
    /// Pairs that met another thread's change. They are united once there are no other threads.
    set_aside: Mutex<Vec<(u32, u32)>>,
}

enum Width {
    Narrow(PageVec<AtomicU32>),
    Wide(PageVec<AtomicU64>),
}

/// The most elements with narrow words. Unit tests cross it early.
const NARROW_LEN: usize = if cfg!(test) { 1 << 12 } else { (u32::MAX as u64 - CHILD) as usize };

macro_rules! either {
    ($width:expr, $nodes:ident => $body:expr) => {
        match $width {
            Width::Narrow($nodes) => $body,
            Width::Wide($nodes) => $body,
        }
    };
}

impl ParallelUnionFind {
    /// `len` elements, each in a set of its own. O(`len`).
    ///
    /// # Panics
    ///
    /// Where [`try_grow`](Self::try_grow) fails.
    pub fn new(len: usize) -> Self {
        let mut sets = Self::default();
        crate::error::or_panic(sets.try_grow(len));
        sets
    }

    /// The number of elements. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        either!(&self.nodes, nodes => nodes.len())
    }

    /// Whether there are no elements. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds lone elements until there are at least `len`. Amortized O(1) each.
    ///
    /// # Errors
    ///
    /// If `len` is above [`UnionFind::MAX_LEN`] or memory runs out.
    #[inline]
    pub fn try_grow(&mut self, len: usize) -> Result<(), CapacityError> {
        check_len(len)?;
        self.catch_up();
        if let Width::Narrow(nodes) = &self.nodes
            && len > NARROW_LEN
        {
            self.nodes = Width::Wide(copied(nodes)?);
        }
        either!(&mut self.nodes, nodes => grow(nodes, len))
    }

    /// Unites the sets of each pair, within the bounds above.
    ///
    /// # Panics
    ///
    /// If an element is not below [`len`](Self::len). Some pairs may have been united by then.
    pub fn union_all(&self, pairs: &[(u32, u32)]) {
        let mut failed = Vec::new();
        either!(&self.nodes, nodes => ranked::try_union_each(nodes, pairs, |pair| failed.push(pair)));
        if !failed.is_empty() {
            self.set_aside.lock().unwrap_or_else(PoisonError::into_inner).extend(failed);
        }
    }

    #[inline]
    pub(crate) fn union(&mut self, a: u32, b: u32) {
        let is_done =
            either!(&self.nodes, nodes => ranked::try_union(nodes, a as usize, b as usize));
        debug_assert!(is_done, "there is no other thread");
    }

    #[inline]
    fn catch_up(&mut self) {
        while let Some((a, b)) =
            self.set_aside.get_mut().unwrap_or_else(PoisonError::into_inner).pop()
        {
            self.union(a, b);
        }
    }

    /// The sets, to label or list. O(n α(n)).
    ///
    /// # Panics
    ///
    /// If memory runs out.
    pub fn into_union_find(self) -> UnionFind {
        UnionFind::from_parents(or_panic(self.into_roots()).iter().copied())
    }

    /// An element that it does not have yet is its own.
    pub(crate) fn root(&mut self, element: u32) -> u32 {
        self.catch_up();
        self.path(element as usize).last().map_or(element, |root| root as u32)
    }

    /// From an element up to its root.
    fn path(&self, element: usize) -> impl Iterator<Item = usize> {
        let parent =
            |x: usize| either!(&self.nodes, nodes => nodes.get(x)?.get()).checked_sub(CHILD);
        std::iter::successors(Some(element), move |&x| Some(parent(x)? as usize))
    }

    #[cfg(feature = "bounds")]
    pub(crate) fn depth(&self, element: usize) -> usize {
        self.path(element).count() - 1
    }

    /// For each element, one member of its set, the same for them all.
    pub(crate) fn into_roots(mut self) -> Result<PageVec<u32>, CapacityError> {
        self.catch_up();
        either!(&self.nodes, nodes => roots(nodes))
    }
}

/// Writes the new nodes, since a page that is read first would be faulted in twice.
#[inline]
fn grow<W: Word + Zero>(nodes: &mut PageVec<W>, len: usize) -> Result<(), CapacityError> {
    let old = nodes.len();
    nodes.grow_zeroed(len)?;
    nodes[old..].iter().rev().step_by(512).for_each(|node| node.set(0));
    Ok(())
}

fn copied<W: Word + Zero>(nodes: &[impl Word]) -> Result<PageVec<W>, CapacityError> {
    let copy = PageVec::<W>::zeroed(nodes.len())?;
    copy.iter().zip(nodes).for_each(|(to, from)| to.set(from.get()));
    Ok(copy)
}

fn roots<W: Word + Sync>(nodes: &[W]) -> Result<PageVec<u32>, CapacityError> {
    const BLOCK: usize = 1 << 19;
    let mut roots = PageVec::<u32>::zeroed(nodes.len())?;
    parallel::each(
        roots.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)).collect(),
        |(roots, start)| {
            let (own, mut roots) = (&nodes[start..][..roots.len()], roots.iter_mut().zip(start..));
            for Window { near, now, .. } in windows(own) {
                near.iter()
                    .for_each(|node| prefetch(nodes, node.get().saturating_sub(CHILD) as usize));
                for (root, x) in roots.by_ref().take(now.len()) {
                    *root = ranked::compress(nodes, x) as u32;
                }
            }
        },
    );
    Ok(roots)
}

impl Default for Width {
    fn default() -> Self {
        Self::Narrow(PageVec::new())
    }
}

impl fmt::Debug for ParallelUnionFind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParallelUnionFind").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl ParallelUnionFind {
    /// No thread may be uniting meanwhile, which is why this is not `Clone`.
    pub(crate) fn copy(&self) -> Self {
        let nodes = match &self.nodes {
            Width::Narrow(nodes) => Width::Narrow(or_panic(copied(nodes))),
            Width::Wide(nodes) => Width::Wide(or_panic(copied(nodes))),
        };
        let set_aside = self.set_aside.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Self { nodes, set_aside: set_aside.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_wide_just_if_it_must_be() {
        for (len, is_wide) in [(0, false), (NARROW_LEN, false), (NARROW_LEN + 9, true)] {
            let mut sets = ParallelUnionFind::default();
            sets.try_grow(len).unwrap();
            assert_eq!(
                (sets.len(), sets.is_empty(), matches!(sets.nodes, Width::Wide(_))),
                (len, len == 0, is_wide)
            );
        }
    }

    #[test]
    fn a_rank_rises_just_when_equal_ranks_are_linked() {
        let nodes = [0; 5].map(AtomicU32::new);
        assert!(
            [(0, 1), (2, 3), (0, 2), (4, 0)].iter().all(|&(x, y)| ranked::try_union(&nodes, x, y))
        );
        assert_eq!([0, 4].map(|x| nodes[x].get()), [2, CHILD]);
    }

    #[test]
    fn labelling_walks_no_path_twice() {
        let path = Vec::from_iter(
            (1..9).map(|parent| CHILD as u32 + parent).chain([8]).map(AtomicU32::new),
        );
        assert_eq!(ranked::compress(&path, 0), 8);
        assert!(path[..8].iter().all(|node| node.get() == CHILD + 8));
    }

    #[test]
    fn sets_survive_widening() {
        let mut sets = ParallelUnionFind::default();
        sets.try_grow(NARROW_LEN).unwrap();
        sets.union_all(&(3..NARROW_LEN as u32).map(|x| (x - 3, x)).collect::<Vec<_>>());
        sets.try_grow(NARROW_LEN + 1).unwrap();
        assert!(matches!(sets.nodes, Width::Wide(_)));
        sets.union_all(&[(NARROW_LEN as u32, 2)]);
        let expected = (0..NARROW_LEN as u32).map(|x| x % 3).chain([2]);
        assert!(sets.into_union_find().labels().into_iter().eq(expected));
    }

    #[test]
    fn a_pair_that_meets_a_held_root_is_united_later() {
        let mut sets = ParallelUnionFind::default();
        sets.try_grow(2).unwrap();
        let hold =
            |sets: &ParallelUnionFind, word| either!(&sets.nodes, nodes => nodes[0].set(word));
        hold(&sets, 32);
        sets.union_all(&[(0, 1)]);
        assert_eq!(*sets.set_aside.lock().unwrap(), [(0, 1)]);
        hold(&sets, 0);
        assert_eq!(sets.into_union_find().set_count(), 1);
    }
}
