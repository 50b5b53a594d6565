//! A run of entries, as in a [`SkipMap`](crate::SkipMap), and what its only user may do to it and
//! to all below it. Nothing here takes a lock, and nothing that changes a node calls the user's code.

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
    pub(super) level: u8,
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
    /// An empty list, whose top is on level 1: writers to level 0 need not shut others out.
    pub(super) fn empty_top() -> Self {
        let mut top = Self::EMPTY;
        top.raise(1);
        top
    }

    const EMPTY: Self = Self { entries: Vec::new(), below: Vec::new(), level: 0 };

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.level.into()
    }

    #[inline]
    pub(super) fn search(&self, compare: impl Fn(&K) -> Ordering) -> Result<usize, usize> {
        if self.level == 1 {
            // A lock keeps one call's cache misses from overlapping the next's.
            prefetch_all(&self.entries);
        }
        search(&self.entries, &self.below, self.level(), compare)
    }

    /// The run on `level` that `path` leads to.
    #[inline]
    pub(super) fn descend(&mut self, path: &Path, level: usize) -> &mut Self {
        (level + 1..=self.level()).rev().fold(self, |node, level| node.below[path[level]].get_mut())
    }

    /// Fills in `path` from here down, and returns the level of the entry, if there is one.
    #[inline]
    pub(super) fn locate(
        &mut self,
        compare: impl Fn(&K) -> Ordering,
        path: &mut Path,
    ) -> Option<usize> {
        let mut node = self;
        loop {
            let found = node.search(&compare);
            let (Ok(index) | Err(index)) = found;
            path[node.level()] = index;
            if found.is_ok() {
                return Some(node.level());
            }
            node = node.below.get_mut(index)?.get_mut();
        }
    }

    /// Puts an entry into the gap that `path` leads to, here or lower.
    #[inline]
    pub(super) fn insert(&mut self, path: &Path, level: usize, entry: (K, V)) {
        let (node, index) = (self.descend(path, level), path[level]);
        node.entries.insert(index, entry);
        if level > 0 {
            let after = node.below[index].get_mut().split(path);
            node.below.insert(index + 1, Link::new(after));
        }
    }

    /// Cuts this run and those below it along `path`, and returns what is after the cut.
    fn split(&mut self, path: &Path) -> Self {
        let (at, mut below) = (path[self.level()], Vec::new());
        if self.level > 0 {
            below.reserve_exact(self.below.len() - at);
            below.push(Link::new(self.below[at].get_mut().split(path)));
            below.extend(self.below.drain(at + 1..));
        }
        let after = Self { entries: self.entries.drain(at..).collect(), below, level: self.level };
        self.release();
        after
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) -> (K, V) {
        let entry = self.entries.remove(index);
        if self.level > 0 {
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

    #[inline]
    pub(super) fn pop(&mut self, end: End) -> Option<(K, V)> {
        let lower = end.of(self.below.len()).and_then(|link| self.below[link].get_mut().pop(end));
        lower.or_else(|| Some(self.remove(end.of(self.entries.len())?)))
    }

    /// Adds empty levels above the top, up to `level`.
    pub(super) fn raise(&mut self, level: usize) {
        while self.level() < level {
            let old = std::mem::replace(self, Self::EMPTY);
            *self = Self { entries: Vec::new(), level: old.level + 1, below: vec![Link::new(old)] };
        }
    }

    /// Takes them off again, down to level 1.
    pub(super) fn lower(&mut self) {
        while self.level > 1 && self.entries.is_empty() {
            *self = self.below.pop().expect("one link").into_inner();
        }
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
