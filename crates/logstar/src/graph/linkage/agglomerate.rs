//! Average and complete linkage: the strongest two clusters merge, again and again.

use super::batches::{Batch, batches};
use super::dense::Matrix;
use super::edges::{Edge, distinct, ends};
use super::score::Scoring;
use super::sparse::Graph;
use crate::error::try_push;
use crate::graph::forest::check;
use crate::graph::{ForestError, Order, Weight};
use crate::union_find::{GuardedUnionFind, Outcome};
use crate::{CapacityError, UnionFind, parallel};

/// Merges the two linked clusters whose mean weight is the strongest, until that is weaker than `cut`.
///
/// The mean is over all pairs of their vertices, and one with no edge counts as `missing`. Ties go to
/// the clusters with the lower least vertex, and then by the other's. Loops are ignored, and of repeated
/// edges the strongest counts. `each` is told the strongest edge between every two clusters that are
/// offered to `sets`, in order, perhaps after later unions. Two that a rule refuses are not offered again, nor are any that hold them.
///
/// Weights of up to 9 decimal places are summed exactly, or of one fewer for each digit of `cut`
/// before its point, while a sum has 15 digits.
/// No result depends on
/// the order of `edges`, which it overwrites. For any input it takes expected
/// O((n + m lg m + n √m) lg m) time, with the time of at most m unions, and O(n + m) memory.
///
/// ```
/// use logstar::graph::{ForestError, Order, average_linkage};
/// use logstar::union_find::GuardedUnionFind;
///
/// let mut edges = [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.6), (2, 3, 0.75)];
/// let (mut sets, ignore) = (GuardedUnionFind::new(4), |_, _| Ok::<_, ForestError>(()));
/// average_linkage(&mut sets, &mut edges, Order::Heaviest, 0.5, Some(0.0), ignore)?;
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 1, 1]);
/// # Ok::<(), ForestError>(())
/// ```
///
/// # Errors
///
/// As for [`guarded_kruskal`](crate::graph::guarded_kruskal). Before any union, also if a weight is too
/// large to sum, if there are 2^32 edges, or if `missing` is `None` and two connected vertices have no edge.
///
/// # Panics
///
/// If `cut` is NaN, or `missing` is not finite.
pub fn average_linkage<W: Weight, E: From<ForestError>>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &mut [Edge<W>],
    order: Order,
    cut: f64,
    missing: Option<f64>,
    each: impl FnMut(Edge<W>, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    const LARGEST: f64 = 1e280;
    assert!(
        !cut.is_nan() && missing.is_none_or(f64::is_finite),
        "the cut and the missing weight are numbers"
    );
    check(sets.len(), edges)?;
    if let Some(edge) = edges.iter().position(|it| it.0 != it.1 && it.2.to_f64().abs() > LARGEST) {
        return Err(ForestError::HugeWeight { edge }.into());
    }
    let scoring = Scoring::average(order, cut, missing.unwrap_or(0.0).clamp(-LARGEST, LARGEST));
    agglomerate(sets, edges, scoring, missing.is_some(), each)
}

/// Merges the two clusters whose weakest edge is the strongest, until that is weaker than any `cut`.
/// Every vertex of one must have an edge to every vertex of the other, so each cluster is a clique.
///
/// For any input it takes expected O((n + m lg m) lg m) time. All else is as for [`average_linkage`].
///
/// ```
/// use logstar::graph::{ForestError, Order, complete_linkage};
/// use logstar::union_find::GuardedUnionFind;
///
/// let mut edges = [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.6), (2, 3, 0.5)];
/// let (mut sets, ignore) = (GuardedUnionFind::new(4), |_, _| Ok::<_, ForestError>(()));
/// complete_linkage(&mut sets, &mut edges, Order::Heaviest, None, ignore)?;
/// assert_eq!(sets.into_union_find().labels(), [0, 0, 0, 1]);
/// # Ok::<(), ForestError>(())
/// ```
///
/// # Errors
///
/// As for [`guarded_kruskal`](crate::graph::guarded_kruskal), or if there are 2^32 edges.
///
/// # Panics
///
/// If `cut` is NaN.
pub fn complete_linkage<W: Weight, E: From<ForestError>>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &mut [Edge<W>],
    order: Order,
    cut: Option<f64>,
    each: impl FnMut(Edge<W>, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    assert!(!cut.is_some_and(f64::is_nan), "the cut is a number");
    check(sets.len(), edges)?;
    agglomerate(sets, edges, Scoring::complete(order, cut), true, each)
}

fn agglomerate<W: Weight, E: From<ForestError>>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &mut [Edge<W>],
    scoring: Scoring,
    allows_gaps: bool,
    mut each: impl FnMut(Edge<W>, Outcome) -> Result<(), E>,
) -> Result<(), E> {
    if edges.len() >= u32::MAX as usize {
        let limit = u64::from(u32::MAX) - 1;
        return Err(ForestError::from(CapacityError::TooMany { what: "edges", limit }).into());
    }
    if !sets.has_rules()
        && sets.set_count() == sets.len()
        && let Some(matrix) = Matrix::new(sets.len(), edges, scoring).map_err(ForestError::from)?
        && matrix.run(sets, |edge| each(edge, Outcome::Joined))?
    {
        return Ok(());
    }
    let edges = distinct(edges, scoring.order);
    if !allows_gaps && has_gaps(sets.as_union_find().clone(), edges) {
        return Err(ForestError::MissingEdge.into());
    }
    let offers = all_offers(sets, edges, scoring).map_err(ForestError::from)?;
    offers.into_iter().try_for_each(|offer| each(offer.edge, offer.outcome))
}

/// Two clusters that were offered to the sets.
struct Offer<W> {
    /// The worst rank in its batch so far, and its turn there. In that order the offers of all batches
    /// come as if there were one.
    order: ((u64, u64), usize),
    edge: Edge<W>,
    outcome: Outcome,
}

/// Without rules no offer is refused, so the batches can merge on all threads.
fn all_offers<W: Weight>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &[Edge<W>],
    scoring: Scoring,
) -> Result<Vec<Offer<W>>, CapacityError> {
    let (batches, has_rules) = (batches(sets.as_union_find(), edges, scoring)?, sets.has_rules());
    let found = if has_rules {
        batches.into_iter().map(|batch| offers(batch, scoring, |a, b| sets.union(a, b))).collect()
    } else {
        parallel::each(batches, |batch| offers(batch, scoring, |_, _| Ok(Outcome::Joined)))
    };
    let mut all = Vec::new();
    for offers in found {
        for offer in offers? {
            (!has_rules).then(|| sets.union(offer.edge.0, offer.edge.1)).transpose()?;
            try_push(&mut all, offer)?;
        }
    }
    parallel::sort_by_key(&mut all, |offer| offer.order);
    Ok(all)
}

fn offers<W: Weight>(
    Batch { vertices, edges, joined }: Batch<W>,
    scoring: Scoring,
    mut union: impl FnMut(u32, u32) -> Result<Outcome, CapacityError>,
) -> Result<Vec<Offer<W>>, CapacityError> {
    let (mut all, mut worst, vertex) = (Vec::new(), (0, 0), |place: u32| vertices[place as usize]);
    Graph::new(vertices.len(), &edges, scoring)?.run(&joined, |(a, b), edge, (key, names)| {
        worst = worst.max((key, ends(vertex((names >> 32) as u32), vertex(names as u32))));
        let (order, outcome) = ((worst, all.len()), union(vertex(a), vertex(b))?);
        try_push(
            &mut all,
            Offer { order, edge: (vertex(edge.0), vertex(edge.1), edge.2), outcome },
        )?;
        Ok(outcome == Outcome::Joined)
    })?;
    Ok(all)
}

/// Whether distinct `edges` leave out some pair that they and `sets` connect.
fn has_gaps<W>(mut sets: UnionFind, edges: &[Edge<W>]) -> bool {
    let (mut given, mut needed) = (0, 0);
    edges.iter().for_each(|&(a, b, _)| given += u64::from(!sets.same_set(a, b)));
    for &(a, b, _) in edges {
        let pairs = sets.set_size(a) as u64 * sets.set_size(b) as u64;
        needed += if sets.union(a, b) { pairs } else { 0 };
    }
    given < needed
}
