//! [`Components`]: an interner feeding a union-find.

use super::interner::BATCH_LEN;
use super::{AsId, Clustering, Interner, Pending};
use crate::union_find::ParallelUnionFind;
use crate::{CapacityError, parallel};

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
    pub fn add_id(&mut self, id: impl AsRef<[u8]>) -> Result<(), CapacityError> {
        self.interner.intern(id).map(drop)
    }

    /// Adds one link. Expected amortized O(length + α(n)).
    pub fn add_link(
        &mut self,
        source: impl AsRef<[u8]>,
        target: impl AsRef<[u8]>,
    ) -> Result<(), CapacityError> {
        let ends = (self.interner.intern(source)?, self.interner.intern(target)?);
        self.sets.try_grow(self.interner.len())?;
        self.sets.union(ends.0, ends.1);
        Ok(())
    }

    /// Adds each link, within the bound of [`add_link`](Self::add_link). On a large input
    /// this is several times as fast as a loop over that.
    pub fn add_links<S: AsRef<[u8]>, T: AsRef<[u8]>>(
        &mut self,
        links: impl IntoIterator<Item = (S, T)>,
    ) -> Result<(), CapacityError> {
        let mut links = links.into_iter();
        let (mut held, mut pending) = (Vec::new(), Pending::default());
        loop {
            held.clear();
            held.extend(links.by_ref().take(BATCH_LEN / 2));
            let ends = held.iter().flat_map(|(source, target)| [source.as_ref(), target.as_ref()]);
            pending.clear();
            self.interner.look_up(ends, &mut pending)?;
            self.interner.settle_here(&mut pending)?;
            self.sets.try_grow(self.interner.len())?;
            self.unite(&pending);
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
        const PIECES_A_THREAD: usize = 8;
        let mut pendings = vec![Pending::default(); PIECES_A_THREAD * parallel::threads()];
        for round in links.chunks(pendings.len() * BATCH_LEN) {
            let pendings = &mut pendings[..round.len().div_ceil(BATCH_LEN)];
            let look_up = |(links, pending): (&[(S, T)], &mut Pending)| {
                pending.clear();
                self.interner.look_up(
                    links.iter().flat_map(|(source, target)| [source.as_id(), target.as_id()]),
                    pending,
                )
            };
            let pieces = round.chunks(BATCH_LEN).zip(&mut *pendings).collect();
            parallel::each(pieces, look_up).into_iter().collect::<Result<(), _>>()?;
            self.interner.settle(pendings)?;
            self.sets.try_grow(self.interner.len())?;
            parallel::each(pendings.iter().collect(), |pending| self.unite(pending));
        }
        Ok(())
    }

    fn unite(&self, ends: &Pending) {
        let pairs = ends.numbers().as_chunks().0.iter().map(|&[source, target]| (source, target));
        self.sets.union_all(&pairs.collect::<Vec<_>>());
    }

    /// Names the components. Linear in the bytes of the IDs.
    pub fn finish(self) -> Result<Clustering, CapacityError> {
        Clustering::from_parallel(self.interner.into_ids(), self.sets)
    }
}

impl Clone for Components {
    fn clone(&self) -> Self {
        Self { interner: self.interner.clone(), sets: self.sets.copy() }
    }
}
