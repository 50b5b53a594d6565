//! Single-linkage clustering, read off a forest. Its edges are in order, so those
//! that count at a threshold are a prefix.

use super::{Order, SpanningForest, Weight};
use crate::graph::Ids;
use crate::graph::clustering::name_sets;
use crate::union_find::{Link, ParallelUnionFind};
use crate::{CapacityError, UnionFind, parallel};

/// The clusters at one threshold, in numbers.
///
/// ```
/// use logstar::graph::{Order, spanning_forest};
///
/// let forest = spanning_forest(4, &[(0, 1, 10), (1, 2, 20)], Order::Lightest)?;
/// let [level] = forest.sweep(&[15])[..] else { unreachable!() };
/// assert_eq!((level.components, level.largest, level.singletons), (3, 2, 2));
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level<W> {
    /// The threshold.
    pub threshold: W,
    /// The number of clusters, counting lone vertices.
    pub components: usize,
    /// The size of the largest.
    pub largest: usize,
    /// The number of lone vertices.
    pub singletons: usize,
}

impl<W: Weight> SpanningForest<W> {
    /// How many edges count at `threshold`. None does at NaN.
    pub(super) fn counting(&self, threshold: W) -> usize {
        self.edges().partition_point(|&(_, _, weight)| match self.order {
            Order::Lightest => weight <= threshold,
            Order::Heaviest => weight >= threshold,
        })
    }

    /// The clusters that the edges counting at `threshold` make. O(n α(n)).
    pub fn clusters_at(&self, threshold: W) -> UnionFind {
        let mut sets = UnionFind::new(self.vertex_count);
        unite(&mut sets, &self.edges()[..self.counting(threshold)], |_| {});
        sets
    }

    /// For each vertex, the number of the smallest of `ids` in its cluster at `threshold`. It takes the
    /// time of [`Clustering::from_parallel`](crate::graph::Clustering::from_parallel).
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If there is not one ID for each vertex.
    pub fn names_at(&self, threshold: W, ids: &Ids) -> Result<Vec<u32>, CapacityError> {
        assert_eq!(ids.len(), self.vertex_count, "each vertex has an ID");
        let mut roots =
            united(ids.len(), &self.edges()[..self.counting(threshold)])?.into_roots()?;
        name_sets(ids, &mut roots).map(|_| roots.to_vec())
    }

    /// The statistics at each threshold, in the order given, from one pass.
    /// O(n α(n) + t lg(nt)) for t thresholds.
    pub fn sweep(&self, thresholds: &[W]) -> Vec<Level<W>> {
        let n = self.vertex_count;
        let (mut sets, mut taken, mut largest, mut singletons) =
            (UnionFind::new(n), 0, n.min(1), n);
        let level = |&threshold| Level { threshold, components: n, largest, singletons };
        let mut levels: Vec<_> = thresholds.iter().map(level).collect();
        let mut stops: Vec<_> =
            levels.iter_mut().map(|l| (self.counting(l.threshold), l)).collect();
        stops.sort_unstable_by_key(|&(counting, _)| counting);

        for (counting, level) in stops {
            unite(&mut sets, &self.edges()[taken..counting], |Link { sizes: [a, b], .. }| {
                largest = largest.max(a + b);
                singletons -= usize::from(a == 1) + usize::from(b == 1);
            });
            taken = counting;
            *level = Level { components: n - taken, largest, singletons, ..*level };
        }
        levels
    }

    /// The single-linkage merge table, laid out as scipy's `linkage` gives it.
    /// O(n α(n)).
    ///
    /// Row i is `[a, b, weight, size]`: clusters a < b merge into cluster n + i,
    /// of that size. Clusters below n are the vertices. scipy wants n - 1 rows, so
    /// separate trees merge last, at infinity (negative for a maximum forest).
    ///
    /// ```
    /// let forest = logstar::graph::spanning_forest(3, &[(2, 1, 0.5), (0, 2, 2.0)], logstar::graph::Order::Lightest)?;
    /// assert_eq!(forest.linkage(), [[1.0, 2.0, 0.5, 2.0], [0.0, 3.0, 2.0, 3.0]]);
    /// # Ok::<(), logstar::graph::ForestError>(())
    /// ```
    pub fn linkage(&self) -> Vec<[f64; 4]> {
        let n = self.vertex_count;
        let never = if self.order == Order::Lightest { f64::INFINITY } else { f64::NEG_INFINITY };
        let edges = self.edges().iter().map(|&(a, b, weight)| (a, b, weight.to_f64()));
        let mut sets = UnionFind::new(n);
        let mut cluster_of_root: Vec<f64> = (0..n).map(|vertex| vertex as f64).collect();
        let mut rows = Vec::with_capacity(n.saturating_sub(1));
        for (a, b, weight) in edges.chain((1..n as u32).map(|vertex| (0, vertex, never))) {
            let [x, y] = [a, b].map(|end| cluster_of_root[sets.find(end) as usize]);
            if sets.union(a, b) {
                cluster_of_root[sets.find(a) as usize] = n as f64 + rows.len() as f64;
                rows.push([x.min(y), x.max(y), weight, sets.set_size(a) as f64]);
            }
        }
        rows
    }
}

/// The sets that `edges` make, on all threads.
pub(in crate::graph) fn united<W: Weight>(
    len: usize,
    edges: &[(u32, u32, W)],
) -> Result<ParallelUnionFind, CapacityError> {
    let mut sets = ParallelUnionFind::default();
    sets.try_grow(len)?;
    parallel::each(edges.chunks(1 << 14).collect(), |edges| {
        sets.union_all(&Vec::from_iter(edges.iter().map(|edge| (edge.0, edge.1))))
    });
    Ok(sets)
}

fn unite<W>(sets: &mut UnionFind, edges: &[(u32, u32, W)], mut each: impl FnMut(Link)) {
    for block in edges.chunks(4096) {
        sets.union_each(&block.iter().map(|edge| (edge.0, edge.1)).collect::<Vec<_>>(), &mut each);
    }
}
