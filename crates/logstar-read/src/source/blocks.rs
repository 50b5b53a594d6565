//! [`Blocks`]: decompression on all cores, of a stream whose blocks can be found without decoding.
//!
//! From the first block that is long, damaged or not to be found, the rest is decoded in turn. So
//! what is read, and any error, is what one decoder would give.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};

use rayon::prelude::*;

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// The most that a block may decode to.
pub(super) const MAX_OUTPUT: u64 = 32 << 20;

/// The bytes of blocks that make a worker's task.
const TASK: usize = 128 << 10;

#[derive(Clone, Copy)]
pub(super) struct Codec {
    /// The length of the block that starts so. If that is more than is given, it may instead be
    /// how much to give next.
    pub(super) block_len: fn(&[u8]) -> Option<usize>,
    /// Whether the data may end after these blocks.
    pub(super) may_end: fn(&[u8]) -> bool,
    pub(super) decoder: fn(Stream<'_>) -> io::Result<Stream<'_>>,
}

pub(super) struct Blocks<'a> {
    codec: Codec,
    /// Compressed, until it is decoded in turn.
    stream: Stream<'a>,
    is_in_turn: bool,
    /// So many more bytes are decoded by one worker.
    alone: usize,
    /// Read from the stream, and not yet decoded.
    held: Vec<u8>,
    ready: VecDeque<Cursor<Vec<u8>>>,
    /// With what has been decoded.
    pub(super) may_end: bool,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(stream: Stream<'a>, codec: Codec, alone: usize) -> Self {
        Self {
            codec,
            stream,
            is_in_turn: false,
            alone,
            held: Vec::new(),
            ready: VecDeque::new(),
            may_end: true,
        }
    }

    /// Where the block at `start` of the held bytes ends, once they have all of it.
    fn block_end(&mut self, start: usize) -> io::Result<Option<usize>> {
        while let Some(len) = (self.codec.block_len)(&self.held[start..]) {
            let Some(lacking @ 1..) = (start + len).checked_sub(self.held.len()) else {
                return Ok(Some(start + len));
            };
            if self
                .stream
                .by_ref()
                .take(lacking.max(TASK / 2) as u64)
                .read_to_end(&mut self.held)?
                == 0
            {
                break;
            }
        }
        Ok(None)
    }

    /// Decodes more, and says whether the stream may go on.
    fn refill(&mut self) -> io::Result<bool> {
        // The top of a file is read before there are workers.
        let workers = rayon::current_thread_index()
            .filter(|_| self.alone == 0)
            .map_or(1, |_| rayon::current_num_threads());
        let (mut tasks, mut start, mut end) = (Vec::new(), 0, 0);
        while tasks.len() < workers
            && let Some(next) = self.block_end(end)?
        {
            end = next;
            if end - start >= TASK {
                tasks.push(std::mem::replace(&mut start, end)..end);
            }
        }
        tasks.extend((start < end).then_some(start..end));
        let decode = |task: &std::ops::Range<usize>| {
            let (decoder, mut bytes) =
                ((self.codec.decoder)(Box::new(&self.held[task.clone()])).ok()?, Vec::new());
            let len = decoder.take(MAX_OUTPUT + 1).read_to_end(&mut bytes).ok()?;
            (len as u64 <= MAX_OUTPUT).then_some((task.end, bytes))
        };
        let decoded: Vec<_> = if workers > 1 {
            tasks.par_iter().map(decode).collect()
        } else {
            tasks.iter().map(decode).collect()
        };
        let mut done = 0;
        for (end, bytes) in decoded.into_iter().map_while(|decoded| decoded) {
            self.alone = self.alone.saturating_sub(bytes.len());
            self.ready.push_back(Cursor::new(bytes));
            done = end;
        }
        if done > 0 {
            self.may_end = (self.codec.may_end)(&self.held[..done]);
        }
        self.held.drain(..done);
        if done == 0 && !self.held.is_empty() {
            let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
            self.stream = (self.codec.decoder)(Box::new(
                Cursor::new(std::mem::take(&mut self.held)).chain(rest),
            ))?;
            self.is_in_turn = true;
        }
        Ok(done > 0 || self.is_in_turn)
    }
}

impl Read for Blocks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(first) = self.ready.front_mut() {
                match first.read(buffer)? {
                    0 if !buffer.is_empty() => drop(self.ready.pop_front()),
                    len => return Ok(len),
                }
            } else if self.is_in_turn {
                return self.stream.read(buffer).inspect(|&len| self.may_end |= len > 0);
            } else if !self.refill()? {
                return Ok(0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_task_is_held_until_the_other_workers_may_help() {
        let codec =
            Codec { block_len: |_| Some(TASK), may_end: |_| true, decoder: |stream| Ok(stream) };
        let mut blocks = Blocks::new(Box::new(io::repeat(7)), codec, 2 * TASK);
        let mut held =
            |_| blocks.read_exact(&mut vec![0; TASK]).map(|()| blocks.ready.len()).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        assert_eq!(pool.install(|| std::array::from_fn(&mut held)), [1, 1, 4]);
    }
}
