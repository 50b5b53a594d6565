//! [`SharedValues`]: from who holds which value, to links between the holders.

use crate::CapacityError;
use crate::memory::{PageVec, Window, prefetch, windows};

/// Links the records that hold one value. Both are numbers, as an [`Interner`](super::Interner)
/// gives them.
///
/// A value that k records hold makes k - 1 links, and not k². It takes 8 bytes a value. With a
/// limit, links wait until the end, at 8 bytes for each distinct holder of a value that is
/// shared and within the limit. Repeats are taken out once they have doubled that, or the values' 8.
///
/// ```
/// use logstar::graph::SharedValues;
///
/// let (mut values, mut links) = (SharedValues::with_limit(2), Vec::new());
/// values.add(&[(0, 10), (1, 10), (0, 11), (1, 12), (1, 13), (0, 10)], &mut links)?;
/// values.finish(&mut links)?;
/// assert_eq!(links, [(10, 11)]);
/// assert_eq!(values.most_shared(1), [(1, 3)]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SharedValues {
    values: PageVec<Holders>,
    limit: Option<usize>,
    /// A value above each of its holders, some more than once, while it may be within the limit.
    waiting: Vec<u64>,
    /// How many of those were left when repeats were last taken out.
    tidy_len: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Holders {
    /// Without a limit the latest, and with one the highest.
    record: u32,
    /// With a limit, never more than there are until it passes that.
    count: u32,
}

impl SharedValues {
    /// Every value links its holders. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// A value that more than `records` different records hold links nothing. O(1).
    pub fn with_limit(records: usize) -> Self {
        Self { limit: Some(records), ..Self::default() }
    }

    /// Takes pairs of a value and a record that holds it, and appends any links that are certain.
    /// Amortized O(1) a pair, and with a limit O(lg n) for n pairs that wait.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn add(
        &mut self,
        pairs: &[(u32, u32)],
        links: &mut Vec<(u32, u32)>,
    ) -> Result<(), CapacityError> {
        let len = pairs.iter().map(|&(value, _)| value as usize + 1).max().unwrap_or(0);
        self.values.grow(len, Holders::default())?;
        links.try_reserve(pairs.len()).map_err(|_| CapacityError::OutOfMemory)?;
        for Window { far, now, .. } in windows(pairs) {
            far.iter().for_each(|&(value, _)| prefetch(&self.values, value as usize));
            for &(value, record) in now {
                let holders = &mut self.values[value as usize];
                match self.limit {
                    _ if holders.count == 0 => *holders = Holders { record, count: 1 },
                    _ if holders.record == record => {}
                    None => {
                        links.push((std::mem::replace(&mut holders.record, record), record));
                        holders.count = holders.count.saturating_add(1);
                    }
                    Some(limit) => self.hold(value, record, limit)?,
                }
            }
        }
        if self.waiting.len() > (2 * self.tidy_len).max(self.values.len()) {
            self.tidy();
        }
        Ok(())
    }

    /// `record` is not the highest holder so far, and there is one.
    #[inline]
    fn hold(&mut self, value: u32, record: u32, limit: usize) -> Result<(), CapacityError> {
        let (holders, entry) =
            (&mut self.values[value as usize], |record| u64::from(value) << 32 | u64::from(record));
        let before = *holders;
        // A second holder is surely another, and so is a new highest. `tidy` counts the rest.
        if before.count == 1 || record > before.record || before.count as usize > limit {
            *holders = Holders {
                record: record.max(before.record),
                count: before.count.saturating_add(1),
            };
        }
        if holders.count as usize <= limit {
            self.waiting.try_reserve(2).map_err(|_| CapacityError::OutOfMemory)?;
            self.waiting.extend((before.count == 1).then(|| entry(before.record)));
            self.waiting.push(entry(record));
        }
        Ok(())
    }

    /// Sorts what waits, counts it, and drops repeats and the values beyond the limit.
    fn tidy(&mut self) {
        let (waiting, mut kept) = (&mut *self.waiting, 0);
        crate::parallel::sort(waiting);
        let mut next = 0;
        while let Some(value) = waiting.get(next).map(|entry| entry >> 32) {
            let start = kept;
            while let Some(&entry) = waiting.get(next).filter(|&entry| entry >> 32 == value) {
                if kept == start || waiting[kept - 1] != entry {
                    waiting[kept] = entry;
                    kept += 1;
                }
                next += 1;
            }
            let count = &mut self.values[value as usize].count;
            *count = ((kept - start) as u32).max(*count);
            if self.limit.is_some_and(|limit| *count as usize > limit) {
                kept = start;
            }
        }
        self.waiting.truncate(kept);
        self.tidy_len = kept;
    }

    /// Appends the links that have waited for the last pair. O(n lg n) for n of them.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn finish(&mut self, links: &mut Vec<(u32, u32)>) -> Result<(), CapacityError> {
        self.tidy();
        let waiting = std::mem::take(&mut self.waiting);
        links.try_reserve(waiting.len()).map_err(|_| CapacityError::OutOfMemory)?;
        let pairs = waiting.windows(2).filter(|pair| pair[0] >> 32 == pair[1] >> 32);
        links.extend(pairs.map(|pair| (pair[0] as u32, pair[1] as u32)));
        Ok(())
    }

    /// Up to `count` values with two holders or more, and how many each has, most first. O(values).
    ///
    /// Within a limit and after [`finish`](Self::finish), the numbers are exact. Otherwise a record
    /// that comes back to a value after another has held it may count again.
    pub fn most_shared(&self, count: usize) -> Vec<(u32, usize)> {
        let mut best = Vec::new();
        let keep_best = |best: &mut Vec<(u32, usize)>| {
            best.sort_by_key(|&(_, holders)| std::cmp::Reverse(holders));
            best.truncate(count);
        };
        let mut least = 1;
        for (holders, value) in self.values.iter().zip(0..) {
            if holders.count as usize > least {
                best.push((value, holders.count as usize));
                if best.len() > count.saturating_mul(2) {
                    keep_best(&mut best);
                    least = best.last().map_or(usize::MAX, |last| last.1);
                }
            }
        }
        keep_best(&mut best);
        best
    }
}
