//! [`ForestBuilder`]: a forest from a stream of edges.
//!
//! An edge outside the forest of some edges is the worst on a cycle of them, and
//! stays so whatever comes later. So a full buffer can be cut down to its forest.
//! That forest is sorted with ties in their old order, and new edges go after
//! it, so a place in the buffer breaks ties just as the original index would.

use std::fmt;

use super::kruskal::{Chosen, gather, kruskal};
use super::{ForestError, Order, SpanningForest, Weight, error};
use crate::CapacityError;
use crate::memory::PageVec;

/// Finds the spanning forest of any number of edges, in memory that follows the
/// number of vertices.
///
/// The result is that of [`spanning_forest`](super::spanning_forest)
/// on all the edges at once, index for index. An edge takes
/// amortized O(α(n)) time.
///
/// ```
/// use logstar::graph::{ForestBuilder, Order};
///
/// let mut builder = ForestBuilder::new(Order::Lightest);
/// builder.grow(2);
/// builder.add_edges([(0, 1, 5), (1, 0, 4)])?;
/// builder.grow(3);
/// builder.add_edges([(2, 0, 1)])?;
/// assert_eq!(builder.finish()?.edge_indices(), [2, 1]);
/// # Ok::<(), logstar::graph::ForestError>(())
/// ```
#[derive(Clone)]
pub struct ForestBuilder<W: Weight> {
    vertex_count: usize,
    order: Order,
    /// The forest so far, then the edges since. Only the forest has indices.
    buffer: Chosen<W>,
    /// The edges ever added.
    edge_count: usize,
    buffer_len: Option<usize>,
}

impl<W: Weight> ForestBuilder<W> {
    /// For the forest that takes edges in this `order`. There are no vertices yet. O(1).
    pub fn new(order: Order) -> Self {
        let buffer = Chosen { edges: PageVec::new(), indices: PageVec::new() };
        Self { vertex_count: 0, order, buffer, edge_count: 0, buffer_len: None }
    }

    /// Holds at most this many edges beside the forest, and at least one. The
    /// default is 2.5 for each vertex, and at least 2<sup>20</sup>. Emptying the
    /// buffer takes time for every vertex, so a smaller one gives up the bound.
    /// It is for tests, and no part of the stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn buffer_len(self, edges: usize) -> Self {
        Self { buffer_len: Some(edges), ..self }
    }

    /// Adds vertices until there are at least `vertex_count`. O(1).
    pub fn grow(&mut self, vertex_count: usize) {
        self.vertex_count = self.vertex_count.max(vertex_count);
    }

    /// Adds edges, whose indices count on from those before. Amortized O(α(n)) each.
    ///
    /// # Errors
    ///
    /// At the first edge with a NaN weight or an end out of range, or if memory
    /// runs out. The edges before that one have been added.
    pub fn add_edges(
        &mut self,
        edges: impl IntoIterator<Item = (u32, u32, W)>,
    ) -> Result<(), ForestError> {
        let mut room = self.room();
        for edge in edges {
            error::check_edge(self.vertex_count, edge, self.edge_count)?;
            if room == 0 {
                self.reduce()?;
                room = self.room();
            }
            room = room.saturating_sub(1);
            self.buffer.edges.push(edge)?;
            self.edge_count += 1;
        }
        Ok(())
    }

    /// How many more edges can be added before the buffer must be cut down to
    /// its forest, which is when the work is done and threads are used. It is no
    /// part of the stable interface.
    #[doc(hidden)]
    #[inline]
    pub fn room(&self) -> usize {
        let pending = self.buffer.edges.len() - self.buffer.indices.len();
        self.buffer_len
            .unwrap_or((self.vertex_count / 2).saturating_mul(5).max(1 << 20))
            .saturating_sub(pending)
    }

    fn reduce(&mut self) -> Result<(), CapacityError> {
        let Chosen { edges, indices } = &mut self.buffer;
        let mut places = kruskal(self.vertex_count, edges, self.order)?;
        // The chosen edges are packed and the rest freed, before the forest takes memory of its own.
        let mut words = PageVec::<[u64; 2]>::zeroed(edges.len().div_ceil(64))?;
        let mut forest = PageVec::zeroed(places.len())?;
        places.iter().for_each(|place| words[place / 64][0] |= 1 << (place % 64));
        let (first, mut len) = (self.edge_count - edges.len(), 0);
        for ([chosen, before], start) in words.iter_mut().zip((0..).step_by(64)) {
            *before = len as u64;
            let mut left = *chosen;
            while left != 0 {
                edges[len] = edges[start + left.trailing_zeros() as usize];
                (len, left) = (len + 1, left & (left - 1));
            }
        }
        edges.shrink(len);
        gather(edges, &places, &mut forest, |place| {
            let [chosen, before] = words[place / 64];
            before as usize + (chosen & ((1 << (place % 64)) - 1)).count_ones() as usize
        });
        places
            .iter_mut()
            .for_each(|place| *place = indices.get(*place).copied().unwrap_or(first + *place));
        self.buffer = Chosen { edges: forest, indices: places };
        Ok(())
    }

    /// The forest. O((n + edges in the buffer) α(n)).
    ///
    /// # Errors
    ///
    /// If there are too many vertices or memory runs out.
    pub fn finish(mut self) -> Result<SpanningForest<W>, ForestError> {
        self.reduce()?;
        Ok(SpanningForest {
            vertex_count: self.vertex_count,
            order: self.order,
            chosen: self.buffer,
        })
    }
}

impl<W: Weight> fmt::Debug for ForestBuilder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut builder = f.debug_struct("ForestBuilder");
        builder.field("vertex_count", &self.vertex_count).field("edge_count", &self.edge_count);
        builder.finish_non_exhaustive()
    }
}
