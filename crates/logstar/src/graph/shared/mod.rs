//! [`SharedValues`]: from who holds which value, to links between the holders.
//!
//! Most values are held once, so one table of them all would cost a cache miss each, for nothing.
//! They go to a [`Log`] instead, and meet later, in a [`Tally`] that stays in cache.

mod log;
mod tally;

use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use self::log::{Log, PARTS};
use self::tally::Tally;
use super::tags::TagKey;
use crate::error::try_push;
use crate::{CapacityError, parallel, random};

/// A log of fewer bytes keeps its repeats.
const SMALL: usize = if cfg!(test) { 1 << 10 } else { 1 << 24 };
/// So many parts make a task, and a sample.
const GROUP: usize = if cfg!(test) { 4 } else { 16 };

/// Links the records that hold one value. A value is any bytes, and a record is a number.
///
/// It is exact. A value that k records hold makes k - 1 links, and not k². It takes the bytes of
/// each value and 5 more. Repeats are taken out once a sample shows that they have doubled that, so
/// memory follows the distinct values, and with a limit their holders within it.
///
/// ```
/// use logstar::graph::SharedValues;
/// use logstar::union_find::ParallelUnionFind;
///
/// let sets = ParallelUnionFind::new(4);
/// let emails = [("a@x", 0), ("none", 0), ("a@x", 1), ("none", 2), ("none", 3)];
/// let batch = emails.iter().map(|&(email, record)| (email.as_bytes(), record));
///
/// let mut values = SharedValues::new().max_shared(2);
/// values.add([batch], |links| sets.union_all(links))?;
/// assert_eq!(values.finish(1, |links| sets.union_all(links))?, [(b"none".to_vec(), 3)]);
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 2]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone)]
pub struct SharedValues {
    log: Log,
    /// For the tallies. It is independent of the log's.
    hasher: TagKey,
    limit: Option<usize>,
    /// The size of the log at which it is next sampled.
    next_look: usize,
}

impl SharedValues {
    /// No values yet, and random keys. O(1).
    pub fn new() -> Self {
        Self::with_hashers([(); 2].map(|()| TagKey::new()))
    }

    /// Likewise, with keys that come from `seed`. Only the order in which links are given depends on it. O(1).
    pub fn with_seed(seed: u64) -> Self {
        let generator = &mut random::seeded(seed);
        Self::with_hashers([(); 2].map(|()| TagKey::from_stream(generator)))
    }

    fn with_hashers([first, hasher]: [TagKey; 2]) -> Self {
        Self { log: Log::new(first), hasher, limit: None, next_look: SMALL }
    }

    /// A value that more than `records` different records hold links nothing. O(1).
    ///
    /// # Panics
    ///
    /// If a batch has been added.
    #[must_use]
    pub fn max_shared(self, records: usize) -> Self {
        assert!(self.log.is_empty(), "the limit comes before the values");
        Self { limit: Some(records), ..self }
    }

    /// Takes batches of a value and a record that holds it, and may give `link` some links.
    /// Expected amortized O(length) a pair, or with a limit O(length × lg n) for n pairs.
    ///
    /// With the `rayon` feature the batches are spread over the current thread pool. Each costs 8 KiB,
    /// and 24 during the call, so it should hold some ten thousand pairs.
    ///
    /// # Errors
    ///
    /// If memory runs out. Links may then be given twice, and the batches may have been taken.
    ///
    /// # Panics
    ///
    /// It may, if a batch and its clone differ.
    pub fn add<'a, I>(
        &mut self,
        batches: impl IntoIterator<Item = I>,
        link: impl Fn(&[(u32, u32)]) + Sync,
    ) -> Result<(), CapacityError>
    where
        I: Iterator<Item = (&'a [u8], u32)> + Clone + Send,
    {
        self.log.extend(batches.into_iter().collect())?;
        if self.log.size() >= self.next_look {
            let sample = self.without_repeats(0..GROUP, |_| {})?;
            if 2 * (PARTS / GROUP) * sample.iter().map(Vec::len).sum::<usize>() <= self.log.size() {
                let runs = each_group(|parts| self.without_repeats(parts, &link))?;
                self.log.replace(&Vec::from_iter(runs.into_iter().flatten()))?;
            }
            self.next_look = SMALL.max(2 * self.log.size());
        }
        Ok(())
    }

    /// A run for each part, with one entry for each value.
    fn without_repeats(
        &self,
        parts: Range<usize>,
        link: impl Fn(&[(u32, u32)]),
    ) -> Result<Vec<Vec<u8>>, CapacityError> {
        let (mut tally, mut records) = (Tally::new(&self.hasher, self.limit, true), Vec::new());
        let run = |part| {
            tally.read(&self.log, part)?;
            link(&tally.links);
            let mut run = Vec::new();
            for found in tally.iter() {
                let (entry, start) = (found.sum_up(&mut records), run.len());
                run.try_reserve(entry.size()).map_err(|_| CapacityError::OutOfMemory)?;
                run.resize(start + entry.size(), 0);
                entry.write(&mut run[start..]);
            }
            Ok(run)
        };
        parts.map(run).collect()
    }

    /// Gives `link` the rest of the links, within the bound of [`add`](Self::add) and O(top lg top)
    /// comparisons of values. Returns up to
    /// `top` values with two holders or more and how many each has: most first, and then by their bytes.
    ///
    /// Within a limit, those numbers are exact. Otherwise a record that comes back to a value after
    /// another has held it counts again, and so makes another link.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn finish(
        self,
        top: usize,
        link: impl Fn(&[(u32, u32)]) + Sync,
    ) -> Result<Vec<(Vec<u8>, usize)>, CapacityError> {
        self.finish_with(top, link, |_, _| {})
    }

    /// Like [`finish`](Self::finish), and shows `see` every value with two holders or more, with that
    /// number. It is called once for each, in no order and on any thread.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn finish_with(
        self,
        top: usize,
        link: impl Fn(&[(u32, u32)]) + Sync,
        see: impl Fn(&[u8], usize) + Sync,
    ) -> Result<Vec<(Vec<u8>, usize)>, CapacityError> {
        let best = Mutex::new(Best::new(top));
        let best_now = || best.lock().unwrap_or_else(PoisonError::into_inner);
        each_group(|parts| {
            let mut tally = Tally::new(&self.hasher, self.limit, false);
            let (mut links, mut better) = (Vec::new(), Vec::new());
            for part in parts {
                tally.read(&self.log, part)?;
                links.clear();
                let worst = best_now().worst;
                for found in tally.iter().filter(|found| found.count() > 1) {
                    found.links().try_for_each(|link| try_push(&mut links, link))?;
                    see(found.bytes(), found.count());
                    let rank = (Reverse(found.count()), found.bytes());
                    if rank < worst {
                        try_push(&mut better, rank)?;
                    }
                }
                best_now().take(&mut better)?;
                link(if self.limit.is_some() { &links } else { &tally.links });
            }
            Ok(())
        })?;
        let mut ranks = std::mem::take(&mut best_now().ranks);
        ranks.sort_unstable();
        Ok(ranks.into_iter().take(top).map(|(count, value)| (value.to_vec(), count.0)).collect())
    }
}

/// A value's count and its bytes. The least is the most shared.
type Rank<'a> = (Reverse<usize>, &'a [u8]);

/// The `top` least ranks so far, among up to twice as many. All threads share one, so that after
/// the first parts hardly any value gets in, or has its bytes compared.
struct Best<'a> {
    top: usize,
    ranks: Vec<Rank<'a>>,
    /// Only a rank below this is wanted.
    worst: Rank<'a>,
}

impl<'a> Best<'a> {
    fn new(top: usize) -> Self {
        Self { top, ranks: Vec::new(), worst: (Reverse(1), &[]) }
    }

    /// Empties `ranks`. Amortized O(1) comparisons each.
    fn take(&mut self, ranks: &mut Vec<Rank<'a>>) -> Result<(), CapacityError> {
        ranks.drain(..).try_for_each(|rank| try_push(&mut self.ranks, rank))?;
        if self.ranks.len() > self.top.saturating_mul(2) {
            self.worst = *self.ranks.select_nth_unstable(self.top).1;
            self.ranks.truncate(self.top);
        }
        Ok(())
    }
}

/// Does `work` for each group of parts, on all threads.
fn each_group<T: Send>(
    work: impl Fn(Range<usize>) -> Result<T, CapacityError> + Send + Sync,
) -> Result<Vec<T>, CapacityError> {
    let groups = (0..PARTS).step_by(GROUP).map(|start| start..start + GROUP);
    parallel::each(groups.collect(), work).into_iter().collect()
}

impl Default for SharedValues {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for SharedValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedValues").field("limit", &self.limit).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
