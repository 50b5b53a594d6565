//! Edges in a form that does not depend on the order in which they came.

use crate::graph::{Order, Weight};
use crate::parallel;

pub(super) type Edge<W> = (u32, u32, W);

/// The two ends as one number, the lower first.
#[inline(always)]
pub(super) fn ends(a: u32, b: u32) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

/// Smaller for the stronger edge. Only two that are the same in every way tie.
#[inline(always)]
pub(super) fn weakness<W: Weight>(&(a, b, weight): &Edge<W>, order: Order) -> (u64, u64, u32) {
    (order.key(weight), ends(a, b), a)
}

/// The strongest edge between each two vertices, in the order of their ends. It reorders `edges`, and
/// overwrites the others. O(m lg m).
pub(super) fn distinct<W: Weight>(edges: &mut [Edge<W>], order: Order) -> &mut [Edge<W>] {
    parallel::sort_by_key(edges, |edge| ends(edge.0, edge.1));
    let mut len = 0usize;
    for index in 0..edges.len() {
        let edge = edges[index];
        match edges[..len].last_mut() {
            _ if edge.0 == edge.1 => {}
            Some(last) if ends(last.0, last.1) == ends(edge.0, edge.1) => {
                *last = std::cmp::min_by_key(*last, edge, |it| weakness(it, order));
            }
            _ => (edges[len], len) = (edge, len + 1),
        }
    }
    &mut edges[..len]
}
