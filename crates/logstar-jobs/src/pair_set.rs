//! [`PairSet`]: the distinct pairs of IDs among streamed links, in memory that follows the IDs.
//!
//! Pairs are gathered until there are about as many as IDs. They then go, sorted, to a temporary file,
//! and those runs are merged at the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use logstar::CapacityError;
use logstar_read::message::Result;
use rayon::prelude::*;

use crate::temporary;

const LEAST_RUN: usize = if cfg!(test) { 8 } else { 1 << 22 };
/// So many pairs of a run are read at a time.
const BLOCK: usize = if cfg!(test) { 3 } else { 1 << 11 };

#[derive(Default)]
pub(crate) struct PairSet {
    /// The lower number above the higher.
    recent: Vec<u64>,
    file: Option<File>,
    /// The places of the pairs of each in the file.
    runs: Vec<Range<u64>>,
    id_count: usize,
}

impl PairSet {
    /// Loops are left out.
    pub(crate) fn add(&mut self, links: &[(u32, u32)]) -> Result<()> {
        self.recent.try_reserve(links.len()).map_err(|_| CapacityError::OutOfMemory)?;
        for &(a, b) in links.iter().filter(|(a, b)| a != b) {
            self.recent.push(u64::from(a.min(b)) << 32 | u64::from(a.max(b)));
            self.id_count = self.id_count.max(a.max(b) as usize);
        }
        if self.recent.len() >= LEAST_RUN.max(self.id_count) {
            self.spill().map_err(temporary::failure)
        } else {
            Ok(())
        }
    }

    fn sort(&mut self) {
        self.recent.par_sort_unstable();
        self.recent.dedup();
    }

    fn spill(&mut self) -> io::Result<()> {
        self.sort();
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all(bytemuck::cast_slice(&self.recent))?;
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + self.recent.len() as u64);
        self.recent.clear();
        Ok(())
    }

    /// Gives `each` every pair once, in order. It sorts on the current pool.
    pub(crate) fn finish(mut self, mut each: impl FnMut(u32, u32)) -> Result<()> {
        self.sort();
        self.recent.reverse();
        let Self { recent, file, mut runs, .. } = self;
        // What is left of the block of each run, last first. The recent pairs are one more.
        let mut blocks = Vec::from_iter(runs.iter().map(|_| Vec::new()).chain([recent]));
        let run_count = blocks.len();
        let mut next = |run: usize| {
            let block = &mut blocks[run];
            if let (true, Some(rest), Some(mut file)) =
                (block.is_empty(), runs.get_mut(run), file.as_ref())
            {
                block.resize(BLOCK.min((rest.end - rest.start) as usize), 0u64);
                file.seek(SeekFrom::Start(8 * rest.start))?;
                file.read_exact(bytemuck::cast_slice_mut(block))?;
                rest.start += block.len() as u64;
                block.reverse();
            }
            Ok(block.pop().map(|pair| Reverse((pair, run))))
        };
        let (mut heads, mut last) = (BinaryHeap::new(), None);
        for run in 0..run_count {
            heads.extend(next(run).map_err(temporary::failure)?);
        }
        while let Some(Reverse((pair, run))) = heads.pop() {
            if last.replace(pair) != Some(pair) {
                each((pair >> 32) as u32, pair as u32);
            }
            heads.extend(next(run).map_err(temporary::failure)?);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::prelude::*;

    #[test]
    fn each_pair_comes_once_however_many_runs_have_it() {
        let mut rng = StdRng::seed_from_u64(1);
        for len in [0, 5, 9, 400] {
            let links = Vec::from_iter(
                (0..len).map(|_| (rng.random_range(0..12), rng.random_range(0..12))),
            );
            let (mut set, mut found) = (super::PairSet::default(), Vec::new());
            links.chunks(3).for_each(|links| set.add(links).unwrap());
            assert!(len < 400 || set.runs.len() > 9);
            set.finish(|a, b| found.push((a, b))).unwrap();
            let pairs = links
                .iter()
                .filter(|(a, b)| a != b)
                .map(|&(a, b): &(u32, u32)| (a.min(b), a.max(b)));
            assert!(found.into_iter().eq(BTreeSet::from_iter(pairs)));
        }
    }
}
