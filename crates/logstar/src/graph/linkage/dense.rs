//! Agglomeration on a full matrix, by Müllner's generic algorithm (arXiv 1109.2378).
//!
//! A cluster has the row of its least vertex, and each row knows its best later column, or a bound on
//! that score. Some matrices make it scan rows n² times, so it gives up after a few scans for each row.

use super::edges::{Edge, weakness};
use super::score::Scoring;
use crate::graph::{ForestError, Weight};
use crate::memory::{PageVec, prefetch};
use crate::union_find::GuardedUnionFind;
use crate::{CapacityError, parallel};

const SCANS_A_ROW: usize = if cfg!(test) { 3 } else { 16 };
/// In place of a column, where the key is only a bound.
const STALE: usize = usize::MAX;

pub(super) struct Matrix<'a, W> {
    edges: &'a [Edge<W>],
    scoring: Scoring,
    /// The upper triangle, row by row: one more than the index of each strongest edge, and the totals.
    strongest: PageVec<u32>,
    totals: PageVec<f64>,
    members: Vec<Vec<usize>>,
    /// The rows of the clusters, ascending.
    rows: Vec<usize>,
    best: Vec<(u64, usize)>,
}

#[inline(always)]
fn cell(len: usize, a: usize, b: usize) -> usize {
    let (a, b) = (a.min(b), a.max(b));
    a * (2 * len - a - 1) / 2 + b - a - 1
}

impl<'a, W: Weight> Matrix<'a, W> {
    /// If every two of `len` vertices have an edge. There are fewer than 2^32 `edges`.
    pub(super) fn new(
        len: usize,
        edges: &'a [Edge<W>],
        scoring: Scoring,
    ) -> Result<Option<Self>, CapacityError> {
        let cells = len.saturating_mul(len.saturating_sub(1)) / 2;
        if !(1..=edges.len()).contains(&cells) {
            return Ok(None);
        }
        let (mut strongest, mut totals) =
            (PageVec::<u32>::zeroed(cells)?, PageVec::<f64>::zeroed(cells)?);
        // Each thread reads all the edges, and fills its own part.
        let size = cells.div_ceil(parallel::threads().min(8));
        let parts =
            strongest.chunks_mut(size).zip(totals.chunks_mut(size)).zip((0..).step_by(size));
        parallel::each(parts.collect(), |((strongest, totals), first): (_, usize)| {
            let place = |&(a, b, _): &Edge<W>| {
                (a != b).then(|| cell(len, a as usize, b as usize).wrapping_sub(first))
            };
            for (edge, index) in edges.iter().zip(1..) {
                let Some(place) = place(edge).filter(|&place| place < totals.len()) else {
                    continue;
                };
                let (total, weakness) =
                    (scoring.total(edge.2.to_f64()), |it| weakness(it, scoring.order));
                // Of two edges that are as strong, that from the lower end wins.
                let is_better = match strongest[place] {
                    0 => true,
                    _ if total != totals[place] => total > totals[place],
                    before => weakness(edge) < weakness(&edges[before as usize - 1]),
                };
                if is_better {
                    (strongest[place], totals[place]) = (index, total);
                }
            }
        });
        Ok((!strongest.contains(&0)).then(|| {
            let (members, rows) = ((0..len).map(|it| vec![it]).collect(), (0..len).collect());
            Self { edges, scoring, strongest, totals, members, rows, best: vec![(0, STALE); len] }
        }))
    }

    /// Merges down to the cut and says so, or gives up part of the way. `sets` has no rules.
    pub(super) fn run<E: From<ForestError>>(
        mut self,
        sets: &mut GuardedUnionFind<'_>,
        mut each: impl FnMut(Edge<W>) -> Result<(), E>,
    ) -> Result<bool, E> {
        for _ in 0..SCANS_A_ROW * self.best.len() {
            let a = self.rows.iter().copied().min_by_key(|&row| self.best[row].0).expect("a row");
            match self.best[a] {
                (key, _) if key > self.scoring.cut => return Ok(true),
                (_, STALE) => self.scan(a),
                (_, b) => {
                    sets.union(a as u32, b as u32).map_err(ForestError::from)?;
                    each(self.strongest_between(a, b))?;
                    self.merge(a, b);
                }
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn key(&self, a: usize, b: usize) -> u64 {
        let pairs = self.members[a].len() * self.members[b].len();
        self.scoring.key(self.totals[cell(self.best.len(), a, b)], pairs as f64)
    }

    fn scan(&mut self, a: usize) {
        let later = self.rows[self.rows.partition_point(|&row| row <= a)..].iter();
        self.best[a] = later.map(|&b| (self.key(a, b), b)).min().unwrap_or((u64::MAX, STALE));
    }

    /// Each two vertices are looked at once in all.
    fn strongest_between(&self, a: usize, b: usize) -> Edge<W> {
        let (len, others) = (self.best.len(), &self.members[b]);
        let cells =
            self.members[a].iter().flat_map(|&x| others.iter().map(move |&y| cell(len, x, y)));
        let edges = cells.map(|cell| self.edges[self.strongest[cell] as usize - 1]);
        edges.min_by_key(|edge| weakness(edge, self.scoring.order)).expect("two members")
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (len, moved) = (self.best.len(), std::mem::take(&mut self.members[b]));
        self.members[a].extend(moved);
        self.rows.retain(|&row| row != b);
        for (place, &row) in self.rows.iter().enumerate().filter(|(_, row)| **row != a) {
            if let Some(&ahead) =
                self.rows.get(place + 16).filter(|&&ahead| ahead < b && ahead != a)
            {
                [a, b]
                    .into_iter()
                    .for_each(|column| prefetch(&self.totals, cell(len, ahead, column)));
            }
            let [to, from] = [a, b].map(|column| cell(len, row, column));
            self.totals[to] = self.scoring.combine(self.totals[to], self.totals[from]);
            let (key, column) = self.best[row];
            let new = if row < a { (self.key(row, a), a) } else { (u64::MAX, STALE) };
            let old = (key, if column == a || column == b { STALE } else { column });
            // Another column may tie with a bound, and come first.
            self.best[row] = if new.0 == key && old.1 == STALE { old } else { old.min(new) };
        }
        self.scan(a);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Order, average_linkage};
    use crate::union_find::rules::MaxSize;

    /// The later half merge in pairs from the end, and each time every earlier row loses its best column.
    #[test]
    fn a_matrix_that_needs_many_scans_is_finished_as_a_graph() {
        let weight = |a: u32, b: u32| match (a < 20, b < 20, b % 2) {
            (false, _, 1) if a + 1 == b => 110 + b,
            (true, false, 1) => 109 + b,
            _ => 1,
        };
        let edges = Vec::from_iter((0..40).flat_map(|b| (0..b).map(move |a| (a, b, weight(a, b)))));
        let matrix = Matrix::new(40, &edges, Scoring::average(Order::Heaviest, 50.0, 0.0));
        let is_done = matrix
            .unwrap()
            .unwrap()
            .run(&mut GuardedUnionFind::new(40), |_| Ok::<_, ForestError>(()));
        assert_eq!(is_done, Ok(false));

        let [plain, ruled] = [false, true].map(|has_rule| {
            let (mut sets, mut told) = (GuardedUnionFind::new(40), Vec::new());
            has_rule.then(|| sets.add_rule(MaxSize(40)));
            let each = |edge, _| {
                told.push(edge);
                Ok::<_, ForestError>(())
            };
            average_linkage(&mut sets, &mut edges.clone(), Order::Heaviest, 50.0, None, each)
                .map(|()| told)
        });
        assert!(plain == ruled && plain.unwrap().len() > 20);
    }
}
