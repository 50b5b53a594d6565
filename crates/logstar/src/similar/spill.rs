//! Records in memory up to a limit, and beyond that in a file.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::sync::Arc;

use crate::CapacityError;
use crate::memory::{PageVec, prefetch, prefetch_close};

pub(super) fn io_error(error: CapacityError) -> io::Error {
    io::Error::new(io::ErrorKind::OutOfMemory, error)
}

/// How many bytes may be held, and where any more go.
#[derive(Clone)]
pub(super) struct Budget {
    pub(super) bytes: usize,
    pub(super) new_file: Arc<dyn Fn() -> io::Result<File> + Send + Sync>,
}

impl Budget {
    pub(super) fn unlimited() -> Self {
        Self { bytes: usize::MAX, new_file: Arc::new(|| Err(io::ErrorKind::OutOfMemory.into())) }
    }

    pub(super) fn share(&self, parts: usize) -> Self {
        Self { bytes: self.bytes / parts, ..self.clone() }
    }
}

/// Records of `N` bytes, in a file that is made when the first is written.
pub(super) struct Overflow<const N: usize> {
    budget: Budget,
    file: Option<File>,
    pub(super) len: usize,
}

impl<const N: usize> Overflow<N> {
    pub(super) fn new(budget: Budget) -> Self {
        Self { budget, file: None, len: 0 }
    }

    /// Whether so many records may stay in memory.
    pub(super) fn allows(&self, records: usize) -> bool {
        records <= self.budget.bytes / N
    }

    /// Every append comes before any read.
    pub(super) fn append<'r>(
        &mut self,
        runs: impl Iterator<Item = &'r [[u8; N]]>,
    ) -> io::Result<()> {
        let file = self.file.take().map_or_else(&*self.budget.new_file, Ok)?;
        let mut writer = BufWriter::with_capacity(1 << 19, self.file.insert(file));
        for run in runs {
            writer.write_all(run.as_flattened())?;
            self.len += run.len();
        }
        writer.flush()
    }

    pub(super) fn read(&self, records: Range<usize>, room: &mut Vec<[u8; N]>) -> io::Result<()> {
        room.try_reserve(records.len().saturating_sub(room.len()))
            .map_err(|_| io::ErrorKind::OutOfMemory)?;
        room.resize(records.len(), [0; N]);
        let file = self.file.as_ref().expect("they were appended");
        read_at(file, records.start as u64 * N as u64, room.as_flattened_mut())
    }
}

#[cfg(unix)]
fn read_at(file: &File, start: u64, room: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, room, start)
}

/// Threads take turns, since a file has one position.
#[cfg(not(unix))]
fn read_at(mut file: &File, start: u64, room: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek, SeekFrom};
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(room)
}

/// A bin takes room for so many records at a time.
const BLOCK: usize = if cfg!(test) { 4 } else { 256 };

/// One thread's records, dealt into bins. Each bin keeps their order.
pub(super) struct Bins<const N: usize> {
    blocks: PageVec<[u8; N]>,
    used: usize,
    /// For each bin, where its next record goes, unless that is the start of a block.
    ends: Vec<usize>,
    /// For each bin, where its blocks start, and its runs in the file.
    starts: Vec<Vec<usize>>,
    spilled: Vec<Vec<Range<usize>>>,
    overflow: Overflow<N>,
}

impl<const N: usize> Bins<N> {
    pub(super) fn new(count: usize, budget: Budget) -> Self {
        let (ends, starts, spilled) =
            (vec![0; count], vec![Vec::new(); count], vec![Vec::new(); count]);
        Self {
            blocks: PageVec::new(),
            used: 0,
            ends,
            starts,
            spilled,
            overflow: Overflow::new(budget),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, bin: usize, record: [u8; N]) -> io::Result<()> {
        if self.ends[bin].is_multiple_of(BLOCK) {
            self.begin_block(bin)?;
        }
        let end = &mut self.ends[bin];
        self.blocks[*end] = record;
        prefetch_close(&self.blocks, *end + 64 / N);
        *end += 1;
        Ok(())
    }

    #[cold]
    fn begin_block(&mut self, bin: usize) -> io::Result<()> {
        if self.used >= 2 * BLOCK * self.ends.len() && !self.overflow.allows(self.used + BLOCK) {
            // Bin by bin, so that reading one takes few seeks.
            let bins =
                || self.starts.iter().zip(&self.ends).map(|(starts, &end)| held(starts, end));
            bins().zip(&mut self.spilled).fold(self.overflow.len, |start, (held, spilled)| {
                spilled.push_mut(start..start + held.map(|run| run.len()).sum::<usize>()).end
            });
            self.overflow.append(bins().flatten().map(|run| &self.blocks[run]))?;
            self.starts.iter_mut().for_each(Vec::clear);
            self.ends.fill(0);
            self.used = 0;
        }
        self.blocks.grow_zeroed(self.used + BLOCK).map_err(io_error)?;
        self.starts[bin].push(self.used);
        (self.ends[bin], self.used) = (self.used, self.used + BLOCK);
        Ok(())
    }

    pub(super) fn len(&self, bin: usize) -> usize {
        self.spilled[bin]
            .iter()
            .cloned()
            .chain(held(&self.starts[bin], self.ends[bin]))
            .map(|run| run.len())
            .sum()
    }

    /// Gives `each` the records of a bin, some at a time.
    #[inline(always)]
    pub(super) fn read(&self, bin: usize, mut each: impl FnMut(&[[u8; N]])) -> io::Result<()> {
        let mut room = Vec::new();
        for run in self.spilled[bin].iter().filter(|run| !run.is_empty()) {
            self.overflow.read(run.clone(), &mut room)?;
            each(&room);
        }
        let starts = &self.starts[bin];
        for (place, run) in held(starts, self.ends[bin]).enumerate() {
            let next = starts.get(place + 1).copied().unwrap_or(0);
            (0..8).for_each(|line| prefetch(&self.blocks, next + line * 64 / N));
            each(&self.blocks[run]);
        }
        Ok(())
    }
}

/// The places of a bin's records in memory.
fn held(starts: &[usize], end: usize) -> impl Iterator<Item = Range<usize>> {
    starts
        .iter()
        .map(move |&start| start..if Some(&start) == starts.last() { end } else { start + BLOCK })
}
