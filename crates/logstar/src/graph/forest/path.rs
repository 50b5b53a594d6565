//! The path between two vertices of a forest, with no lists of neighbours.
//!
//! A leaf's one neighbour is the XOR of all that it has left. So leaves can be plucked until only
//! the path stands, in an order that is known far enough ahead to fetch for.

use super::{SpanningForest, Weight};
use crate::CapacityError;
use crate::memory::{PageVec, WINDOW, Window, prefetch, windows};

/// A vertex's number of neighbours, and their XOR.
type Node = [u32; 2];

impl<W: Weight> SpanningForest<W> {
    /// The edges that lead from `from` to `to`, each turned to lead on, or `None` if they are in
    /// different trees. O(n), in 12 bytes a vertex.
    ///
    /// No chain of the whole graph has a better worst edge.
    ///
    /// ```
    /// let similarities = [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.7)];
    /// let forest = logstar::graph::spanning_forest(4, &similarities, logstar::graph::Order::Heaviest)?;
    /// assert_eq!(forest.path(2, 0)?, Some(vec![(2, 1, 0.8), (1, 0, 0.9)]));
    /// assert_eq!(forest.path(2, 3)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If either is no vertex.
    #[allow(clippy::type_complexity, reason = "it is that of `edges`")]
    pub fn path(&self, from: u32, to: u32) -> Result<Option<Vec<(u32, u32, W)>>, CapacityError> {
        assert!((from.max(to) as usize) < self.vertex_count, "there is no such vertex");
        if from == to {
            return Ok(Some(Vec::new()));
        }
        let mut nodes = PageVec::<Node>::zeroed(self.vertex_count)?;
        for Window { far, now, .. } in windows(self.edges()) {
            far.iter().flat_map(|&(a, b, _)| [a, b]).for_each(|end| prefetch(&nodes, end as usize));
            for (end, other) in now.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]) {
                let [degree, neighbours] = &mut nodes[end as usize];
                (*degree, *neighbours) = (*degree + 1, *neighbours ^ other);
            }
        }
        pluck(&mut nodes, [from, to])?;
        if nodes[from as usize][0] == 0 {
            return Ok(None);
        }

        // Each vertex of the path takes its place there, from 1, in place of its degree.
        let (mut is_on_path, mut len) = (vec![0u64; self.vertex_count.div_ceil(64)], 0);
        let (mut before, mut vertex) = (0, from);
        while len == 0 || before != to {
            let [place, neighbours] = &mut nodes[vertex as usize];
            is_on_path[vertex as usize / 64] |= 1 << (vertex % 64);
            len += 1;
            (*place, before, vertex) = (len, vertex, *neighbours ^ before);
        }
        let mut path = Vec::new();
        path.try_reserve_exact(len as usize - 1).map_err(|_| CapacityError::OutOfMemory)?;
        path.resize(len as usize - 1, self.edges()[0]);
        let has = |vertex: u32| is_on_path[vertex as usize / 64] >> (vertex % 64) & 1 == 1;
        for &(a, b, weight) in self.edges().iter().filter(|&&(a, b, _)| has(a) && has(b)) {
            let [x, y] = [a, b].map(|end| nodes[end as usize][0]);
            path[x.min(y) as usize - 1] = if x < y { (a, b, weight) } else { (b, a, weight) };
        }
        Ok(Some(path))
    }
}

/// Takes off leaves while there are any but the `kept`.
fn pluck(nodes: &mut [Node], kept: [u32; 2]) -> Result<(), CapacityError> {
    // A vertex comes to have one neighbour once at most. The spare place spares a branch.
    let (mut leaves, mut len) = (PageVec::<u32>::zeroed(nodes.len() + 1)?, 0);
    for (&[degree, _], vertex) in nodes.iter().zip(0..) {
        leaves[len] = vertex;
        len += usize::from(degree == 1);
    }
    let mut next = 0;
    while let Some(&leaf) = leaves[..len].get(next) {
        let ahead = |distance: usize| leaves[..len].get(next + distance).map(|&it| it as usize);
        ahead(2 * WINDOW).inspect(|&far| prefetch(nodes, far));
        ahead(WINDOW).inspect(|&near| prefetch(nodes, nodes[near][1] as usize));
        next += 1;
        if let [1, parent] = nodes[leaf as usize]
            && !kept.contains(&leaf)
        {
            let [degree, neighbours] = &mut nodes[parent as usize];
            (*degree, *neighbours, leaves[len]) = (*degree - 1, *neighbours ^ leaf, parent);
            len += usize::from(*degree == 1);
            nodes[leaf as usize][0] = 0;
        }
    }
    Ok(())
}
