//! [`Log`]: values and their holders, as they came but for being sorted into parts.
//!
//! Equal values have one part, and a part of a few million values fits in a core's cache. The log is a series of
//! batches, each with a run of entries for each part:
//!
//! | Entry | Bytes |
//! |---|---|
//! | A short value and one holder | its length in 1, the value, and the record in 4 |
//! | Any other | [`FULL`], the value's length in 8, its turns in 4, the number of records in 4, the value, and 4 for each record |

use std::ops::Range;

use crate::graph::tags::{TagKey, scale};
use crate::memory::{PageVec, copy_short, prefetch};
use crate::{CapacityError, parallel};

pub(super) const PARTS: usize = if cfg!(test) { 32 } else { 1024 };

const FULL: u8 = u8::MAX;

/// A value, and all that is needed of its holders so far.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) value: &'a [u8],
    /// How often it has gone to another record than the last, the first time included.
    pub(super) turns: u32,
    /// The last is the latest.
    pub(super) records: &'a [[u8; 4]],
}

impl<'a> Entry<'a> {
    #[inline(always)]
    fn one(value: &'a [u8], record: &'a [[u8; 4]; 1]) -> Self {
        Self { value, turns: 1, records: record }
    }

    #[inline(always)]
    fn is_short(self) -> bool {
        self.value.len() < FULL.into() && self.turns == 1
    }

    #[inline(always)]
    pub(super) fn size(self) -> usize {
        self.value.len() + if self.is_short() { 5 } else { 17 + 4 * self.records.len() }
    }

    /// `room` has just its [`size`](Self::size).
    #[inline(always)]
    pub(super) fn write(self, room: &mut [u8]) {
        let (head, records) = room.split_at_mut(room.len() - 4 * self.records.len());
        let (head, value) = head.split_at_mut(head.len() - self.value.len());
        if let [len] = head {
            *len = self.value.len() as u8;
        } else {
            head[0] = FULL;
            head[1..9].copy_from_slice(&(self.value.len() as u64).to_le_bytes());
            head[9..13].copy_from_slice(&self.turns.to_le_bytes());
            head[13..].copy_from_slice(&(self.records.len() as u32).to_le_bytes());
        }
        copy_short(value, self.value);
        records.copy_from_slice(self.records.as_flattened());
    }

    /// The one that `bytes` start with.
    #[inline(always)]
    fn read(bytes: &'a [u8]) -> Self {
        let word = |range: Range<usize>| {
            bytes[range].iter().rfold(0, |word, &byte| word << 8 | usize::from(byte))
        };
        let (start, len, turns, records) = match bytes[0] {
            FULL => (17, word(1..9), word(9..13) as u32, word(13..17)),
            len => (1, len.into(), 1, 1),
        };
        let (value, records) = bytes[start..start + len + 4 * records].split_at(len);
        Self { value, turns, records: records.as_chunks().0 }
    }
}

#[derive(Clone)]
pub(super) struct Log {
    hasher: TagKey,
    /// Beyond the last batch it is spare.
    bytes: PageVec<u8>,
    /// Where each run of each batch starts, and where the last ends.
    bounds: Vec<usize>,
}

impl Log {
    pub(super) fn new(hasher: TagKey) -> Self {
        Self { hasher, bytes: PageVec::new(), bounds: vec![0] }
    }

    fn end(&self) -> usize {
        self.bounds[self.bounds.len() - 1]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bounds.len() == 1
    }

    /// The bytes in use.
    pub(super) fn size(&self) -> usize {
        self.end() + size_of_val(&*self.bounds)
    }

    /// Appends each batch, on all threads. Failure changes nothing.
    pub(super) fn extend<'a, I>(&mut self, batches: Vec<I>) -> Result<(), CapacityError>
    where
        I: Iterator<Item = (&'a [u8], u32)> + Clone + Send,
    {
        let hasher = &self.hasher;
        let sorted = parallel::each(batches, |pairs| {
            let (mut sizes, mut parts) = (vec![0; PARTS], Vec::new());
            pairs.clone().for_each(|(value, _)| {
                let part = scale(hasher.text(value), PARTS);
                sizes[part] += Entry::one(value, &[[0; 4]]).size();
                parts.push(part as u16);
            });
            (sizes, (parallel::thread(), pairs, parts))
        });
        let (sizes, batches): (Vec<_>, Vec<_>) = sorted.into_iter().unzip();
        let mut room = self.room(&sizes.concat())?;
        let tasks = batches.into_iter().zip(sizes).map(|((thread, pairs, parts), sizes)| {
            let own = room.split_off_mut(..sizes.iter().sum::<usize>()).expect("room");
            (thread, (pairs, parts, sizes, own))
        });
        parallel::each_at_home(tasks.collect(), |(pairs, parts, mut places, room)| {
            places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
            places.iter().for_each(|&place| prefetch(room, place));
            let mut parts = parts.into_iter();
            pairs.for_each(|(value, record)| {
                let place = &mut places[usize::from(parts.next().expect("as many as before"))];
                let record = [record.to_le_bytes()];
                let entry = Entry::one(value, &record);
                entry.write(&mut room[*place..][..entry.size()]);
                *place += entry.size();
                prefetch(room, *place + 64);
            });
        });
        Ok(())
    }

    /// Replaces everything with one batch, which has these runs.
    pub(super) fn replace(&mut self, runs: &[Vec<u8>]) -> Result<(), CapacityError> {
        let sizes = Vec::from_iter(runs.iter().map(Vec::len));
        self.bytes.grow_zeroed(sizes.iter().sum())?;
        self.bounds.truncate(1);
        let mut room = self.room(&sizes)?;
        let copies = runs.iter().map(|run| (room.split_off_mut(..run.len()).expect("room"), run));
        parallel::each(copies.collect(), |(room, run)| room.copy_from_slice(run));
        Ok(())
    }

    /// Appends runs of these sizes, to be filled.
    fn room(&mut self, sizes: &[usize]) -> Result<&mut [u8], CapacityError> {
        let (start, mut end) = (self.end(), self.end());
        self.bounds.try_reserve(sizes.len()).map_err(|_| CapacityError::OutOfMemory)?;
        self.bytes.grow_zeroed(start + sizes.iter().sum::<usize>())?;
        self.bounds.extend(sizes.iter().map(|size| {
            end += size;
            end
        }));
        Ok(&mut self.bytes[start..end])
    }

    /// Gives `each` the entries of a part in order, with their places, fetching later ones meanwhile.
    #[inline(always)]
    pub(super) fn read<E>(
        &self,
        part: usize,
        mut each: impl FnMut(Entry<'_>, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        for index in (part..self.bounds.len() - 1).step_by(PARTS) {
            prefetch(&self.bounds, index + 4 * PARTS);
            if let Some(&[start, end, ..]) = self.bounds.get(index + 2 * PARTS..) {
                (start..end + 63).step_by(64).take(32).for_each(|at| prefetch(&self.bytes, at));
            }
            let (mut place, end) = (self.bounds[index], self.bounds[index + 1]);
            while place < end {
                let entry = self.entry(place);
                each(entry, place)?;
                place += entry.size();
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn entry(&self, place: usize) -> Entry<'_> {
        Entry::read(&self.bytes[place..])
    }
}
