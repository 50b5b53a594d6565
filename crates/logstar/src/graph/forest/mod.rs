//! Spanning forests, and what can be read off one.

mod agreement;
mod builder;
mod deal;
mod error;
mod guarded;
mod hierarchy;
mod kruskal;
mod path;
mod sort;
mod thresholds;
mod weight;

use std::fmt;

pub use self::agreement::Agreement;
pub use self::builder::ForestBuilder;
pub use self::error::ForestError;
pub(super) use self::error::check;
pub use self::guarded::guarded_kruskal;
pub use self::hierarchy::Level;
pub(super) use self::hierarchy::united;
use self::kruskal::{Chosen, gather, kruskal};
pub use self::weight::{Order, Weight};
use crate::memory::PageVec;

/// The spanning forest that takes undirected `edges` in this `order`, between the vertices
/// `0..vertex_count`. The lightest first give the minimum forest, which is the one for distances, and
/// the heaviest the maximum, for similarities.
///
/// Ties go to the earlier edge, which makes the forest unique. Loops, repeats,
/// and zero or negative weights are ordinary. For any input of n vertices and m
/// edges, it takes O((n + m) α(n)) time. With the `rayon` feature it uses the
/// current thread pool.
///
/// ```
/// use logstar::graph::{Order, spanning_forest};
///
/// let edges = [(0, 1, 2.5), (1, 2, 0.0), (0, 2, 2.5)];
/// let forest = spanning_forest(3, &edges, Order::Lightest)?;
/// assert_eq!(forest.edge_indices(), [1, 0]);
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
///
/// # Errors
///
/// For the first edge with a NaN weight or an end out of range, or if memory
/// runs out.
pub fn spanning_forest<W: Weight>(
    vertex_count: usize,
    edges: &[(u32, u32, W)],
    order: Order,
) -> Result<SpanningForest<W>, ForestError> {
    SpanningForest::of(vertex_count, edges, order)
}

/// A minimum or maximum spanning forest.
///
/// It connects the same vertices as the whole graph at every threshold, so it
/// answers for all of them. An edge *counts* at a threshold if its weight is at
/// or below it in a minimum forest, and at or above it in a maximum one.
///
/// ```
/// use logstar::graph::{Order, spanning_forest};
///
/// let similarities = [(0, 1, 0.95), (1, 2, 0.7), (0, 2, 0.1)];
/// let forest = spanning_forest(4, &similarities, Order::Heaviest)?;
///
/// assert_eq!(forest.edges(), [(0, 1, 0.95), (1, 2, 0.7)]);
/// assert_eq!(forest.clusters_at(0.9).labels(), [0, 0, 1, 2]);
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
#[derive(Clone)]
pub struct SpanningForest<W: Weight> {
    vertex_count: usize,
    order: Order,
    chosen: Chosen<W>,
}

impl<W: Weight> SpanningForest<W> {
    fn of(vertex_count: usize, edges: &[(u32, u32, W)], order: Order) -> Result<Self, ForestError> {
        error::check(vertex_count, edges)?;
        let indices = kruskal(vertex_count, edges, order)?;
        let mut chosen = Chosen { edges: PageVec::zeroed(indices.len())?, indices };
        gather(edges, &chosen.indices, &mut chosen.edges, |index| index);
        Ok(Self { vertex_count, order, chosen })
    }

    /// Where the chosen edges were in the input: best weight first, and of equal
    /// ones the earlier. O(1).
    pub fn edge_indices(&self) -> &[usize] {
        &self.chosen.indices
    }

    /// The chosen edges as they were given, in the same order. O(1).
    pub fn edges(&self) -> &[(u32, u32, W)] {
        &self.chosen.edges
    }

    /// The number of vertices. O(1).
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The number of trees, counting lone vertices. O(1).
    pub fn component_count(&self) -> usize {
        self.vertex_count - self.edges().len()
    }

    /// The sum of the weights as an `f64`, with compensation for rounding. O(n).
    pub fn total_weight(&self) -> f64 {
        let (mut sum, mut lost) = (0.0, 0.0);
        for weight in self.edges().iter().map(|edge| edge.2.to_f64()) {
            // Knuth's two-sum: what the addition rounds away, exactly.
            let next = sum + weight;
            let added = next - sum;
            lost += (sum - (next - added)) + (weight - added);
            sum = next;
        }
        if lost.is_finite() { sum + lost } else { sum }
    }
}

impl<W: Weight> fmt::Debug for SpanningForest<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut forest = f.debug_struct("SpanningForest");
        forest.field("vertex_count", &self.vertex_count).field("edges", &self.edges());
        forest.finish_non_exhaustive()
    }
}
