//! Greedy representatives, as in CD-HIT and MMseqs2.

use super::edges::{Edge, distinct};
use crate::graph::forest::check;
use crate::graph::{ForestError, Order, Weight};
use crate::memory::{PageVec, prefetch};
use crate::union_find::{GuardedUnionFind, Outcome};
use crate::{CapacityError, parallel};

const NONE: u32 = u32::MAX;

/// Gives each vertex a representative that it has an edge to, and returns those.
///
/// Vertices are taken in order of their `priority`, lowest first, then with more neighbours first, then
/// by number. Each joins the earlier representative to which it has the strongest edge that the rules
/// allow, with ties to the earliest. If there is none, it becomes one. So two representatives have an
/// edge between them only if a rule refused it. `each` is told of every edge that is tried.
///
/// Loops are ignored, and of repeated edges the strongest counts. A set that `sets` has joined already
/// goes wherever its first vertex does. It takes O((n + m) lg(n + m)) for any input, and the time of
/// at most m unions. It overwrites `edges`.
///
/// ```
/// use logstar::graph::{ForestError, Order, representative_linkage};
/// use logstar::union_find::GuardedUnionFind;
///
/// let mut path = [(0, 1, 0.9), (1, 2, 0.8), (2, 3, 0.95), (3, 4, 0.7)];
/// let (mut sets, ignore) = (GuardedUnionFind::new(5), |_, _| Ok::<_, ForestError>(()));
/// let found = representative_linkage(&mut sets, &mut path, Order::Heaviest, |_| 0, ignore)?;
/// assert_eq!(found, [1, 1, 1, 3, 3]);
/// # Ok::<(), ForestError>(())
/// ```
///
/// # Errors
///
/// As for [`guarded_kruskal`](crate::graph::guarded_kruskal).
pub fn representative_linkage<W: Weight, E: From<ForestError>>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &mut [Edge<W>],
    order: Order,
    priority: impl Fn(u32) -> u32,
    mut each: impl FnMut(Edge<W>, Outcome) -> Result<(), E>,
) -> Result<Vec<u32>, E> {
    check(sets.len(), edges)?;
    let edges = distinct(edges, order);
    let (vertices, turns) = in_turn(sets.len(), edges, priority).map_err(ForestError::from)?;
    parallel::each(edges.chunks_mut(1 << 14).collect(), |edges| {
        edges.iter_mut().for_each(|it| (it.0, it.1) = (turns[it.0 as usize], turns[it.1 as usize]));
    });
    let later = |edge: &Edge<W>| edge.0.max(edge.1);
    parallel::sort_by_key(edges, later);

    // For each turn, that of its representative.
    let mut chosen = followers(sets, &vertices).map_err(ForestError::from)?;
    let mut rest = edges;
    for turn in 0..vertices.len() as u32 {
        let len = rest.iter().take_while(|edge| later(edge) == turn).count();
        let own = rest.split_off_mut(..len).expect("counted");
        look_ahead(sets, rest, len, (&chosen, &vertices));
        if let Some(&firsts) = chosen.get(chosen[turn as usize] as usize) {
            chosen[turn as usize] = firsts;
            continue;
        }
        chosen[turn as usize] = turn;
        own.sort_unstable_by_key(|&(a, b, weight)| (order.key(weight), a.min(b)));
        for &mut (a, b, weight) in own {
            if chosen[a.min(b) as usize] == a.min(b) {
                let edge = (vertices[a as usize], vertices[b as usize], weight);
                let outcome = sets.union(edge.0, edge.1).map_err(ForestError::from)?;
                each(edge, outcome)?;
                if outcome == Outcome::Joined {
                    chosen[turn as usize] = a.min(b);
                    break;
                }
            }
        }
    }
    Ok(parallel::gather(&vertices, &parallel::gather(&chosen, &turns)))
}

/// Fetches what later edges will need, after `len` more have been taken.
#[inline(always)]
fn look_ahead<W>(
    sets: &GuardedUnionFind<'_>,
    rest: &[Edge<W>],
    len: usize,
    (chosen, vertices): (&[u32], &[u32]),
) {
    const LEAD: usize = 12;
    for &(a, b, _) in rest.iter().skip(2 * LEAD).take(len) {
        [chosen, vertices].into_iter().for_each(|all| prefetch(all, a.min(b) as usize));
    }
    for &(a, b, _) in rest.iter().skip(LEAD).take(len) {
        sets.as_union_find().prefetch([a, b].map(|turn| vertices[turn as usize]));
    }
}

/// The vertex of each turn, and the turn of each vertex.
fn in_turn<W>(
    len: usize,
    edges: &[Edge<W>],
    priority: impl Fn(u32) -> u32,
) -> Result<(PageVec<u32>, PageVec<u32>), CapacityError> {
    let (mut degrees, mut keys) = (PageVec::<u32>::zeroed(len)?, PageVec::new());
    edges.iter().flat_map(|edge| [edge.0, edge.1]).for_each(|end| degrees[end as usize] += 1);
    for (&degree, vertex) in degrees.iter().zip(0..) {
        keys.push(
            u128::from(priority(vertex)) << 64 | u128::from(!degree) << 32 | u128::from(vertex),
        )?;
    }
    parallel::sort(&mut keys);
    let (mut vertices, mut turns) = (PageVec::zeroed(len)?, degrees);
    for (turn, &key) in keys.iter().enumerate() {
        (vertices[turn], turns[key as u32 as usize]) = (key as u32, turn as u32);
    }
    Ok((vertices, turns))
}

/// For each turn, the first of its set if that is an earlier one, or else `NONE`.
fn followers(
    sets: &mut GuardedUnionFind<'_>,
    vertices: &[u32],
) -> Result<PageVec<u32>, CapacityError> {
    let mut followed = PageVec::filled(vertices.len(), NONE)?;
    if sets.set_count() < sets.len() {
        let mut firsts = followed.clone();
        for (&vertex, turn) in vertices.iter().zip(0..) {
            let first = &mut firsts[sets.find(vertex) as usize];
            followed[turn as usize] = *first;
            *first = turn.min(*first);
        }
    }
    Ok(followed)
}
