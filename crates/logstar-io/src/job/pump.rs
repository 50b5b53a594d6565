//! Moves one input through the stages, on all workers:
//!
//! | Stage | Runs |
//! |---|---|
//! | fill a batch | in order |
//! | parse it, and hash its IDs | on all at once |
//! | intern them, and watch what they link | in order |
//! | hand the links to the sink | in order |
//!
//! A chunk of text is parsed on the bet that it starts outside quotes. If the
//! chunk before turns out to have ended inside them, that one's last row is
//! joined to it in its turn and it is parsed again. So one parser decides what
//! a quote means, and quoted files still parse in parallel.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use logstar::graph::{BatchHasher, Ids, Interner};

use super::watch::Watch;
use crate::format::{Fill, LinkBatch, Parse, Progress, Pump, Tally};
use crate::message::{Error, Result};
use crate::text::Marks;
use crate::threads::{self, Halt, Turns};

/// Kept links, by number.
pub(super) struct Numbered<'a> {
    /// The IDs so far.
    pub(super) id_count: usize,
    pub(super) pairs: &'a [(u32, u32)],
    /// One for each pair, if weights are used.
    pub(super) weights: &'a [f64],
}

pub(super) type Sink<'a> = dyn FnMut(Numbered<'_>) -> Result<()> + Send + 'a;

pub(super) struct Pipeline<'a, 's> {
    pub(super) interner: Interner,
    pub(super) sink: &'a mut Sink<'s>,
    pub(super) link_count: u64,
    pub(super) workers: usize,
    pub(super) cancel: Option<&'a AtomicBool>,
    pub(super) watch: Watch,
    /// If only the top of an input is wanted, how many more batches of it.
    pub(super) batches_left: Option<usize>,
}

/// The state of the interning stage.
struct Numbering<'a> {
    interner: &'a mut Interner,
    watch: &'a mut Watch,
    progress: Progress,
}

impl Pump for Pipeline<'_, '_> {
    fn number(&mut self, prefix: &str, ids: &Ids) -> Result<Vec<u32>> {
        ids.iter().map(|id| Ok(self.interner.intern([prefix.as_bytes(), id].concat())?)).collect()
    }

    fn wants_all(&self) -> bool {
        self.batches_left.is_none()
    }

    fn knows(&self, id: &str) -> bool {
        self.interner.get(id).is_some()
    }

    fn run(&mut self, lines_above: u64, fill: &mut Fill<'_>, parse: &Parse<'_>) -> Result<Tally> {
        let hasher = self.interner.batch_hasher();
        let progress = Progress::below(lines_above);
        let mut fill = |batch: &mut LinkBatch| match (fill(batch)?, &mut self.batches_left) {
            (true, Some(0)) => Err(Error::enough()),
            (true, Some(left)) => {
                *left -= 1;
                Ok(true)
            }
            (more, _) => Ok(more),
        };
        let (filling, next) = (Turns::new(&mut fill), AtomicU64::new(0));
        let numbering = Turns::new(Numbering {
            interner: &mut self.interner,
            watch: &mut self.watch,
            progress,
        });
        let sinking = Turns::new((&mut *self.sink, &mut self.link_count));

        let work = || -> Result<(), Halt> {
            let (mut worker, mut pairs) = (Worker::default(), Vec::new());
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let mut turn = filling.enter(number)?;
                match (turn.value)(&mut worker.batch) {
                    Ok(true) => turn.pass(),
                    ended => {
                        filling.stop(number);
                        // The line of an error is known only once those before it are counted.
                        return numbering.take(number, |state| {
                            ended.map(drop).map_err(|error| error.below(state.progress.lines()))
                        });
                    }
                }
                if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                    return Err(Halt::Failed(number, Error::cancelled()));
                }
                let id_count = worker.number(&numbering, number, &hasher, parse)?;
                let links = &worker.batch.links;
                links.select(&worker.numbers, &mut pairs);
                sinking.take(number, |(sink, link_count)| {
                    **link_count += pairs.len() as u64;
                    sink(Numbered { id_count, pairs: &pairs, weights: &links.weights })
                })?;
            }
        };
        let stop = |number| {
            filling.stop(number);
            numbering.stop(number);
            sinking.stop(number);
        };
        threads::run(self.workers, stop, work)?;

        numbering.into_inner().progress.finish()
    }
}

/// One worker's buffers.
#[derive(Default)]
struct Worker {
    batch: LinkBatch,
    marks: Marks,
    numbers: Vec<u32>,
}

impl Worker {
    /// Parses and numbers the batch, and returns the number of IDs so far.
    fn number(
        &mut self,
        numbering: &Turns<Numbering<'_>>,
        number: u64,
        hasher: &BatchHasher,
        parse: &Parse<'_>,
    ) -> Result<usize, Halt> {
        let mut parsed = parse(&mut self.batch, &mut self.marks);
        let mut hashed = hasher.batch(self.batch.ids());

        let mut turn = numbering.enter(number)?;
        let Numbering { interner, watch, progress } = &mut *turn.value;
        if progress.is_within_row() {
            progress.resume(&mut self.batch.text);
            parsed = parse(&mut self.batch, &mut self.marks);
            hashed = hasher.batch(self.batch.ids());
        }
        let failed = |error| Halt::Failed(number, error);
        progress.advance(&self.batch.text, parsed).map_err(failed)?;
        self.numbers.clear();
        interner.intern_batch(&hashed, &mut self.numbers).map_err(|error| failed(error.into()))?;
        watch.see(&self.batch.links, &self.numbers, interner.ids()).map_err(failed)?;
        let id_count = interner.len();
        turn.pass();
        Ok(id_count)
    }
}
