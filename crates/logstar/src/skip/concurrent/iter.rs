//! The iterators of a [`ConcurrentSkipMap`]. A range clones a batch of entries under read locks,
//! lets go, and finds its place again by key.

use std::borrow::Borrow;
use std::collections::VecDeque;
use std::fmt::{self, Debug};
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds, RangeFull};

use super::ConcurrentSkipMap;
use super::lock::Lock;
use super::node::{End, Node};
use crate::memory::prefetch_close;

/// Batches grow, so that a seek clones little and a scan seldom searches.
const BATCHES: [usize; 4] = [1, 12, 64, 256];

/// From [`ConcurrentSkipMap::range`], whose type says what it sees while others write.
///
/// ```
/// let map = logstar::ConcurrentSkipMap::from([(1, 'a'), (2, 'b'), (3, 'c')]);
/// for (key, _) in map.range(2..) {
///     map.remove(&key);
/// }
/// assert_eq!(map.last_key_value(), Some((1, 'a')));
/// ```
#[must_use]
pub struct Range<'a, K, V, Q: ?Sized, R> {
    map: &'a ConcurrentSkipMap<K, V>,
    bounds: R,
    /// By [`End`].
    sides: [Side<K, V>; 2],
    /// Entries cloned so far, or none once the two sides have met.
    fetched: Option<u64>,
    key: PhantomData<fn(&Q)>,
}

/// From [`ConcurrentSkipMap::iter`].
pub type Iter<'a, K, V> = Range<'a, K, V, K, RangeFull>;

struct Side<K, V> {
    /// The outermost first.
    ready: VecDeque<(K, V)>,
    /// The innermost key that it has fetched.
    reached: Option<K>,
    batches: usize,
}

/// For the start and the end of a range, if it has one: a key, and whether that comes before it.
type Limits<'a, Q> = [Option<(&'a Q, bool)>; 2];

/// Clones entries within `limits`, from one end, until `batch` has `len`.
fn gather<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized>(
    node: &Node<K, V>,
    limits: Limits<'_, Q>,
    from: End,
    batch: &mut VecDeque<(K, V)>,
    len: usize,
) {
    let gap = |(limit, is_before): (&Q, bool)| match node.search(|key| key.borrow().cmp(limit)) {
        Ok(index) => index + usize::from(is_before),
        Err(gap) => gap,
    };
    let start = limits[0].map_or(0, gap);
    let end = limits[1].map_or(node.entries.len(), gap).max(start);
    if node.level == 0 {
        let (entries, count) = (&node.entries[start..end], len - batch.len());
        return match from {
            End::First => batch.extend(entries.iter().take(count).cloned()),
            End::Last => batch.extend(entries.iter().rev().take(count).cloned()),
        };
    }
    for step in 0..=end - start {
        let (link, next) = match from {
            End::First => (start + step, start + step + 1),
            End::Last => (end - step, (end - step).wrapping_sub(1)),
        };
        prefetch_close(&node.below, next);
        let limits = [limits[0].filter(|_| link == start), limits[1].filter(|_| link == end)];
        gather(&node.below[link].read(), limits, from, batch, len);
        if step < end - start && batch.len() < len {
            batch.push_back(node.entries[link.min(next)].clone());
        }
        if batch.len() == len {
            return;
        }
    }
}

impl<'a, K, V, Q: ?Sized, R> Range<'a, K, V, Q, R> {
    pub(super) fn new(map: &'a ConcurrentSkipMap<K, V>, bounds: R) -> Self {
        // Entries that own nothing are likely to be cheap to clone.
        let batches = usize::from(!std::mem::needs_drop::<(K, V)>());
        let sides = [(); 2].map(|()| Side { ready: VecDeque::new(), reached: None, batches });
        Self { map, bounds, sides, fetched: Some(0), key: PhantomData }
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> Range<'_, K, V, Q, R> {
    #[inline]
    fn step(&mut self, from: End) -> Option<(K, V)> {
        self.sides[from as usize].ready.pop_front().or_else(|| {
            self.fetch(from);
            let ready = self.sides[from as usize].ready.pop_front();
            ready.or_else(|| self.sides[1 - from as usize].ready.pop_back())
        })
    }

    /// Fills a side that is empty. If a clone or a comparison panics, it is as it was.
    #[inline(never)]
    fn fetch(&mut self, from: End) {
        let Some(fetched) = self.fetched else { return };
        let side = &mut self.sides[from as usize];
        let (mut batch, len) = (std::mem::take(&mut side.ready), BATCHES[side.batches]);
        batch.reserve(len);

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
        gather(&self.map.list().top.read(), limits, from, &mut batch, len);

        // Only an inconsistent order gives more keys than there have ever been, and it might never stop.
        let fetched = fetched + batch.len() as u64;
        let goes_on =
            batch.len() == len && (len < BATCHES[3] || fetched <= self.map.list.insertions());
        let reached = batch.back().filter(|_| goes_on).map(|(key, _)| key.clone());
        let batches = (self.sides[from as usize].batches + 1).min(BATCHES.len() - 1);
        self.fetched = goes_on.then_some(fetched);
        self.sides[from as usize] = Side { ready: batch, reached, batches };
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> Iterator
    for Range<'_, K, V, Q, R>
{
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.step(End::First)
    }

    fn last(mut self) -> Option<(K, V)> {
        self.next_back()
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> DoubleEndedIterator
    for Range<'_, K, V, Q, R>
{
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.step(End::Last)
    }
}

impl<K: Borrow<Q> + Clone, V: Clone, Q: Ord + ?Sized, R: RangeBounds<Q>> FusedIterator
    for Range<'_, K, V, Q, R>
{
}

impl<K, V, Q: ?Sized, R> Debug for Range<'_, K, V, Q, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Range").finish_non_exhaustive()
    }
}

impl<'a, K: Ord + Clone, V: Clone> IntoIterator for &'a ConcurrentSkipMap<K, V> {
    type Item = (K, V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

/// The entries of a [`ConcurrentSkipMap`] that is given up, in order. Making it takes O(n).
///
/// ```
/// let map = logstar::ConcurrentSkipMap::from([(2, 'b'), (1, 'a')]);
/// assert!(map.into_iter().eq([(1, 'a'), (2, 'b')]));
/// ```
#[derive(Clone, Debug)]
pub struct IntoIter<K, V>(std::vec::IntoIter<(K, V)>);

impl<K, V> IntoIterator for ConcurrentSkipMap<K, V> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> IntoIter<K, V> {
        let mut all = Vec::with_capacity(self.len());
        self.list.top.into_inner().flatten(&mut all);
        IntoIter(all.into_iter())
    }
}

impl<K, V> Iterator for IntoIter<K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K, V> DoubleEndedIterator for IntoIter<K, V> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.0.next_back()
    }
}

impl<K, V> ExactSizeIterator for IntoIter<K, V> {}

impl<K, V> FusedIterator for IntoIter<K, V> {}
