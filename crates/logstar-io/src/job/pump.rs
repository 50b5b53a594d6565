//! [`Pipeline`]: one job's numbering, and how each kind of input is cut into pieces for its [`Rounds`].

use std::sync::atomic::AtomicBool;

use logstar::graph::{Ids, Interner};

use super::rounds::{Feed, Rounds, Size, Worker};
use super::sink::Sink;
use crate::format::{Batch, Parse, Piece, Progress, Pump, Tally};
use crate::message::Result;
use crate::source::{Chunks, Stretch};
use crate::text::Marks;
use crate::threads::Pool;

pub(super) struct Pipeline<'a, 's> {
    pub(super) pool: &'a Pool,
    pub(super) rounds: Rounds<'a, 's>,
}

impl<'a, 's> Pipeline<'a, 's> {
    pub(super) fn new(
        interner: Interner,
        sink: Sink<'a, 's>,
        pool: &'a Pool,
        cancel: Option<&'a AtomicBool>,
    ) -> Self {
        Self { pool, rounds: Rounds::new(interner, sink, pool.workers(), cancel) }
    }

    fn run<P: Default + Send>(&mut self, progress: &mut Progress, feed: Feed<'_, P>) -> Result<()> {
        self.pool.install(|| self.rounds.run(progress, feed))
    }

    /// Reads as much as workers can read for themselves.
    fn stretches(
        &mut self,
        chunks: &mut Chunks<'_>,
        progress: &mut Progress,
        parse: &Parse<'_>,
    ) -> Result<()> {
        let Some(stretches) = chunks.stretches() else { return Ok(()) };
        let (mut all, mut used) = (stretches.all(), None);
        let fill = &mut |stretch: &mut Stretch| {
            Ok(all.next().map(|(next, done)| {
                *stretch = next;
                Size { chunks: 1, done: Some(done) }
            }))
        };
        let read =
            &|stretch: &mut Stretch, carry: &[u8], worker: &mut Worker, batch: &mut Batch<'_>| {
                let Worker { text, marks, .. } = worker;
                stretch.read = None;
                match stretches.read(stretch, text) {
                    Some(text) => read_text(carry, text, marks, batch, parse),
                    None => Ok(Default::default()),
                }
            };
        let accept = &mut |stretch: &Stretch| {
            let Some((end, is_ascii)) = stretch.read else { return false };
            used = Some((end, is_ascii && used.is_none_or(|(_, was_ascii)| was_ascii)));
            stretches.observe(stretch);
            true
        };
        let result = self.run(progress, Feed { fill, read, accept });
        drop(all);
        result.and(chunks.resume(stretches, used))
    }
}

/// Adds the rows of `text`, with any `carry` before it, and returns the start of any that it leaves unfinished.
fn read_text(
    carry: &[u8],
    text: &[u8],
    marks: &mut Marks,
    batch: &mut Batch<'_>,
    parse: &Parse<'_>,
) -> Result<(Tally, Vec<u8>)> {
    let joined = if carry.is_empty() { Vec::new() } else { [carry, text].concat() };
    let text = if carry.is_empty() { text } else { &joined };
    batch.links.begin(text.len());
    let tally = parse(text, marks, batch.links)?;
    batch.look_up_text(text)?;
    Ok(tally.with_carry(text))
}

impl Pump for Pipeline<'_, '_> {
    fn text(
        &mut self,
        chunks: &mut Chunks<'_>,
        lines_above: u64,
        parse: &Parse<'_>,
    ) -> Result<Tally> {
        let mut progress = Progress::below(lines_above);
        if self.wants_all() {
            self.stretches(chunks, &mut progress, parse)?;
        }
        let fill = &mut |text: &mut Vec<u8>| {
            Ok(chunks.next(text)?.then_some(Size { chunks: 1, done: None }))
        };
        let read =
            &|text: &mut Vec<u8>, carry: &[u8], worker: &mut Worker, batch: &mut Batch<'_>| {
                read_text(carry, text, &mut worker.marks, batch, parse)
            };
        self.run(&mut progress, Feed { fill, read, accept: &mut |_| true })?;
        progress.finish()
    }

    fn pieces<'p>(
        &mut self,
        next: &mut (dyn FnMut() -> Result<Option<Piece<'p>>> + Send),
    ) -> Result<()> {
        /// About as many as a chunk of text has.
        const CHUNK_ROWS: usize = 8192;
        let fill = &mut |piece: &mut Option<Piece<'p>>| {
            *piece = next()?;
            Ok(piece
                .as_ref()
                .map(|piece| Size { chunks: piece.rows.div_ceil(CHUNK_ROWS), done: piece.done }))
        };
        let read =
            &|piece: &mut Option<Piece<'p>>, _: &[u8], _: &mut Worker, batch: &mut Batch<'_>| {
                (piece.take().expect("it leaves no carry, and so is read once").read)(batch)
                    .map(|()| Default::default())
            };
        self.run(&mut Progress::below(0), Feed { fill, read, accept: &mut |_| true })
    }

    fn number(&mut self, prefix: &str, ids: &Ids) -> Result<Vec<u32>> {
        let interner = &mut self.rounds.interner;
        ids.iter().map(|id| Ok(interner.intern([prefix.as_bytes(), id].concat())?)).collect()
    }

    fn wants_all(&self) -> bool {
        self.rounds.pieces_left.is_none()
    }

    fn knows(&self, id: &str) -> bool {
        self.rounds.interner.get(id).is_some()
    }
}
