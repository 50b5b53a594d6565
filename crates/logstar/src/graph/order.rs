//! The order of IDs: plain integers by value, then all others by bytes.

use std::cmp::Ordering;

use super::{Id, Ids};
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
        const STEP: usize = 11;
        let number = |entry: &u128| *entry as u32;
        // From the top: 11 bytes, how many of them are real, and the number.
        let text_entry = |id: Id<'_>, depth: usize, number: u32| {
            let mut buffer = itoa::Buffer::new();
            let id = &id.spell(&mut buffer)[depth..];
            let (mut entry, len) = ([0; 16], id.len().min(STEP));
            entry[..len].copy_from_slice(&id[..len]);
            entry[STEP] = len as u8;
            u128::from_be_bytes(entry) | u128::from(number)
        };

        let mut entries = vec![0; numbers.len()];
        let (mut integers, mut texts) = (0, entries.len());
        for (id, number) in numbers.map(|number| (self.id(number), number)) {
            if let Some(value) = id.as_i64() {
                entries[integers] = u128::from(value.abs_diff(i64::MIN)) << 32 | u128::from(number);
                integers += 1;
            } else {
                texts -= 1;
                entries[texts] = text_entry(id, 0, number);
            }
        }
        parallel::sort(&mut entries[..integers]);

        let mut unsorted = vec![(texts..entries.len(), 0)];
        while let Some((range, depth)) = unsorted.pop() {
            let (mut start, tied) = (range.start, &mut entries[range]);
            if depth > 0 {
                for entry in &mut *tied {
                    *entry = text_entry(self.id(number(entry)), depth, number(entry));
                }
            }
            parallel::sort(tied);
            // IDs are distinct, so those that tie have not ended yet.
            for run in tied.chunk_by(|a, b| a >> 32 == b >> 32) {
                if run.len() > 1 {
                    unsorted.push((start..start + run.len(), depth + STEP));
                }
                start += run.len();
            }
        }
        entries.iter().map(number).collect()
    }
}
