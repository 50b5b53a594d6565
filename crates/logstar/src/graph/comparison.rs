//! [`Comparison`]: how two clusterings differ, from the table of their overlaps.

use crate::error::try_push;
use crate::memory::PageVec;
use crate::{CapacityError, parallel};

/// How IDs went from old clusters to new ones, and how well the new agree with the old.
///
/// Only `added`, `removed` and `moves` take note of an ID that either side lacks. The old clusters
/// are the truth for the scores, and a ratio of nothing is 1.
///
/// ```
/// use logstar::graph::Comparison;
///
/// let old = [Some(0), Some(0), Some(2), Some(3), None];
/// let new = [Some(0), Some(0), Some(0), Some(3), Some(4)];
/// let found = Comparison::new(old.into_iter().zip(new))?;
/// assert_eq!((found.added, found.merged, found.moves.len()), (1, 1, 3));
/// assert_eq!((found.precision, found.recall), (1.0 / 3.0, 1.0));
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// In the order of old names and then of new ones, with `None` last. A cluster whose name and
    /// members are unchanged has none.
    pub moves: Vec<Move>,
    /// IDs that both sides have.
    pub common: usize,
    /// IDs that only the new side has.
    pub added: usize,
    /// IDs that only the old side has.
    pub removed: usize,
    /// New clusters with IDs from several old ones.
    pub merged: usize,
    /// Old clusters with IDs in several new ones.
    pub split: usize,
    /// Clusters with the same IDs under another name.
    pub renamed: usize,
    /// Of the pairs of IDs in one new cluster, the share that were in one old one.
    pub precision: f64,
    /// Of the pairs in one old cluster, the share that are in one new one.
    pub recall: f64,
    /// The harmonic mean of those two.
    pub f1: f64,
    /// That of B-cubed precision and recall, which are means over IDs and not over pairs.
    pub bcubed_f1: f64,
    /// The adjusted Rand index: 1 for the same clusters, and about 0 for chance.
    pub ari: f64,
}

/// Some IDs of a [`Comparison`] that went the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The name of their old cluster, unless they were absent.
    pub old: Option<u32>,
    /// That of their new one, likewise.
    pub new: Option<u32>,
    /// How many they are.
    pub ids: usize,
}

const ABSENT: u32 = u32::MAX;

/// A new cluster's IDs that both sides have, the old clusters that those came from, and its added IDs.
type Margin = [u32; 3];

impl Comparison {
    const ZERO: Self = Self {
        moves: Vec::new(),
        common: 0,
        added: 0,
        removed: 0,
        merged: 0,
        split: 0,
        renamed: 0,
        precision: 0.0,
        recall: 0.0,
        f1: 0.0,
        bcubed_f1: 0.0,
        ari: 0.0,
    };

    /// Takes the old and the new name of each ID. A number is the same name on both sides.
    /// O(n lg n + c) for n IDs and names below c, on the current thread pool with the `rayon` feature.
    ///
    /// # Errors
    ///
    /// Beyond 2^32 - 1 IDs, for the name `u32::MAX`, or if memory runs out.
    pub fn new(
        names: impl IntoIterator<Item = (Option<u32>, Option<u32>)>,
    ) -> Result<Self, CapacityError> {
        let (mut pairs, mut name_count) = (PageVec::new(), 0);
        for (old, new) in names.into_iter().filter(|&names| names != (None, None)) {
            if old.max(new) == Some(ABSENT) || pairs.len() == ABSENT as usize {
                return Err(CapacityError::TooMany { what: "IDs or names", limit: ABSENT.into() });
            }
            name_count = name_count.max(new.map_or(0, |new| new as usize + 1));
            let [old, new] = [old, new].map(|name| u64::from(name.unwrap_or(ABSENT)));
            pairs.push(old << 32 | new)?;
        }
        parallel::sort(&mut pairs);

        let (mut found, mut margins) = (Self::ZERO, PageVec::<Margin>::zeroed(name_count)?);
        for Move { old, new, ids } in moves(&pairs) {
            match (old, new.map(|new| &mut margins[new as usize])) {
                (_, None) => found.removed += ids,
                (None, Some([.., added])) => {
                    (*added, found.added) = (ids as u32, found.added + ids)
                }
                (Some(_), Some([size, sources, _])) => {
                    (*size, *sources) = (*size + ids as u32, *sources + 1)
                }
            }
        }
        found.common = pairs.len() - found.added - found.removed;
        found.merged = margins.iter().filter(|[_, sources, _]| *sources > 1).count();

        let mut sums = Sums {
            new: margins.iter().map(|it| pairs_of(it[0] as usize)).sum(),
            ..Sums::default()
        };
        for cluster in pairs.chunk_by(|a, b| a >> 32 == b >> 32) {
            found.follow(cluster, &margins, &mut sums)?;
        }
        found.score(&sums);
        Ok(found)
    }

    /// Takes the pairs of one old cluster, or of the added IDs.
    fn follow(
        &mut self,
        cluster: &[u64],
        margins: &[Margin],
        sums: &mut Sums,
    ) -> Result<(), CapacityError> {
        let in_both =
            || moves(cluster).filter_map(|it| Some((it, margins[it.old.and(it.new)? as usize])));
        let size: usize = in_both().map(|(overlap, _)| overlap.ids).sum();
        sums.old += pairs_of(size);
        self.split += usize::from(in_both().nth(1).is_some());
        for (Move { old, new, ids }, [new_size, _, added]) in in_both() {
            sums.both += pairs_of(ids);
            sums.precision += ids as f64 * (ids as f64 / f64::from(new_size));
            sums.recall += ids as f64 * (ids as f64 / size as f64);
            let is_whole = ids == size && ids == new_size as usize;
            self.renamed += usize::from(is_whole && old != new);
            if is_whole && old == new && ids == cluster.len() && added == 0 {
                return Ok(());
            }
        }
        moves(cluster).try_for_each(|found| try_push(&mut self.moves, found))
    }

    fn score(&mut self, &Sums { old, new, both, precision, recall }: &Sums) {
        let ratio = |part: f64, whole: f64| if whole == 0.0 { 1.0 } else { part / whole };
        (self.precision, self.recall) =
            (ratio(both as f64, new as f64), ratio(both as f64, old as f64));
        self.f1 = ratio(2.0 * both as f64, (old + new) as f64);
        let [precision, recall] = [precision, recall].map(|sum| ratio(sum, self.common as f64));
        self.bcubed_f1 = 2.0 * precision * recall / (precision + recall);
        // There are fewer than 2^63 pairs, so these are exact.
        let [all, old, new, both] = [pairs_of(self.common), old, new, both].map(i128::from);
        let above_chance = all * both - old * new;
        self.ari = ratio(2.0 * above_chance as f64, (old * (all - new) + new * (all - old)) as f64);
    }
}

/// The pairs of IDs that share an old cluster, a new one, and both; and B-cubed's sums over IDs.
#[derive(Default)]
struct Sums {
    old: u64,
    new: u64,
    both: u64,
    precision: f64,
    recall: f64,
}

fn pairs_of(size: usize) -> u64 {
    size as u64 * (size as u64).saturating_sub(1) / 2
}

/// One for each run of equal `pairs`.
fn moves(pairs: &[u64]) -> impl Iterator<Item = Move> {
    pairs.chunk_by(|a, b| a == b).map(|run| {
        let [old, new] =
            [run[0] >> 32, run[0]].map(|name| Some(name as u32).filter(|&it| it != ABSENT));
        Move { old, new, ids: run.len() }
    })
}
