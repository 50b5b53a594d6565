//! [`Choices`]: the best row of each cluster.

use std::cmp::Ordering;

use logstar::CapacityError;
use logstar_read::message::Result;

use crate::rank::Rank;

type KeptRank = Rank<Box<[u8]>>;

/// The best row so far of each cluster, by the clusters' numbers.
#[derive(Default)]
pub(super) struct Choices {
    /// One more than an index of `best`, or 0.
    slots: Vec<u32>,
    best: Vec<(u64, Option<KeptRank>)>,
}

impl Choices {
    fn slot(&mut self, cluster: usize) -> Result<&mut u32> {
        if let Some(more) = (cluster + 1).checked_sub(self.slots.len()) {
            self.slots.try_reserve(more).map_err(|_| CapacityError::OutOfMemory)?;
            self.slots.resize(cluster + 1, 0);
        }
        Ok(&mut self.slots[cluster])
    }

    /// Whether a cluster is seen for the first time. It is used in place of the others.
    pub(super) fn is_first(&mut self, cluster: usize) -> Result<bool> {
        let (word, bit) = (self.slot(cluster / 32)?, 1 << (cluster % 32));
        Ok(std::mem::replace(word, *word | bit) & bit == 0)
    }

    /// Whether [`is_first`](Self::is_first) has been asked of it.
    pub(super) fn has_seen(&self, cluster: usize) -> bool {
        self.slots.get(cluster / 32).is_some_and(|word| word >> (cluster % 32) & 1 == 1)
    }

    pub(super) fn offer(
        &mut self,
        cluster: usize,
        row: u64,
        rank: Option<Rank<&[u8]>>,
        better: Ordering,
    ) -> Result<()> {
        let next = self.best.len() as u32 + 1;
        match self.slot(cluster)? {
            slot @ 0 => {
                *slot = next;
                self.best.try_reserve(1).map_err(|_| CapacityError::OutOfMemory)?;
                self.best.push((row, rank.map(|rank| rank.kept())));
            }
            &mut slot => {
                let best = &mut self.best[slot as usize - 1];
                if let Some(rank) = rank
                    && best.1.as_ref().is_none_or(|best| rank.against(best) == Some(better))
                {
                    *best = (row, Some(rank.kept()));
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_best(&self, cluster: usize, row: u64) -> bool {
        self.slots
            .get(cluster)
            .is_some_and(|&slot| slot > 0 && self.best[slot as usize - 1].0 == row)
    }

    pub(super) fn len(&self) -> u64 {
        self.best.len() as u64
    }
}
