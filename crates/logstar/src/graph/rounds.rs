//! Takes links through all threads, in rounds of a few pieces for each. It is the engine of
//! [`Components::par_add_links`](super::Components::par_add_links), and of the command.
//!
//! | Step | What is done | On |
//! |---|---|---|
//! | 1 | The pieces are read, and their IDs looked up while they are in cache. Beside that, the last round's links are used. | all threads |
//! | 2 | The pieces are counted in order, which places any error. | one |
//! | 3 | The new IDs are numbered. | all threads |
//!
//! Meanwhile one thread fetches the next round's pieces, which is where a stream is decompressed.
//! Step 1 changes nothing that others see, so step 2 may read a piece again.

#![allow(missing_docs, missing_debug_implementations, clippy::type_complexity)]

use super::forecast::Forecast;
use super::{Interner, Pending};
use crate::union_find::ParallelUnionFind;
use crate::{CapacityError, parallel};

/// How to take pieces `P` to links `L`. The vector of an `L` is given the numbers of its IDs.
pub struct Stages<'s, P, L, E> {
    /// Replaces a piece with the next, if there is one.
    pub fetch: &'s mut (dyn FnMut(&mut P) -> Option<Size> + Send),
    pub read: &'s (dyn Fn(&mut P, &mut L, &Interner, &mut Pending) + Sync),
    /// Sees each piece in order once it has been read. An error or false ends the run just before it.
    pub count:
        &'s mut (dyn FnMut(&mut P, &mut L, &Interner, &mut Pending) -> Result<bool, E> + Send),
    /// Sees a round as soon as it has its numbers.
    pub settled: &'s mut (dyn FnMut(&mut [L], &Interner) -> Result<(), E> + Send),
    /// Uses a round, on one thread and in order.
    pub take: &'s mut (dyn FnMut(&[L], &Interner) -> Result<(), E> + Send),
    /// Uses one piece's links, on any thread.
    pub unite: &'s (dyn Fn(&L, Option<&ParallelUnionFind>) + Sync),
    /// They grow with the IDs, for `unite`.
    pub sets: Option<&'s mut ParallelUnionFind>,
}

#[derive(Clone, Copy, Default)]
pub struct Size {
    /// The work, in units of some thousands of links.
    pub chunks: usize,
    /// The share of the input that ends with it, if that is known.
    pub done: Option<f64>,
}

/// Reads to the end or the first error, on the current pool. All links before that are used.
/// `pendings` is memory that may be kept from one run to the next.
pub fn run<P, L, E>(
    interner: &mut Interner,
    pendings: &mut Vec<Pending>,
    stages: Stages<'_, P, L, E>,
) -> Result<(), E>
where
    P: Default + Send,
    L: AsMut<Vec<u32>> + Default + Send + Sync,
    E: From<CapacityError> + Send,
{
    let Stages { fetch, read, count, settled, take, unite, mut sets } = stages;
    let [mut now, mut next] = [(); 2].map(|()| Fetched::default());
    let (mut found, mut earlier) = (Vec::<L>::new(), Vec::<L>::new());
    let (mut forecast, mut end) = (Forecast::new(interner.len()), None);
    now.fill(fetch, interner.len());
    loop {
        let (known, has_more) = (interner.len(), end.is_none() && !now.is_last);
        let is_over = end.is_some();
        let round = || {
            let pieces = &mut now.pieces[..if is_over { 0 } else { now.len }];
            found.resize_with(pieces.len(), L::default);
            pendings.resize_with(pieces.len().max(pendings.len()), Pending::default);
            let sets = sets.as_deref_mut().map(|sets| sets.try_grow(known).map(|()| &*sets));
            let (sets, shared, mut taken) = (sets.transpose()?, &*interner, Ok(()));

            // The longest first.
            let mut tasks: Vec<(usize, Box<dyn FnOnce() + Send>)> = Vec::new();
            if !earlier.is_empty() {
                tasks.push((1, Box::new(|| taken = take(&earlier, shared))));
            }
            let slots = pieces.iter_mut().zip(&mut found).zip(&mut *pendings);
            for (home, ((piece, links), pending)) in slots.enumerate() {
                pending.clear();
                tasks.push((home, Box::new(move || read(piece, links, shared, pending))));
            }
            for (home, links) in earlier.iter().enumerate() {
                tasks.push((home, Box::new(move || unite(links, sets))));
            }
            parallel::each_at_home(tasks, |task| task());
            taken?;

            for (index, (piece, pending)) in pieces.iter_mut().zip(&mut *pendings).enumerate() {
                if let stop @ (Ok(false) | Err(_)) =
                    count(piece, &mut found[index], interner, pending)
                {
                    found.truncate(index);
                    end = Some(stop.map(drop));
                    break;
                }
            }

            // The earlier links are spent, so two sets of buffers will do.
            for (links, spent) in found.iter_mut().zip(&mut earlier) {
                *links.as_mut() = std::mem::take(spent.as_mut());
            }
            interner.settle(&mut pendings[..found.len()])?;
            let ends = pendings[..found.len()].iter().map(Pending::len).sum();
            found
                .iter_mut()
                .zip(&mut *pendings)
                .for_each(|(links, it)| it.take_numbers(links.as_mut()));
            if let Some(len) = forecast.after(interner.len(), ends, now.done).filter(|_| !is_over) {
                interner.hint_len(len);
            }
            settled(&mut found, interner)
        };
        // This thread fetches, and so no other can be held up by having taken that on.
        parallel::join(has_more, || has_more.then(|| next.fill(fetch, known)), round).1?;
        if is_over {
            return end.unwrap_or(Ok(()));
        }
        end = end.or(now.is_last.then_some(Ok(())));
        std::mem::swap(&mut found, &mut earlier);
        std::mem::swap(&mut now, &mut next);
    }
}

/// The pieces of a round. There may be spare ones after them.
#[derive(Default)]
struct Fetched<P> {
    pieces: Vec<P>,
    len: usize,
    done: Option<f64>,
    /// The most chunks of work in any piece so far.
    longest: usize,
    is_last: bool,
}

impl<P: Default> Fetched<P> {
    /// Replaces the pieces. Each round ends with a wait, and many `known` IDs are worth more memory.
    fn fill(&mut self, fetch: &mut dyn FnMut(&mut P) -> Option<Size>, known: usize) {
        let threads = parallel::threads();
        let chunks = (threads * (known >> 17).clamp(4, 16)).min(64.max(4 * threads));
        let (pieces, mut work, mut long) = (2 * threads, 0, 0);
        self.len = 0;
        while work < chunks || long < pieces && work < pieces * self.longest {
            self.pieces.resize_with(self.pieces.len().max(self.len + 1), P::default);
            let Some(size) = fetch(&mut self.pieces[self.len]) else {
                self.is_last = true;
                return;
            };
            (self.len, work, self.done) = (self.len + 1, work + size.chunks, size.done);
            // A short piece among long ones would leave a thread idle.
            self.longest = self.longest.max(size.chunks);
            long += usize::from(2 * size.chunks > self.longest);
        }
    }
}
