//! [`Keep`]: which row of each cluster stays.

use std::cmp::Ordering;
use std::str::FromStr;

use logstar::CapacityError;

use super::rank::Rank;
use crate::message::{Error, Result};

/// Which row of each cluster [`Labelling`](crate::Labelling) keeps. Ties go to the earlier row.
///
/// A column is compared as numbers, as ISO 8601 dates and times, or else by bytes, whichever its
/// first rows are. A row with a value there comes before one without.
///
/// ```
/// use logstar_io::Keep;
///
/// assert_eq!("max:age".parse::<Keep>()?, Keep::Max("age".into()));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// The first.
    First,
    /// The one with the least value in this column: a name, or a position from 1.
    Min(String),
    /// The one with the greatest.
    Max(String),
}

impl FromStr for Keep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':') {
            None if text == "first" => Ok(Self::First),
            Some(("min", column)) if !column.is_empty() => Ok(Self::Min(column.into())),
            Some(("max", column)) if !column.is_empty() => Ok(Self::Max(column.into())),
            _ => Err(Error::invalid("the row to keep is first, min:COL or max:COL")),
        }
    }
}

impl Keep {
    /// The column, and how a better cell of it compares.
    pub(super) fn by(&self) -> Option<(&str, Ordering)> {
        match self {
            Self::First => None,
            Self::Min(column) => Some((column, Ordering::Less)),
            Self::Max(column) => Some((column, Ordering::Greater)),
        }
    }
}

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
