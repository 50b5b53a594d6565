//! [`Components`]: an interner feeding a union-find.

use super::interner::BATCH_LEN;
use super::rounds::{self, Size, Stages};
use super::{AsId, Clustering, Interner, Pending};
use crate::CapacityError;
use crate::union_find::ParallelUnionFind;

/// Gathers links between arbitrary IDs, to say which IDs belong together.
///
/// Links are not kept, so memory follows the distinct IDs, besides a copy of those in hand: up to
/// 4,096 in `add_links`, and 65,536 for each thread in `par_add_links`. For any input, a link
/// takes expected amortized time O(length + α(n)).
///
/// Every method that adds fails beyond [`Ids::MAX_LEN`](super::Ids::MAX_LEN)
/// IDs, or if memory runs out. Some of its IDs may have been added by then.
///
/// ```
/// use logstar::graph::Components;
///
/// let mut components = Components::new();
/// components.add_links([("10", "9"), ("b", "a")])?;
/// components.add_id("lone")?;
///
/// let clustering = components.finish()?;
/// let labels: Vec<_> = clustering.iter().map(|(_, label)| label).collect();
/// assert_eq!(labels, ["9", "9", "a", "a", "lone"].map(str::as_bytes));
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Debug, Default)]
pub struct Components {
    interner: Interner,
    sets: ParallelUnionFind,
}

impl Components {
    /// No links yet, and a random key. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// No links yet, and a key from `seed`, on which no result depends. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self { interner: Interner::with_seed(seed), sets: ParallelUnionFind::default() }
    }

    /// Adds an ID that may have no links. Expected amortized O(length).
    pub fn add_id(&mut self, id: impl AsId) -> Result<(), CapacityError> {
        self.interner.intern(id).map(drop)
    }

    /// Adds one link. Expected amortized O(length + α(n)).
    pub fn add_link(&mut self, source: impl AsId, target: impl AsId) -> Result<(), CapacityError> {
        let ends = (self.interner.intern(source)?, self.interner.intern(target)?);
        self.sets.try_grow(self.interner.len())?;
        self.sets.union(ends.0, ends.1);
        Ok(())
    }

    /// Adds each link, within the bound of [`add_link`](Self::add_link). On a large input
    /// this is several times as fast as a loop over that.
    pub fn add_links<S: AsId, T: AsId>(
        &mut self,
        links: impl IntoIterator<Item = (S, T)>,
    ) -> Result<(), CapacityError> {
        let mut links = links.into_iter();
        let (mut held, mut pending) = (Vec::new(), Pending::default());
        loop {
            held.clear();
            held.extend(links.by_ref().take(BATCH_LEN / 2));
            let ends = held.iter().flat_map(|(source, target)| [source.as_id(), target.as_id()]);
            pending.clear();
            self.interner.look_up(ends, &mut pending)?;
            self.interner.settle_here(&mut pending)?;
            self.sets.try_grow(self.interner.len())?;
            unite(&self.sets, pending.numbers());
            if held.len() < BATCH_LEN / 2 {
                return Ok(());
            }
        }
    }

    /// Like [`add_links`](Self::add_links), with the same result, on the current thread pool with the
    /// `rayon` feature. A link takes expected amortized time O(length + lg n), shared among threads.
    ///
    /// ```
    /// let links: Vec<(u64, u64)> = (0..100_000).map(|id| (id, id % 7)).collect();
    /// let mut components = logstar::graph::Components::new();
    /// components.par_add_links(&links)?;
    /// assert_eq!(components.finish()?.component_count(), 7);
    /// # Ok::<(), logstar::CapacityError>(())
    /// ```
    pub fn par_add_links<S: AsId + Sync, T: AsId + Sync>(
        &mut self,
        links: &[(S, T)],
    ) -> Result<(), CapacityError> {
        let (mut pieces, mut done) = (links.chunks(BATCH_LEN), 0);
        let stages = Stages {
            fetch: &mut |(piece, _): &mut (&[(S, T)], Option<CapacityError>)| {
                *piece = pieces.next()?;
                done += piece.len();
                Some(Size { chunks: 1, done: Some(done as f64 / links.len() as f64) })
            },
            read: &|(piece, fault), _: &mut Vec<u32>, interner, pending| {
                let ends =
                    piece.iter().flat_map(|(source, target)| [source.as_id(), target.as_id()]);
                *fault = interner.look_up(ends, pending).err();
            },
            count: &mut |(_, fault), _, _, _| fault.take().map_or(Ok(true), Err),
            settled: &mut |_, _| Ok(()),
            take: &mut |_, _| Ok(()),
            unite: &|ends, sets| sets.into_iter().for_each(|sets| unite(sets, ends)),
            sets: Some(&mut self.sets),
        };
        rounds::run(&mut self.interner, &mut Vec::new(), stages)
    }

    /// Whether the links so far connect two IDs. One that has not been added is alone. Expected
    /// O(length + lg n).
    ///
    /// ```
    /// let mut components = logstar::graph::Components::new();
    /// components.add_links([(1, 2), (2, 3)])?;
    /// assert!(components.same_set(1, "3") && !components.same_set(1, 4));
    /// # Ok::<(), logstar::CapacityError>(())
    /// ```
    pub fn same_set(&mut self, a: impl AsId, b: impl AsId) -> bool {
        let [a, b] = [a.as_id(), b.as_id()];
        let mut root = |id| self.interner.get(id).map(|number| self.sets.root(number));
        a == b || root(a).is_some_and(|first| root(b) == Some(first))
    }

    /// Names the components. Linear in the bytes of the IDs.
    pub fn finish(self) -> Result<Clustering, CapacityError> {
        Clustering::from_parallel(self.interner.into_ids(), self.sets)
    }
}

fn unite(sets: &ParallelUnionFind, ends: &[u32]) {
    let pairs = ends.as_chunks().0.iter().map(|&[source, target]| (source, target));
    sets.union_all(&pairs.collect::<Vec<_>>());
}

impl Clone for Components {
    fn clone(&self) -> Self {
        Self { interner: self.interner.clone(), sets: self.sets.copy() }
    }
}
