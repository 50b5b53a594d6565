//! All the batches of a table on all workers, for a caller who needs each row's number.

use rayon::prelude::*;

use super::piece::Content;
use super::{Batch, Piece, Pieces};
use crate::message::{Report, Result};
use crate::pool::Pool;

const CHUNKS_A_WORKER: usize = 8;

/// A piece, its rows if it is text, and the number of the first.
#[derive(Default)]
struct Parsed<'a> {
    piece: Piece<'a>,
    batch: Batch,
    has_rows: bool,
    first: u64,
}

impl Parsed<'_> {
    fn is_typed(&self) -> bool {
        matches!(self.piece.content, Content::Typed(_))
    }
}

impl<'a> Pieces<'a> {
    /// Gives `work` each batch with the number of rows before it, and `take` what that makes, in order.
    /// The fault of the earliest row ends it.
    pub fn map_batches<T: Send>(
        &mut self,
        (pool, report): (&Pool, &mut Report),
        work: impl Fn(&Batch, u64) -> Result<T> + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let most = CHUNKS_A_WORKER * pool.workers();
        let (mut round, mut rows) = (Vec::from_iter((0..most).map(|_| Parsed::default())), 0);
        loop {
            let (mut len, mut chunks) = (0, 0);
            while (chunks < most || len < pool.workers())
                && let Some(size) = self.cutter.next(&mut round[len].piece)
            {
                (len, chunks) = (len + 1, chunks + size.chunks.max(1));
            }
            let parser = &self.parser;
            let parse = |it: &mut Parsed<'a>| {
                it.has_rows = !it.is_typed() && parser.advance(&mut it.piece, &mut it.batch);
            };
            pool.install(|| round[..len].par_iter_mut().with_max_len(1).for_each(parse));
            let (counted, outcome) = self.count(&mut round[..len], &mut rows);

            let parser = &self.parser;
            let make = |it: &mut Parsed<'a>| {
                let mut made = Vec::from_iter(it.has_rows.then(|| work(&it.batch, it.first)));
                while it.is_typed() && parser.advance(&mut it.piece, &mut it.batch) {
                    made.push(parser.spell(&mut it.batch).and_then(|()| work(&it.batch, it.first)));
                    it.first += it.batch.row_count() as u64;
                }
                made
            };
            let round = &mut round[..counted];
            let made: Vec<_> =
                pool.install(|| round.par_iter_mut().with_max_len(1).map(make).collect());
            for (made, it) in made.into_iter().zip(round) {
                made.into_iter().try_for_each(|made| take(made?))?;
                it.is_typed().then(|| self.counter.add(&mut it.piece)).transpose()?;
            }
            if !(outcome? && len > 0 || self.resume(report)?) {
                return Ok(());
            }
        }
    }

    /// Numbers the rows of a round. Returns how many of its pieces stand, and what the counter said of
    /// the last that it saw.
    fn count(&mut self, round: &mut [Parsed<'a>], rows: &mut u64) -> (usize, Result<bool>) {
        for (place, it) in round.iter_mut().enumerate() {
            it.first = *rows;
            if it.is_typed() {
                *rows += it.piece.typed_rows() as u64;
                continue;
            } else if self.counter.prepend_carry(&mut it.piece) {
                it.has_rows = self.parser.advance(&mut it.piece, &mut it.batch);
            }
            it.batch.lines_above = self.counter.progress.lines();
            match self.counter.add(&mut it.piece) {
                Ok(true) => *rows += if it.has_rows { it.batch.row_count() as u64 } else { 0 },
                Ok(false) => return (place, Ok(false)),
                fault => return (place + 1, fault),
            }
        }
        (round.len(), Ok(true))
    }
}
