//! The locking. A call goes down once, and holds the lock of every run on its path until it is done.
//!
//! Those are read locks, but for the highest run that the call changes. That one's write lock waits
//! for every call below it, which all hold it for reading; so from there down no lock is needed,
//! and what is unlinked is free at once. The coins say beforehand which run an insertion changes. A
//! call that meets its key higher up gives up that one read lock and takes it for writing. The run
//! cannot move meanwhile, since the locks above it are still held.
//!
//! Locks are taken from the top down, one on each level, so these alone cannot deadlock.

use std::cmp::Ordering;

use crossbeam_utils::CachePadded;

use super::lock::atomic::Ordering::SeqCst;
use super::lock::atomic::{AtomicU64, AtomicUsize};
use super::lock::{Lock, Top};
use super::node::{End, Node, Path, Root, TOP};
use crate::memory::prefetch_to_write;

pub(super) struct List<K, V> {
    pub(super) top: Top<Root<K, V>>,
    /// They change only under the write lock of the change that they count.
    counts: CachePadded<Counts>,
}

struct Counts {
    len: AtomicUsize,
    insertions: AtomicU64,
}

/// Where a key is or belongs, in a part of the list that no other call can see.
pub(super) struct Slot<'a, K, V> {
    node: &'a mut Node<K, V>,
    counts: &'a Counts,
    path: Path,
    /// The levels of `node`, of the entry if there is one, and of a new one.
    top: usize,
    level: Option<usize>,
    height: usize,
}

impl<K, V> Slot<'_, K, V> {
    #[inline]
    pub(super) fn entry(&mut self) -> Option<&mut (K, V)> {
        let level = self.level?;
        Some(&mut self.node.descend(&self.path[level + 1..self.top + 1]).entries[self.path[level]])
    }

    /// There is no entry.
    #[inline]
    pub(super) fn insert(self, entry: (K, V)) {
        let (own, above) = self.path[..=self.top].split_at(self.height + 1);
        self.node.descend(above).insert(own, entry);
        self.counts.len.fetch_add(1, SeqCst);
        self.counts.insertions.fetch_add(1, SeqCst);
    }

    #[inline]
    pub(super) fn remove(self) -> Option<(K, V)> {
        let level = self.level?;
        self.counts.len.fetch_sub(1, SeqCst);
        Some(self.node.descend(&self.path[level + 1..self.top + 1]).remove(self.path[level]))
    }
}

impl<K, V> List<K, V> {
    pub(super) fn new() -> Self {
        let counts = Counts { len: AtomicUsize::new(0), insertions: AtomicU64::new(0) };
        Self { top: Top::new(Root::new()), counts: counts.into() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.counts.len.load(SeqCst)
    }

    /// How many entries there have ever been. Each is counted in `len` first.
    pub(super) fn insertions(&self) -> u64 {
        self.counts.insertions.load(SeqCst)
    }

    /// Shows `read` the entry that `compare` finds.
    #[inline]
    pub(super) fn find<R>(
        &self,
        compare: impl Fn(&K) -> Ordering,
        read: impl FnOnce(&(K, V)) -> R,
    ) -> Option<R> {
        fn find<K, V, R>(
            node: &Node<K, V>,
            level: usize,
            compare: impl Fn(&K) -> Ordering,
            read: impl FnOnce(&(K, V)) -> R,
        ) -> Option<R> {
            match node.search(level, &compare) {
                Ok(index) => Some(read(&node.entries[index])),
                Err(link) => find(&node.below.get(link)?.read(), level - 1, compare, read),
            }
        }
        let top = self.top.read();
        find(&top.node, top.level, compare, read)
    }

    /// Shows `read` the first entry after a gap, or the last before it. The gap follows each key that `is_before`.
    pub(super) fn beside<R>(
        &self,
        end: End,
        is_before: impl Fn(&K) -> bool,
        read: impl FnOnce(&(K, V)) -> R,
    ) -> Option<R> {
        /// `nearest` is the best of the runs above.
        fn beside<K, V, R>(
            node: &Node<K, V>,
            (end, is_before): (End, impl Fn(&K) -> bool),
            nearest: Option<&(K, V)>,
            read: impl FnOnce(&(K, V)) -> R,
        ) -> Option<R> {
            let gap = node.entries.partition_point(|(key, _)| is_before(key));
            let nearest =
                node.entries.get(gap.wrapping_sub(usize::from(end == End::Last))).or(nearest);
            match node.below.get(gap) {
                Some(link) => beside(&link.read(), (end, is_before), nearest, read),
                None => nearest.map(read),
            }
        }
        beside(&self.top.read().node, (end, is_before), None, read)
    }

    /// Gives `change` the slot of `key`, where a new entry would have this `height`. What it
    /// returns outlives the locks.
    #[inline]
    pub(super) fn change<Q, R>(
        &self,
        key: Q,
        compare: impl Fn(&K, &Q) -> Ordering,
        height: usize,
        change: impl FnOnce(Slot<'_, K, V>, Q) -> R,
    ) -> R {
        let call = Change { key, compare, height: height.min(TOP), change, counts: &self.counts };
        let lower = {
            let top = self.top.read();
            call.below(&top.node, top.level)
        };
        lower.unwrap_or_else(|call| {
            let top = &mut *self.top.write();
            top.raise(call.height);
            let result = call.within(&mut top.node, top.level);
            top.lower();
            result
        })
    }

    /// Removes the entry at one end, if that `is_due`.
    pub(super) fn pop(&self, end: End, mut is_due: impl FnMut(&(K, V)) -> bool) -> Option<(K, V)> {
        /// What `within` makes of the lowest run at that end which has an entry in or below it.
        fn below<K, V, R>(
            node: &Node<K, V>,
            level: usize,
            end: End,
            within: &mut impl FnMut(&mut Node<K, V>) -> Option<R>,
        ) -> Option<R> {
            let link = &node.below[end.of(node.below.len())?];
            let lower = (level > 1).then(|| below(&link.read(), level - 1, end, within)).flatten();
            lower.or_else(|| within(&mut link.write()))
        }
        if self.len() == 0 {
            return None;
        }
        let count = |_: &_| _ = self.counts.len.fetch_sub(1, SeqCst);
        let mut within =
            |node: &mut Node<K, V>| node.pop(end, &mut is_due).map(|entry| entry.inspect(count));
        let lower = {
            let top = self.top.read();
            below(&top.node, top.level, end, &mut within)
        };
        lower.or_else(|| {
            let mut top = self.top.write();
            let entry = within(&mut top.node);
            top.lower();
            entry
        })?
    }

    /// Moves every entry out.
    pub(super) fn take(&self) -> Root<K, V> {
        let (empty, mut top) = (Root::new(), self.top.write());
        self.counts.len.store(0, SeqCst);
        std::mem::replace(&mut top, empty)
    }
}

/// The arguments of [`List::change`].
struct Change<'a, Q, C, F> {
    key: Q,
    compare: C,
    height: usize,
    change: F,
    counts: &'a Counts,
}

impl<Q, C, F> Change<'_, Q, C, F> {
    /// Makes the change below this run, unless it needs the run itself.
    fn below<K, V, R>(self, node: &Node<K, V>, level: usize) -> Result<R, Self>
    where
        C: Fn(&K, &Q) -> Ordering,
        F: FnOnce(Slot<'_, K, V>, Q) -> R,
    {
        if level <= self.height {
            return Err(self);
        }
        let Err(link) = node.search(level, |stored| (self.compare)(stored, &self.key)) else {
            return Err(self);
        };
        let link = &node.below[link];
        let lower =
            if level - 1 > self.height { self.below(&link.read(), level - 1) } else { Err(self) };
        Ok(lower.unwrap_or_else(|call| call.within(&mut link.write(), level - 1)))
    }

    #[inline]
    fn within<K, V, R>(self, node: &mut Node<K, V>, top: usize) -> R
    where
        C: Fn(&K, &Q) -> Ordering,
        F: FnOnce(Slot<'_, K, V>, Q) -> R,
    {
        let (Self { key, compare, height, change, counts }, mut path) = (self, [0; TOP + 1]);
        prefetch_to_write(counts);
        let level = node.locate(|stored| compare(stored, &key), &mut path[..=top]);
        change(Slot { node, counts, path, top, level, height }, key)
    }
}
