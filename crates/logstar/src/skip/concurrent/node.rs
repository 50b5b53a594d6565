//! A run of entries, as in a [`SkipMap`](crate::SkipMap), and what its only user may do to it and
//! to all below it. Nothing here takes a lock, and the user's code never runs while a node is half changed.

use std::cmp::Ordering;

use super::lock::{Link, Lock};
use crate::skip::node::release;
use crate::skip::search::{prefetch_all, search};

/// The highest level. Entries are not promoted further, so that the one lock which every call
/// takes covers all the runs that most calls would pass.
pub(super) const TOP: usize = 3;

/// The link taken on each level, by level, and on the last the index of an entry or a gap.
pub(super) type Path = [usize; TOP + 1];

pub(super) struct Node<K, V> {
    pub(super) entries: Vec<(K, V)>,
    /// One more than there are entries, or none on level 0.
    pub(super) below: Vec<Link<Self>>,
}

/// The top run. No run stores its level, so that it and its lock fit one cache line.
pub(super) struct Root<K, V> {
    pub(super) node: Node<K, V>,
    /// At least 1, so that writers to level 0 need not shut others out.
    pub(super) level: usize,
}

impl<K, V> Root<K, V> {
    pub(super) fn new() -> Self {
        let mut root = Self { node: Node::EMPTY, level: 0 };
        root.raise(1);
        root
    }

    /// Adds empty levels above the top, up to `level`.
    pub(super) fn raise(&mut self, level: usize) {
        while self.level < level {
            let old = std::mem::replace(&mut self.node, Node::EMPTY);
            self.node.below = vec![Link::new(old)];
            self.level += 1;
        }
    }

    /// Takes them off again.
    pub(super) fn lower(&mut self) {
        while self.level > 1 && self.node.entries.is_empty() {
            self.node = self.node.below.pop().expect("one link").into_inner();
            self.level -= 1;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Last,
}

impl End {
    /// The index at this end of so many items.
    #[inline]
    pub(super) fn of(self, len: usize) -> Option<usize> {
        len.checked_sub(1).map(|last| if self == Self::First { 0 } else { last })
    }
}

impl<K, V> Node<K, V> {
    const EMPTY: Self = Self { entries: Vec::new(), below: Vec::new() };

    #[inline]
    pub(super) fn search(
        &self,
        level: usize,
        compare: impl Fn(&K) -> Ordering,
    ) -> Result<usize, usize> {
        if level == 1 {
            // A lock keeps one call's cache misses from overlapping the next's.
            prefetch_all(&self.entries);
        }
        search(&self.entries, &self.below, level, compare)
    }

    /// The run that these links lead to, of which the last is taken first.
    #[inline]
    pub(super) fn descend(&mut self, links: &[usize]) -> &mut Self {
        links.iter().rfold(self, |node, &link| node.below[link].get_mut())
    }

    /// Fills in `path`, whose last place is for this run. Returns the level of the entry, if any.
    #[inline]
    pub(super) fn locate(
        &mut self,
        compare: impl Fn(&K) -> Ordering,
        path: &mut [usize],
    ) -> Option<usize> {
        let mut node = self;
        for (level, step) in path.iter_mut().enumerate().rev() {
            let found = node.search(level, &compare);
            *step = found.unwrap_or_else(|gap| gap);
            if found.is_ok() {
                return Some(level);
            }
            node = node.below.get_mut(*step)?.get_mut();
        }
        None
    }

    /// Puts an entry into the gap that `path` leads to, whose last place is for this run.
    #[inline]
    pub(super) fn insert(&mut self, path: &[usize], entry: (K, V)) {
        let (&index, lower) = path.split_last().expect("a gap");
        self.entries.insert(index, entry);
        if !lower.is_empty() {
            let after = self.below[index].get_mut().split(lower);
            self.below.insert(index + 1, Link::new(after));
        }
    }

    /// Cuts this run and those below it along such a path, and returns what is after the cut.
    fn split(&mut self, path: &[usize]) -> Self {
        let ((&at, lower), mut below) = (path.split_last().expect("a gap"), Vec::new());
        if !lower.is_empty() {
            below.reserve_exact(self.below.len() - at);
            below.push(Link::new(self.below[at].get_mut().split(lower)));
            below.extend(self.below.drain(at + 1..));
        }
        // With room to grow: moving a block may wait for the thread that allocated it.
        let mut entries = Vec::with_capacity((self.entries.len() - at) * 3 / 2 + 4);
        entries.extend(self.entries.drain(at..));
        self.release();
        Self { entries, below }
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) -> (K, V) {
        let entry = self.entries.remove(index);
        if !self.below.is_empty() {
            let after = self.below.remove(index + 1).into_inner();
            self.below[index].get_mut().join(after);
        }
        self.release();
        entry
    }

    /// Undoes a split.
    fn join(&mut self, after: Self) {
        self.entries.reserve_exact(after.entries.len());
        self.below.reserve_exact(after.below.len().saturating_sub(1));
        self.entries.extend(after.entries);
        let mut below = after.below.into_iter();
        if let Some((last, first)) = self.below.last_mut().zip(below.next()) {
            last.get_mut().join(first.into_inner());
            self.below.extend(below);
        }
    }

    #[inline]
    fn release(&mut self) {
        release(&mut self.entries);
        release(&mut self.below);
    }

    /// If there is an entry at this end, that entry if it `is_due`.
    #[inline]
    pub(super) fn pop(
        &mut self,
        end: End,
        is_due: &mut impl FnMut(&(K, V)) -> bool,
    ) -> Option<Option<(K, V)>> {
        let lower =
            end.of(self.below.len()).and_then(|link| self.below[link].get_mut().pop(end, is_due));
        lower.or_else(|| {
            let index = end.of(self.entries.len())?;
            Some(is_due(&self.entries[index]).then(|| self.remove(index)))
        })
    }

    /// Appends every entry, in order.
    pub(super) fn flatten(self, all: &mut Vec<(K, V)>) {
        let mut entries = self.entries.into_iter();
        for link in self.below {
            link.into_inner().flatten(all);
            all.extend(entries.next());
        }
        all.extend(entries);
    }
}

#[cfg(all(test, target_os = "linux", not(logstar_loom)))]
#[test]
fn a_run_and_its_lock_take_one_cache_line() {
    assert_eq!(size_of::<Link<Node<u64, String>>>(), 64);
}
