//! [`Agreement`]: how well the clusters at each threshold match the true ones.

use super::{SpanningForest, Weight};
use crate::error::try_push;
use crate::memory::PageVec;
use crate::{CapacityError, CuckooMap, UnionFind};

/// Pairwise scores at every threshold of a forest, as a [`Comparison`](crate::graph::Comparison) gives
/// them at one. A ratio of nothing is 1.
///
/// ```
/// use logstar::graph::{Agreement, Order, spanning_forest};
///
/// let forest = spanning_forest(3, &[(0, 1, 0.9), (1, 2, 0.4)], Order::Heaviest)?;
/// let scores = Agreement::new(&forest, [Some(7), Some(7), Some(8)])?;
/// assert_eq!((scores.best_threshold(), scores.at(0.4)), (Some(0.9), [1.0 / 3.0, 1.0, 0.5]));
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Agreement<'f, W: Weight> {
    forest: &'f SpanningForest<W>,
    true_pairs: u64,
    /// After each number of edges, the pairs of known vertices in one cluster, and the true ones among them.
    pairs: PageVec<[u64; 2]>,
}

/// The known vertices of a set: how many, and the true clusters that they have.
#[derive(Clone, Default)]
struct Known {
    count: u64,
    names: Vec<u32>,
}

impl<'f, W: Weight> Agreement<'f, W> {
    /// `truth` has the name of each vertex's true cluster, or `None` for one that is not to count. It may
    /// go on with IDs that the forest lacks, which are alone. Expected O(n lg n).
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn new(
        forest: &'f SpanningForest<W>,
        truth: impl IntoIterator<Item = Option<u32>>,
    ) -> Result<Self, CapacityError> {
        let key = |set: u32, name: u32| u64::from(set) << 32 | u64::from(name);
        let (mut sizes, mut counts) = (CuckooMap::<u32, u64>::new(), CuckooMap::<u64, u64>::new());
        let (mut known, mut true_pairs) = (vec![Known::default(); forest.vertex_count], 0);
        for (vertex, name) in
            truth.into_iter().enumerate().filter_map(|(vertex, name)| Some((vertex, name?)))
        {
            let size = sizes.entry(name).or_default();
            (true_pairs, *size) = (true_pairs + *size, *size + 1);
            if let Some(own) = known.get_mut(vertex) {
                *own = Known { count: 1, names: vec![name] };
                counts.insert(key(vertex as u32, name), 1);
            }
        }
        // Each set keeps its counts under one vertex, and those of the smaller move.
        let (mut sets, mut homes) =
            (UnionFind::new(known.len()), Vec::from_iter(0..known.len() as u32));
        let (mut pairs, [mut all, mut right]) = (PageVec::filled(1, [0; 2])?, [0; 2]);
        for &(a, b, _) in forest.edges() {
            let mut both = [a, b].map(|end| homes[sets.find(end) as usize]);
            both.sort_by_key(|&home| known[home as usize].count);
            let ([from, to], _) = (both, sets.union(a, b));
            homes[sets.find(a) as usize] = to;
            let (small, large) =
                (std::mem::take(&mut known[from as usize]), &mut known[to as usize]);
            (all, large.count) = (all + small.count * large.count, small.count + large.count);
            for name in small.names {
                let moved = counts.remove(&key(from, name)).expect("it is listed");
                let count = counts.entry(key(to, name)).or_default();
                if *count == 0 {
                    try_push(&mut large.names, name)?;
                }
                (right, *count) = (right + moved * *count, moved + *count);
            }
            pairs.push([all, right])?;
        }
        Ok(Self { forest, true_pairs, pairs })
    }

    /// Precision, recall and F1. O(lg n).
    pub fn at(&self, threshold: W) -> [f64; 3] {
        self.after(self.forest.counting(threshold))
    }

    fn after(&self, edges: usize) -> [f64; 3] {
        let ratio =
            |part: u64, whole: u64| if whole == 0 { 1.0 } else { part as f64 / whole as f64 };
        let [all, right] = self.pairs[edges];
        [ratio(right, all), ratio(right, self.true_pairs), ratio(2 * right, all + self.true_pairs)]
    }

    /// The strongest of the forest's weights at which F1 is greatest, if it has an edge. O(n).
    pub fn best_threshold(&self) -> Option<W> {
        let edges = self.forest.edges();
        let is_last =
            |&index: &usize| edges.get(index + 1).is_none_or(|next| next.2 != edges[index].2);
        let f1 = |index: &usize| self.after(index + 1)[2];
        (0..edges.len())
            .rev()
            .filter(is_last)
            .max_by(|a, b| f1(a).total_cmp(&f1(b)))
            .map(|index| edges[index].2)
    }
}
