//! The order of IDs: plain integers by value, then all others by bytes.

use std::cmp::Ordering;

use super::{Id, Ids};
use crate::memory::copy_short;
use crate::parallel;

/// Compares two IDs. Plain integers, written as `i64` prints them, compare by
/// value and come before all other IDs, which compare by bytes. O(length).
///
/// ```
/// let mut ids = ["b", "10", "007", "-3", "9", "!"];
/// ids.sort_by(|a, b| logstar::graph::compare_ids(a.as_bytes(), b.as_bytes()));
/// assert_eq!(ids, ["-3", "9", "10", "!", "007", "b"]);
/// ```
pub fn compare_ids(a: &[u8], b: &[u8]) -> Ordering {
    Id::new(a).cmp(&Id::new(b))
}

impl Ids {
    /// The numbers of all IDs, in the order of [`compare_ids`]. O(b lg n) for n IDs of b bytes in
    /// all, on the current thread pool with the `rayon` feature.
    pub fn sorted(&self) -> Vec<u32> {
        self.sort(0..self.len() as u32)
    }

    /// Likewise for some distinct numbers.
    ///
    /// Comparing IDs where they lie would miss the cache twice a comparison. This
    /// sorts 11 bytes of each beside its number, and then the ties by the next 11.
    pub(super) fn sort(&self, numbers: impl ExactSizeIterator<Item = u32>) -> Vec<u32> {
        let mut entries = Vec::from_iter(numbers.map(u128::from));
        self.refill(&mut entries, 0);
        parallel::sort(&mut entries);
        let mut tied = Vec::from_iter(ties(&mut entries));
        for depth in (STEP..).step_by(STEP) {
            if tied.is_empty() {
                break;
            }
            let sort = |runs: &mut [_]| self.sort_runs(runs, depth);
            tied =
                parallel::map(tied.chunks_mut(256).collect(), sort).into_iter().flatten().collect();
        }
        entries.iter().map(|&entry| entry as u32).collect()
    }

    /// Sorts each run by the bytes from `depth`, and returns the parts that still tie.
    fn sort_runs<'e>(&self, runs: &mut [&'e mut [u128]], depth: usize) -> Vec<&'e mut [u128]> {
        let firsts = runs.iter().flat_map(|run| run.iter().take(4));
        firsts.for_each(|&entry| self.cells().prefetch(entry as u32));
        let sort = |run: &'e mut [u128]| {
            self.refill(run, depth);
            parallel::sort(run);
            ties(run)
        };
        runs.iter_mut().map(std::mem::take).flat_map(sort).collect()
    }

    /// Gives each entry the key of its ID from `depth` on.
    fn refill(&self, entries: &mut [u128], depth: usize) {
        const BLOCK: usize = 1 << 12;
        if entries.len() > BLOCK {
            parallel::map(entries.chunks_mut(BLOCK).collect(), |block| self.refill(block, depth));
            return;
        }
        for burst in entries.chunks_mut(64) {
            burst.iter().for_each(|&entry| self.cells().prefetch(entry as u32));
            for entry in burst {
                *entry = key(self.id(*entry as u32), depth) | u128::from(*entry as u32);
            }
        }
    }
}

const STEP: usize = 11;

/// From the top: a bit that is set for text, 11 bytes or the integer, how many of the bytes are real,
/// and room for the number.
#[inline(always)]
fn key(id: Id<'_>, depth: usize) -> u128 {
    if let Some(value) = id.as_i64() {
        return u128::from(value.abs_diff(i64::MIN)) << 32;
    }
    let mut buffer = itoa::Buffer::new();
    let rest = &id.spell(&mut buffer)[depth..];
    let (mut bytes, len) = ([0; 16], rest.len().min(STEP));
    match rest.first_chunk::<STEP>() {
        Some(all) => bytes[..STEP].copy_from_slice(all),
        None => copy_short(&mut bytes[..len], rest),
    }
    1 << 127 | u128::from_be_bytes(bytes) >> 1 | (len as u128) << 32
}

/// IDs are distinct, so those that tie have not ended yet.
fn ties(entries: &mut [u128]) -> impl Iterator<Item = &mut [u128]> {
    entries.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1)
}
