//! Moves an input through all workers, in rounds of a few pieces for each.
//!
//! | Step | What is done | On |
//! |---|---|---|
//! | 1 | The pieces are parsed, and their IDs looked up. Beside that, the last round's links go to the sink. | all workers |
//! | 2 | The pieces are counted in order, which places any error. | one |
//! | 3 | The new IDs are numbered. | all workers |
//!
//! Meanwhile one worker fetches the next round's pieces, which is where a stream is decompressed.
//!
//! A chunk of text is parsed on the bet that it starts outside quotes. Step 1 changes nothing that
//! others see, so if the chunk before turns out to have ended inside them, step 2 joins that
//! one's last row to it and parses it again. So one parser decides what a quote means, and quoted
//! files still parse in parallel.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use logstar::graph::{Interner, Order, Pending};

use super::forecast::Forecast;
use super::members::Members;
use super::sink::Sink;
use super::watch::Watch;
use crate::format::{Batch, Ends, LinkList, Progress, Tally};
use crate::message::{Error, Result};
use crate::text::Marks;

/// An input in pieces of the type `P`.
pub(super) struct Feed<'f, P> {
    /// Replaces a piece with the next, if there is one.
    pub(super) fill: &'f mut (dyn FnMut(&mut P) -> Result<Option<Size>> + Send),
    pub(super) read: &'f Read<'f, P>,
    /// Sees each piece in order once it has been read, and may end the feed just before it.
    pub(super) accept: &'f mut (dyn FnMut(&P) -> bool + Send),
}

/// What a piece held, and the start of any row that it leaves unfinished.
type Outcome = Result<(Tally, Vec<u8>)>;

/// Reads a piece after the start of such a row.
type Read<'f, P> = dyn Fn(&mut P, &[u8], &mut Worker, &mut Batch<'_>) -> Outcome + Sync + 'f;

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    /// The work, in chunks of text.
    pub(super) chunks: usize,
    /// The share of the input that ends with it, if that is known.
    pub(super) done: Option<f64>,
}

/// The buffers that stay in one core's cache.
#[derive(Default)]
pub(super) struct Worker {
    pub(super) text: Vec<u8>,
    pub(super) marks: Marks,
    ends: Ends,
    pairs: Vec<(u32, u32)>,
}

/// The pieces of a round. There may be spare ones after them.
#[derive(Default)]
struct Fetched<P> {
    pieces: Vec<P>,
    len: usize,
    done: Option<f64>,
    /// The most chunks of work in any piece so far.
    longest: usize,
    /// How the input ended, if it did after these.
    end: Option<Result<()>>,
}

type Task<'t> = Box<dyn FnOnce() + Send + 't>;

/// This thread's. It must not be held while the pool is used, which may start another task here.
fn own(workers: &[Mutex<Worker>]) -> MutexGuard<'_, Worker> {
    workers[rayon::current_thread_index().unwrap_or(0)]
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Rounds<'a, 's> {
    pub(super) interner: Interner,
    /// How many lists of values each piece has.
    pub(super) keys: usize,
    pub(super) watch: Watch,
    pub(super) members: Members,
    pub(super) order: Option<Order>,
    pub(super) link_count: u64,
    /// If only the top of an input is wanted, how many pieces of it.
    pub(super) pieces_left: Option<usize>,
    /// For the pieces of this round.
    pendings: Vec<Pending>,
    sink: Sink<'a, 's>,
    cancel: Option<&'a AtomicBool>,
    /// One for each thread of the pool.
    workers: Vec<Mutex<Worker>>,
}

impl<'a, 's> Rounds<'a, 's> {
    pub(super) fn new(
        interner: Interner,
        sink: Sink<'a, 's>,
        workers: usize,
        cancel: Option<&'a AtomicBool>,
    ) -> Self {
        let workers = (0..workers).map(|_| Mutex::default()).collect();
        Self {
            interner,
            keys: 0,
            watch: Watch::default(),
            members: Members::default(),
            order: None,
            link_count: 0,
            pieces_left: None,
            pendings: Vec::new(),
            sink,
            cancel,
            workers,
        }
    }

    /// Reads to the end or the first error, on the current pool. All links before that reach the sink.
    pub(super) fn run<P: Default + Send>(
        &mut self,
        progress: &mut Progress,
        feed: Feed<'_, P>,
    ) -> Result<()> {
        let Feed { fill, read, accept } = feed;
        let [mut now, mut next] = [(); 2].map(|()| Fetched::default());
        let (mut found, mut earlier, mut forecast) =
            (Vec::<LinkList>::new(), Vec::<LinkList>::new(), Forecast::new(self.interner.len()));
        let (mut left, cancel) = (self.pieces_left, self.cancel);
        now.fetch(fill, self.round_size(), &mut left, cancel);
        loop {
            let (size, has_more) = (self.round_size(), now.end.is_none());
            let mut round = || {
                let outcomes = self.work(read, now.pieces(), &mut found, &earlier)?;
                let end =
                    self.count(read, accept, &mut now, outcomes, &mut found, progress).transpose();
                // The earlier links are spent, so two sets of buffers will do.
                for (links, spent) in found.iter_mut().zip(&mut earlier) {
                    links.numbers = std::mem::take(&mut spent.numbers);
                }
                let ends = self.settle(&mut found)?;
                forecast
                    .after(self.interner.len(), ends, now.done)
                    .into_iter()
                    .for_each(|len| self.interner.hint_len(len));
                Ok::<_, Error>(end)
            };
            // This thread fetches, and so no other can be held up by having taken that on.
            let end = if has_more {
                rayon::join(|| next.fetch(fill, size, &mut left, cancel), round).1
            } else {
                round()
            };
            std::mem::swap(&mut found, &mut earlier);
            if let Some(end) = end? {
                return self.work(read, &mut [], &mut found, &earlier).and(end);
            }
            std::mem::swap(&mut now, &mut next);
        }
    }

    /// The least chunks of work in a round, and the least pieces. Each round ends with a wait, and
    /// many IDs are worth more memory.
    fn round_size(&self) -> (usize, usize) {
        let workers = self.workers.len();
        let chunks = workers * (self.interner.len() >> 17).clamp(4, 16);
        (chunks.min(64.max(4 * workers)), 2 * workers)
    }

    /// Step 3. It returns the number of ends that were looked up.
    fn settle(&mut self, found: &mut [LinkList]) -> Result<usize> {
        self.interner.settle(&mut self.pendings[..found.len()])?;
        self.pendings
            .iter_mut()
            .zip(&mut *found)
            .for_each(|(pending, links)| pending.take_numbers(&mut links.numbers));
        self.members.link(found, self.interner.ids())?;
        Ok(found.iter().map(|links| links.numbers.len()).sum())
    }

    /// Step 1. It returns what came of each piece.
    fn work<P: Send>(
        &mut self,
        read: &Read<'_, P>,
        pieces: &mut [P],
        found: &mut Vec<LinkList>,
        earlier: &[LinkList],
    ) -> Result<Vec<Outcome>> {
        let Self { interner, keys, watch, order, link_count, pendings, sink, workers, .. } = self;
        let (interner, keys, workers) = (&*interner, *keys, &workers[..]);
        *link_count += earlier.iter().map(|links| links.link_count() as u64).sum::<u64>();
        let (sets, ordered) = match sink {
            Sink::Sets(sets) => (Some(sets.try_grow(interner.len()).map(|()| &**sets)?), None),
            ordered => (None, Some(ordered)),
        };
        found.resize_with(pieces.len(), LinkList::default);
        pendings.resize_with(pieces.len().max(pendings.len()), Pending::default);
        let (mut outcomes, mut taken): (Vec<_>, _) =
            (pieces.iter().map(|_| Ok(Default::default())).collect(), Ok(()));

        // The longest first.
        let mut tasks: Vec<(usize, Task<'_>)> = Vec::new();
        if !earlier.is_empty() {
            tasks.push((
                1,
                Box::new(|| {
                    taken = (earlier.iter().try_for_each(|links| watch.see(links, interner)))
                        .and_then(|()| {
                            ordered.map_or(Ok(()), |it| it.take(earlier, interner.len(), *order))
                        });
                }),
            ));
        }
        let slots = found.iter_mut().zip(pendings).zip(&mut outcomes);
        for (home, (piece, ((links, pending), outcome))) in pieces.iter_mut().zip(slots).enumerate()
        {
            tasks.push((
                home,
                Box::new(move || {
                    *outcome = own(workers).read(
                        read,
                        piece,
                        &[],
                        Batch { links, pending, interner, keys },
                    )
                }),
            ));
        }
        for (home, (sets, links)) in sets.into_iter().cycle().zip(earlier).enumerate() {
            tasks.push((
                home,
                Box::new(move || {
                    let pairs = &mut own(workers).pairs;
                    links.select(pairs);
                    sets.union_all(pairs);
                }),
            ));
        }
        for (home, links) in
            earlier.iter().enumerate().filter(|(_, links)| !links.lessons.is_empty())
        {
            tasks.push((home, Box::new(|| links.teach())));
        }
        logstar::each_at_home(tasks, |task| task());
        taken.map(|()| outcomes)
    }

    /// Step 2. It keeps the pieces before any that ends the feed, and says whether one did.
    fn count<P>(
        &mut self,
        read: &Read<'_, P>,
        accept: &mut dyn FnMut(&P) -> bool,
        now: &mut Fetched<P>,
        outcomes: Vec<Outcome>,
        found: &mut Vec<LinkList>,
        progress: &mut Progress,
    ) -> Result<Option<()>> {
        for (index, (piece, mut outcome)) in now.pieces.iter_mut().zip(outcomes).enumerate() {
            if !progress.carry().is_empty() {
                let (links, pending) = (&mut found[index], &mut self.pendings[index]);
                outcome = own(&self.workers).read(
                    read,
                    piece,
                    progress.carry(),
                    Batch { links, pending, interner: &self.interner, keys: self.keys },
                );
            }
            let end =
                if accept(piece) { progress.advance(outcome).err().map(Err) } else { Some(Ok(())) };
            if let Some(end) = end {
                found.truncate(index);
                return end.map(Some);
            }
        }
        now.end.take().transpose().map_err(|error| error.below(progress.lines()))
    }
}

impl Worker {
    fn read<P>(
        &mut self,
        read: &Read<'_, P>,
        piece: &mut P,
        carry: &[u8],
        mut batch: Batch<'_>,
    ) -> Outcome {
        batch.links.clear(batch.keys);
        batch.pending.clear();
        std::mem::swap(&mut self.ends, &mut batch.links.ends);
        let outcome = read(piece, carry, self, &mut batch);
        std::mem::swap(&mut self.ends, &mut batch.links.ends);
        outcome
    }
}

impl<P: Default> Fetched<P> {
    fn pieces(&mut self) -> &mut [P] {
        &mut self.pieces[..self.len]
    }

    /// Replaces the pieces with at least so many chunks of work, in at least so many pieces.
    fn fetch(
        &mut self,
        fill: &mut dyn FnMut(&mut P) -> Result<Option<Size>>,
        (chunks, pieces): (usize, usize),
        left: &mut Option<usize>,
        cancel: Option<&AtomicBool>,
    ) {
        let (mut work, mut long) = (0, 0);
        (self.len, self.end) = (0, None);
        while self.end.is_none() && (work < chunks || long < pieces && work < pieces * self.longest)
        {
            self.pieces.resize_with(self.pieces.len().max(self.len + 1), P::default);
            match fill(&mut self.pieces[self.len]) {
                Ok(Some(_)) if *left == Some(0) => self.end = Some(Err(Error::enough())),
                Ok(Some(_)) if cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) => {
                    self.end = Some(Err(Error::cancelled()))
                }
                Ok(Some(size)) => {
                    (self.len, work, self.done) = (self.len + 1, work + size.chunks, size.done);
                    // A short piece among long ones would leave a worker idle.
                    self.longest = self.longest.max(size.chunks);
                    long += usize::from(2 * size.chunks > self.longest);
                    *left = left.map(|left| left - 1);
                }
                ended => self.end = Some(ended.map(drop)),
            }
        }
    }
}
