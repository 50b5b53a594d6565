//! [`Driver`]: the one place that takes pieces through look-up, numbering and a sink.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use logstar::graph::rounds::{self, Stages};
use logstar::graph::{Interner, Order, Pending};
use logstar_read::message::{Error, Report, Result};
use logstar_read::{Batch, Piece, Pieces, Pool};

use super::erasure::{self, Erasure};
use super::id_checks::IdChecks;
use super::link_list::{LinkList, LookUp, PendingEnds};
use super::members::Members;
use super::sink::Sink;
use super::take::Taker;

pub(crate) struct Driver<'a, 's> {
    pub(crate) pool: &'a Pool,
    pub(crate) interner: Interner,
    pub(crate) checks: IdChecks,
    pub(crate) members: Members,
    /// That of the strongest links first, if that is known yet.
    pub(crate) order: Option<Order>,
    pub(crate) link_count: u64,
    /// Once the nodes are all the IDs that there are to be.
    pub(super) erasure: Option<Erasure>,
    /// How many lists of values each piece has.
    lists: usize,
    sink: Sink<'a, 's>,
    cancel: Option<&'a AtomicBool>,
    pendings: Vec<Pending>,
    /// One for each thread of the pool.
    workers: Vec<Mutex<Worker>>,
}

/// The buffers that stay in one core's cache.
#[derive(Default)]
struct Worker {
    batch: Batch,
    ends: PendingEnds,
    pairs: Vec<(u32, u32)>,
}

/// This thread's. It must not be held while the pool is used, which may start another task here.
fn own(workers: &[Mutex<Worker>]) -> MutexGuard<'_, Worker> {
    workers[rayon::current_thread_index().unwrap_or(0)]
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

impl<'a, 's> Driver<'a, 's> {
    /// There is a list of values for each of so many `keys`, and one more for the `names` of clusters.
    pub(crate) fn new(
        [interner, names]: [Interner; 2],
        keys: usize,
        sink: Sink<'a, 's>,
        pool: &'a Pool,
        cancel: Option<&'a AtomicBool>,
    ) -> Self {
        Self {
            pool,
            interner,
            checks: IdChecks::default(),
            members: Members::new(keys, names),
            order: None,
            link_count: 0,
            erasure: None,
            lists: keys + 1,
            sink,
            cancel,
            pendings: Vec::new(),
            workers: (0..pool.workers()).map(|_| Mutex::default()).collect(),
        }
    }

    /// Reads a table to its end or its first error. All links before that reach the sink.
    pub(crate) fn read(
        &mut self,
        mut pieces: Pieces<'_>,
        taker: &Taker<'_>,
        report: &mut Report,
    ) -> Result<()> {
        loop {
            self.pool.install(|| self.run(&mut pieces, taker))?;
            if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Error::cancelled());
            } else if !pieces.resume(report)? {
                return Ok(());
            }
        }
    }

    fn run<'p>(&mut self, pieces: &mut Pieces<'p>, taker: &Taker<'_>) -> Result<()> {
        let Self { interner, checks, members, order, link_count, erasure, sink, pendings, .. } =
            self;
        let (Pieces { cutter, parser, counter, .. }, workers) = (pieces, &self.workers[..]);
        let (sets, mut ordered) = match sink {
            Sink::Sets(sets) => (Some(&mut **sets), None),
            ordered => (None, Some(ordered)),
        };
        let (lists, cancel, is_closed) = (self.lists, self.cancel, erasure.is_some());
        let read =
            |piece: &mut Piece<'p>, links: &mut LinkList, interner: &_, pending: &mut Pending| {
                let Worker { batch, ends, .. } = &mut *own(workers);
                links.clear(lists);
                pending.clear();
                std::mem::swap(ends, &mut links.ends);
                let taken =
                    taker.take(parser, piece, batch, &mut LookUp { links, pending, interner });
                std::mem::swap(ends, &mut links.ends);
                let known = if is_closed {
                    erasure::give_up(pending, interner, taker.is_exact())
                } else {
                    Ok(())
                };
                taken.and(known).unwrap_or_else(|fault| piece.fail(fault));
            };
        let stages = Stages {
            fetch: &mut |piece| {
                cancel
                    .is_none_or(|flag| !flag.load(Ordering::Relaxed))
                    .then(|| cutter.next(piece))?
            },
            read: &|piece, links, interner, pending| read(piece, links, interner, pending),
            count: &mut |piece, links, interner, pending| {
                if counter.prepend_carry(piece) {
                    read(piece, links, interner, pending);
                }
                counter.add(piece)
            },
            settled: &mut |round, interner| {
                if let Some(erasure) = erasure {
                    round.iter_mut().for_each(|links| erasure.apply(links));
                }
                members.link(round, interner.ids())
            },
            take: &mut |round, interner| {
                *link_count += round.iter().map(|links| links.link_count() as u64).sum::<u64>();
                round.iter().try_for_each(|links| checks.see(links, interner))?;
                ordered.as_mut().map_or(Ok(()), |sink| sink.take(round, interner.len(), *order))
            },
            unite: &|links, sets| {
                links.number_codes();
                if let Some(sets) = sets {
                    let pairs = &mut own(workers).pairs;
                    links.select(pairs);
                    sets.union_all(pairs);
                }
            },
            sets,
        };
        rounds::run(interner, pendings, stages)
    }
}
