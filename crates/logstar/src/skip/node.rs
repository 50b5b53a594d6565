//! A run of the entries of one height that lie between two taller ones.
//!
//! A search in a skip list moves along a level only until it meets a taller key,
//! which it has already compared. So each level is cut at the taller keys, each piece
//! is one array, and an entry is stored once, on its top level. Between any two
//! neighbours, and at both ends, a link leads to the run below, which may be empty.
//!
//! ```text
//! level 2                    [ 40 ]
//! level 1      [ 12    25 ]          [ 71 ]
//! level 0   [3 7]  [ ]  [28 31]   [44 52]  [90]
//! ```
//!
//! Nothing here that changes a node calls the user's code, so no panic can leave
//! a count wrong. Recursion goes one call deep for each level.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::coins::LEVELS;
use super::search::search;

/// The link taken on each level, by level. On the last level that a path reaches,
/// it is the index of an entry or of the gap before one.
pub(super) type Path = [usize; LEVELS];

/// It is stored in the node above, so a link's count is read without following it.
#[derive(Clone)]
pub(super) struct Node<K, V> {
    pub(super) entries: Vec<(K, V)>,
    /// One more than there are entries, or none on level 0.
    pub(super) below: Vec<Self>,
    /// The entries here and below: as many as this link skips.
    pub(super) count: usize,
}

/// Where in a node a position is.
pub(super) enum Found {
    Entry(usize),
    Below { link: usize, position: usize },
}

impl<K, V> Node<K, V> {
    pub(super) const EMPTY: Self = Self { entries: Vec::new(), below: Vec::new(), count: 0 };

    pub(super) fn new(entries: Vec<(K, V)>, below: Vec<Self>) -> Self {
        Self { count: entries.len() + total(&below), entries, below }
    }

    /// `len` is that of the list. A short one is in cache, as the upper levels of any are.
    #[inline]
    pub(super) fn search(
        &self,
        len: usize,
        compare: impl Fn(&K) -> Ordering,
    ) -> Result<usize, usize> {
        let level = self.below.first().map_or(0, |node| if node.below.is_empty() { 1 } else { 2 });
        search(&self.entries, &self.below, if len < 1 << 14 { 2 } else { level }, compare)
    }

    /// How many entries here and below come before those under `link`.
    #[inline]
    pub(super) fn count_before(&self, link: usize) -> usize {
        match self.below.split_at_checked(link) {
            Some((left, right)) if left.len() <= right.len() => link + total(left),
            Some((_, right)) => self.count - total(right) - (self.entries.len() - link),
            None => link,
        }
    }

    /// Counts from the nearer end. `position` is below `self.count`.
    #[inline]
    pub(super) fn find(&self, mut position: usize) -> Found {
        if self.below.is_empty() {
            return Found::Entry(position);
        }
        let mut link;
        if position < self.count / 2 {
            link = 0;
            while position > self.below[link].count {
                position -= self.below[link].count + 1;
                link += 1;
            }
        } else {
            link = self.entries.len();
            let mut start = self.count - self.below[link].count;
            while position < start {
                link -= 1;
                start -= self.below[link].count + 1;
            }
            position -= start;
        }
        if position == self.below[link].count {
            Found::Entry(link)
        } else {
            Found::Below { link, position }
        }
    }

    /// Cuts this node, which is on `level`, and those below it along `path`.
    /// Returns what is after the cut.
    pub(super) fn split(&mut self, level: usize, path: &Path) -> Self {
        let at = path[level];
        let mut below = Vec::new();
        if level > 0 {
            below.reserve_exact(self.below.len() - at);
            below.push(self.below[at].split(level - 1, path));
            below.extend(self.below.drain(at + 1..));
        }
        let after = Self::new(self.entries.drain(at..).collect(), below);
        self.count -= after.count;
        self.release();
        after
    }

    /// Undoes a split: `after` is on the same level, and its keys are greater.
    pub(super) fn join(&mut self, after: Self) {
        self.count += after.count;
        self.entries.reserve_exact(after.entries.len());
        self.below.reserve_exact(after.below.len().saturating_sub(1));
        self.entries.extend(after.entries);
        let mut below = after.below.into_iter();
        if let Some((last, first)) = self.below.last_mut().zip(below.next()) {
            last.join(first);
            self.below.extend(below);
        }
    }

    #[inline]
    pub(super) fn release(&mut self) {
        release(&mut self.entries);
        release(&mut self.below);
    }
}

/// Keeps memory in proportion to the items.
#[inline]
pub(super) fn release<T>(items: &mut Vec<T>) {
    if items.capacity() > 2 * items.len() + 4 {
        items.shrink_to(items.len() + items.len() / 4);
    }
}

#[inline]
fn total<K, V>(links: &[Node<K, V>]) -> usize {
    links.iter().map(|link| link.count).sum()
}
