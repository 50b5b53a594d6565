//! [`SetCollector`]: items, dealt into parts that fit in cache, where equal ones will meet.

use std::fs::File;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{fmt, io};

use super::SimilarSets;
use super::sets::Sets;
use super::spill::{Bins, Budget, io_error};
use super::threshold::Threshold;
use super::tokens::{PART_BITS, Tokens, record};
use crate::error::try_push;
use crate::memory::PageVec;
use crate::{parallel, random};

/// Takes sets of 128-bit items from any number of threads. The [module](super) has an example.
///
/// It holds 16 bytes for an item, of which 106 bits are a keyed hash of it. So two different items are
/// taken for one with probability at most 2^-105, and that is the only way in which a result can be wrong.
pub struct SetCollector {
    /// Uniform among the odd numbers.
    multiplier: u128,
    budget: Budget,
    /// One for each thread of the pool that first adds a set.
    workers: OnceLock<Vec<Mutex<Worker>>>,
}

struct Worker {
    parts: Bins<16>,
    /// The last record of each part, so that a set which repeats a few items many times takes little room.
    recent: Vec<u128>,
    /// Each set, and its number of records.
    counts: Vec<(u32, u32)>,
}

impl SetCollector {
    /// With a random key, and no limit on memory. O(1).
    pub fn new() -> Self {
        Self::with_multiplier(random::draw(random::next_u128))
    }

    /// Likewise, with a key that comes from `seed`. It is independent of a [`Shingler`](super::Shingler)'s
    /// from the same seed.
    pub fn with_seed(seed: u64) -> Self {
        let mut generator = random::seeded(seed);
        generator.set_stream(1);
        Self::with_multiplier(random::next_u128(&mut generator))
    }

    fn with_multiplier(random: u128) -> Self {
        Self { multiplier: random | 1, budget: Budget::unlimited(), workers: OnceLock::new() }
    }

    #[inline(always)]
    pub(crate) fn hash(&self, item: u128) -> u128 {
        item.wrapping_mul(self.multiplier)
    }

    /// Holds about so many `bytes` of items from now to the last result, and puts the rest in files from
    /// `new_file`, which must be empty and open to read and write. Beside that it takes up to 200 bytes
    /// for each set, and for each thread 16 MiB and about 0.05 bytes for each item.
    ///
    /// # Panics
    ///
    /// If a set has been added.
    #[must_use]
    pub fn spilling(
        self,
        bytes: usize,
        new_file: impl Fn() -> io::Result<File> + Send + Sync + 'static,
    ) -> Self {
        assert!(self.workers.get().is_none(), "the limit comes before the sets");
        Self { budget: Budget { bytes, new_file: Arc::new(new_file) }, ..self }
    }

    /// Adds the set with this number, which may repeat its items. A number that is left out is an empty
    /// set, and no empty set is similar to any. Amortized O(1) an item.
    ///
    /// # Errors
    ///
    /// If a file fails, or with `OutOfMemory` if memory runs out or there are 2^32 items.
    ///
    /// # Panics
    ///
    /// If `number` is `u32::MAX`.
    #[inline]
    pub fn add(&self, number: u32, items: impl IntoIterator<Item = u128>) -> io::Result<()> {
        assert!(number < u32::MAX, "a set's number is below u32::MAX");
        let workers = self.workers.get_or_init(|| {
            let parts = || Bins::new(1 << PART_BITS, self.budget.share(2 * parallel::threads()));
            let new = |_| Worker {
                parts: parts(),
                recent: vec![u128::MAX; 1 << PART_BITS],
                counts: Vec::new(),
            };
            (0..parallel::threads()).map(new).map(Mutex::new).collect()
        });
        let worker = &mut *workers[parallel::thread() % workers.len()]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let mut count = 0u64;
        for item in items {
            let (part, record) = record(self.hash(item), number);
            if std::mem::replace(&mut worker.recent[part], record) != record {
                worker.parts.push(part, record.to_le_bytes())?;
                count += 1;
            }
        }
        let count = count.try_into().map_err(|_| io::ErrorKind::OutOfMemory)?;
        try_push(&mut worker.counts, (number, count)).map_err(io_error)
    }

    /// Readies the sets for a `threshold` above 0 and at most 1, which counts as the decimal that it
    /// prints as. So 4 of 5 reach 0.8. Expected O(t lg t) for t items, on the current thread pool with the
    /// `rayon` feature.
    ///
    /// # Errors
    ///
    /// As for [`add`](Self::add).
    ///
    /// # Panics
    ///
    /// For any other threshold, or if a number was added twice.
    pub fn finish(self, threshold: f64) -> io::Result<SimilarSets> {
        assert!(threshold > 0.0 && threshold <= 1.0, "a threshold is above 0, and at most 1");
        let workers = self.workers.into_inner().into_iter().flatten();
        let workers = workers.map(|it| it.into_inner().unwrap_or_else(PoisonError::into_inner));
        let (parts, counts): (Vec<_>, Vec<_>) = workers.map(|it| (it.parts, it.counts)).unzip();
        let len = counts.iter().flatten().map(|it| it.0 as usize + 1).max().unwrap_or(0);
        let mut sizes = PageVec::<u32>::zeroed(len).map_err(io_error)?;
        for (number, count) in counts.into_iter().flatten() {
            assert!(
                std::mem::replace(&mut sizes[number as usize], count) == 0,
                "a set is added once"
            );
        }
        let tokens = Tokens::new(parts, &mut sizes, &self.budget)?;
        Ok(SimilarSets(Sets::new(tokens, &sizes, Threshold::new(threshold), self.budget)?))
    }
}

impl Default for SetCollector {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for SetCollector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetCollector").finish_non_exhaustive()
    }
}
