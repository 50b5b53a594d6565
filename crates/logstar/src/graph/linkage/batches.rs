//! [`Batch`]: whole components, which merge without regard to any others, and mostly fit in cache.

use super::edges::Edge;
use super::score::Scoring;
use crate::error::try_push;
use crate::graph::Weight;
use crate::memory::PageVec;
use crate::{CapacityError, UnionFind};

/// A batch takes more components until it has so many vertices.
const VERTICES: usize = if cfg!(test) { 4 } else { 1 << 10 };

/// Its edges are between places among its vertices, which ascend.
pub(super) struct Batch<W> {
    pub(super) vertices: Vec<u32>,
    pub(super) edges: Vec<Edge<W>>,
    /// Each vertex that is joined to an earlier one already, after the first of its set.
    pub(super) joined: Vec<(u32, u32)>,
}

/// The largest come first. An edge is left out if its ends could never be merged.
pub(super) fn batches<W: Weight>(
    sets: &UnionFind,
    edges: &[Edge<W>],
    scoring: Scoring,
) -> Result<Vec<Batch<W>>, CapacityError> {
    let mut components = sets.clone();
    for &(a, b, _) in edges.iter().filter(|edge| scoring.may_merge(edge.2.to_f64())) {
        components.union(a, b);
    }
    // For each root of a component its batch, for each of a set its first place, and for each vertex its place.
    let (mut homes, mut firsts) =
        (PageVec::filled(sets.len(), u32::MAX)?, PageVec::filled(sets.len(), u32::MAX)?);
    let (mut places, mut all, mut promised) =
        (PageVec::<[u32; 3]>::zeroed(sets.len())?, Vec::new(), VERTICES);
    for vertex in 0..sets.len() as u32 {
        let root = components.find(vertex);
        if homes[root as usize] == u32::MAX {
            if promised >= VERTICES {
                try_push(
                    &mut all,
                    Batch { vertices: Vec::new(), edges: Vec::new(), joined: Vec::new() },
                )?;
                promised = 0;
            }
            promised += components.set_size(root);
            homes[root as usize] = all.len() as u32 - 1;
        }
        let (home, first) = (homes[root as usize], &mut firsts[sets.root(vertex) as usize]);
        let Batch { vertices, joined, .. } = &mut all[home as usize];
        let place = vertices.len() as u32;
        try_push(vertices, vertex)?;
        (places[vertex as usize], *first) = ([root, home, place], place.min(*first));
        (*first != place).then(|| try_push(joined, (*first, place))).transpose()?;
    }
    for &(a, b, weight) in edges {
        let [[root, home, a], [other, _, b]] = [a, b].map(|end| places[end as usize]);
        (root == other)
            .then(|| try_push(&mut all[home as usize].edges, (a, b, weight)))
            .transpose()?;
    }
    all.sort_by_key(|batch| std::cmp::Reverse(batch.edges.len()));
    Ok(all)
}
