//! [`Dealt`]: the first level of the sort, in two bytes an edge.
//!
//! Nothing is moved. Each chunk lists its places by the first digits of their keys, and so a run of
//! digits can be gathered from the chunks and sorted in cache, just before it is used.

use std::ops::Range;

use super::sort::Digits;
use crate::memory::PageVec;
use crate::{CapacityError, parallel};

const CHUNK: usize = if cfg!(test) { 1 << 6 } else { 1 << 16 };
/// A shorter run is not worth a task.
const SHORT: usize = CHUNK / 4;

pub(super) struct Dealt {
    /// For each chunk, its places from its start, by digit and then ascending.
    offsets: PageVec<u16>,
    /// For each chunk, where each digit starts among those, and where the last ends.
    starts: Vec<Vec<u32>>,
    /// For each digit, its least and its greatest key.
    spans: Vec<(u64, u64)>,
}

/// Some places, which are all to be taken before those of the next run.
pub(super) struct Run {
    digits: Range<usize>,
    chunks: Range<usize>,
    pub(super) len: usize,
    /// If it is too long to gather, its least and its greatest key.
    pub(super) excess: Option<(u64, u64)>,
}

impl Dealt {
    pub(super) fn new(
        len: usize,
        digits: Digits,
        key: impl Fn(usize) -> u64 + Sync,
    ) -> Result<Self, CapacityError> {
        const EMPTY: (u64, u64) = (u64::MAX, 0);
        let mut offsets = PageVec::<u16>::zeroed(len)?;
        let chunks = offsets.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)).collect();
        let dealt = parallel::map(chunks, |(offsets, first): (&mut [u16], usize)| {
            let (mut starts, mut spans) =
                (vec![0u32; digits.count() + 1], vec![EMPTY; digits.count()]);
            let own = Vec::from_iter((first..first + offsets.len()).map(&key).map(|key| {
                let digit = digits.of(key);
                starts[digit] += 1;
                spans[digit] = (spans[digit].0.min(key), spans[digit].1.max(key));
                digit as u16
            }));
            (1..starts.len()).for_each(|digit| starts[digit] += starts[digit - 1]);
            for (offset, &digit) in own.iter().enumerate().rev() {
                let start = &mut starts[usize::from(digit)];
                *start -= 1;
                offsets[*start as usize] = offset as u16;
            }
            (starts, spans)
        });
        let mut spans = vec![EMPTY; digits.count()];
        for (all, own) in dealt.iter().flat_map(|(_, own)| own.iter().enumerate()) {
            spans[all] = (spans[all].0.min(own.0), spans[all].1.max(own.1));
        }
        Ok(Self { offsets, starts: dealt.into_iter().map(|(starts, _)| starts).collect(), spans })
    }

    /// All the places, in runs that are about equally long where the keys allow.
    pub(super) fn runs(&self) -> Vec<Run> {
        let (most, all) = ((self.offsets.len() / 32).max(4 * CHUNK), 0..self.starts.len());
        let run = |digit: usize, chunks: Range<usize>| {
            let lens =
                self.starts[chunks.clone()].iter().map(|it| (it[digit + 1] - it[digit]) as usize);
            Run { digits: digit..digit + 1, chunks, len: lens.sum(), excess: None }
        };
        let mut runs = Vec::<Run>::new();
        for (digit, &span) in self.spans.iter().enumerate() {
            let own = run(digit, all.clone());
            match runs.last_mut() {
                _ if own.len > most && span.0 < span.1 => {
                    runs.push(Run { excess: Some(span), ..own })
                }
                // Equal keys are in order already.
                _ if own.len > most => runs.extend(all.clone().map(|it| run(digit, it..it + 1))),
                Some(last) if last.len < SHORT && last.chunks == all => {
                    (last.digits.end, last.len) = (digit + 1, last.len + own.len);
                }
                _ => runs.push(own),
            }
        }
        runs
    }

    /// Those of a run. The places of one digit ascend.
    pub(super) fn places(&self, run: &Run, mut each: impl FnMut(usize)) {
        for chunk in run.chunks.clone() {
            let [start, end] =
                [run.digits.start, run.digits.end].map(|it| self.starts[chunk][it] as usize);
            let offsets = &self.offsets[chunk * CHUNK..][start..end];
            offsets.iter().for_each(|&offset| each(chunk * CHUNK + usize::from(offset)));
        }
    }
}
