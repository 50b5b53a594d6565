//! Kruskal's algorithm (T13).

use super::{Charges, DisjointSets, Rule};

/// What [`kruskal`] chose.
///
/// ```
/// let forest = logstar::textbook::kruskal(2, &[(0, 1, 'b'), (0, 1, 'a')]);
/// assert_eq!((forest.edge_indices, forest.charges.finds), (vec![1], 4));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forest {
    /// Where the chosen edges were in the input: by weight, with ties to the earlier one.
    pub edge_indices: Vec<usize>,
    /// What the finds cost.
    pub charges: Charges,
}

/// A minimum spanning forest. O(n + m log m).
///
/// ```
/// let forest = logstar::textbook::kruskal(3, &[(0, 1, 5), (1, 2, 1), (0, 2, 2)]);
/// assert_eq!(forest.edge_indices, [1, 2]);
/// ```
///
/// # Panics
///
/// If an end is not below `n`, or two weights cannot be compared.
pub fn kruskal<W: PartialOrd>(n: usize, edges: &[(u32, u32, W)]) -> Forest {
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_by(|&a, &b| edges[a].2.partial_cmp(&edges[b].2).expect("weights that compare"));
    let mut sets = DisjointSets::new(n, Rule::ByRankWithCompression);
    order.retain(|&edge| sets.union(edges[edge].0 as usize, edges[edge].1 as usize));
    Forest { edge_indices: order, charges: sets.charges() }
}
