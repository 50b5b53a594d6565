//! A walk over a range, from both ends. It reads a batch of entries under read locks, lets go, and
//! finds its place again by key.

use std::borrow::Borrow;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds};

use super::lending;
use super::list::List;
use super::lock::Lock;
use super::node::{End, Node};
use crate::memory::prefetch_close;

/// Batches grow, so that a seek reads little and a scan seldom searches.
const BATCHES: [usize; 4] = [1, 12, 64, 256];
const LONGEST: usize = BATCHES.len() - 1;

/// It gives a `T` for each entry.
pub(super) struct Cursor<'a, K, V, Q: ?Sized, R, T> {
    pub(super) list: &'a List<K, V>,
    bounds: R,
    /// By [`End`].
    sides: [Side<K, T>; 2],
    have_met: bool,
    /// From the first of the longest batches: the map's insertions then, and its length less the
    /// entries since. Only an inconsistent order outruns those, and it might never stop.
    allowance: Option<(u64, i64)>,
    key: PhantomData<fn(&Q)>,
}

struct Side<K, T> {
    /// The outermost first.
    ready: VecDeque<T>,
    /// The innermost key that it has read.
    reached: Option<K>,
    /// An index of `BATCHES`.
    batch: usize,
}

/// For the start and the end of a range, if it has one: a key, and whether that comes before it.
type Limits<'a, Q> = [Option<(&'a Q, bool)>; 2];

struct Batch<T, F> {
    items: VecDeque<T>,
    len: usize,
    from: End,
    read: F,
}

impl<T, F> Batch<T, F> {
    /// Adds entries from this run down, and returns the key of the one that fills the batch.
    fn gather<K: Borrow<Q> + Clone, V, Q: Ord + ?Sized>(
        &mut self,
        node: &Node<K, V>,
        level: usize,
        limits: Limits<'_, Q>,
    ) -> Option<K>
    where
        F: FnMut(&K, &V) -> T,
    {
        let gap = |(limit, is_before): (&Q, bool)| match node
            .search(level, |key| key.borrow().cmp(limit))
        {
            Ok(index) => index + usize::from(is_before),
            Err(gap) => gap,
        };
        let start = limits[0].map_or(0, gap);
        let end = limits[1].map_or(node.entries.len(), gap).max(start);
        if level == 0 {
            return self.add(&node.entries[start..end]);
        }
        (0..=end - start).find_map(|step| {
            let (link, next) = match self.from {
                End::First => (start + step, start + step + 1),
                End::Last => (end - step, (end - step).wrapping_sub(1)),
            };
            prefetch_close(&node.below, next);
            let limits = [limits[0].filter(|_| link == start), limits[1].filter(|_| link == end)];
            let last = self.gather(&node.below[link].read(), level - 1, limits);
            let between = (step < end - start).then(|| link.min(next));
            last.or_else(|| self.add(&node.entries[between?..][..1]))
        })
    }

    #[inline]
    fn add<K: Clone, V>(&mut self, entries: &[(K, V)]) -> Option<K>
    where
        F: FnMut(&K, &V) -> T,
    {
        let (room, read) =
            (self.len - self.items.len(), |(key, value): &(K, V)| (self.read)(key, value));
        let last = match self.from {
            End::First => {
                self.items.extend(entries.iter().take(room).map(read));
                entries.get(room - 1)
            }
            End::Last => {
                self.items.extend(entries.iter().rev().take(room).map(read));
                entries.iter().nth_back(room - 1)
            }
        };
        last.map(|(key, _)| key.clone())
    }
}

impl<'a, K, V, Q: ?Sized, R, T> Cursor<'a, K, V, Q, R, T> {
    pub(super) fn new(list: &'a List<K, V>, bounds: R) -> Self {
        // Items that own nothing are likely to be cheap to make.
        let batch = usize::from(!std::mem::needs_drop::<T>());
        let sides = [(); 2].map(|()| Side { ready: VecDeque::new(), reached: None, batch });
        Self { list, bounds, sides, have_met: false, allowance: None, key: PhantomData }
    }
}

impl<K: Borrow<Q> + Clone, V, Q: Ord + ?Sized, R: RangeBounds<Q>, T> Cursor<'_, K, V, Q, R, T> {
    #[inline]
    pub(super) fn step(&mut self, from: End, read: impl FnMut(&K, &V) -> T) -> Option<T> {
        if self.sides[from as usize].ready.is_empty() && !self.have_met {
            self.fetch(from, read);
        }
        let ready = self.sides[from as usize].ready.pop_front();
        ready.or_else(|| self.sides[1 - from as usize].ready.pop_back())
    }

    /// Fills a side that is empty. If the user's code panics, it is as it was.
    #[inline(never)]
    fn fetch(&mut self, from: End, read: impl FnMut(&K, &V) -> T) {
        lending::check(self.list, lending::Access::Read);
        let (list, side) = (self.list, &mut self.sides[from as usize]);
        let (size, items) = (side.batch, std::mem::take(&mut side.ready));
        let mut batch = Batch { items, len: BATCHES[size], from, read };
        batch.items.reserve(batch.len);
        if size == LONGEST {
            self.allowance.get_or_insert_with(|| (list.insertions(), list.len() as i64));
        }

        let reached = |end: End| {
            self.sides[end as usize].reached.as_ref().map(|key| Bound::Excluded(key.borrow()))
        };
        let start = reached(End::First).unwrap_or_else(|| self.bounds.start_bound());
        let end = reached(End::Last).unwrap_or_else(|| self.bounds.end_bound());
        let limits = [(start, false), (end, true)].map(|(bound, is_end)| match bound {
            Bound::Included(limit) => Some((limit, is_end)),
            Bound::Excluded(limit) => Some((limit, !is_end)),
            Bound::Unbounded => None,
        });
        let reached = {
            let top = list.top.read();
            batch.gather(&top.node, top.level, limits)
        };

        self.have_met = reached.is_none();
        if let Some((then, left)) = &mut self.allowance {
            *left -= batch.items.len() as i64;
            self.have_met |= *left < 0 && left.unsigned_abs() > list.insertions() - *then;
        }
        self.sides[from as usize] =
            Side { ready: batch.items, reached, batch: LONGEST.min(size + 1) };
    }
}
