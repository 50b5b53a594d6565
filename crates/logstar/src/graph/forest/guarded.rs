//! Kruskal's algorithm with a veto.
//!
//! A refusal can hang on any earlier edge, so none can be filtered out beforehand, and all are
//! sorted. That is done where they lie, a sixteenth at a time, and the runs are merged as they are
//! used.

use super::error::{ForestError, check};
use super::sort::{Entry, sorted};
use super::weight::{Order, Weight};
use crate::memory::PageVec;
use crate::union_find::{GuardedUnionFind, Outcome};
use crate::{CapacityError, parallel};

const RUNS: usize = 16;

/// Offers each of `edges` to `sets`, best first, and tells `each` what came of it.
///
/// Of equal weights the edge with the lower smaller end comes first, then that with the lower other
/// end, then the earlier one. So the sets do not depend on the order of the edges, which this
/// changes. It takes O((n + m) α(n)) and the time of the rules, and about 3 more bytes an edge. With
/// the `rayon` feature it sorts on the current thread pool.
///
/// **It is greedy.** No set breaks a rule, and under those of [`rules`](crate::union_find::rules) no
/// refused edge could be added afterwards. But other edges may make a better forest, as the two of
/// weight 2 would here:
///
/// ```
/// use logstar::graph::{ForestError, Order, guarded_kruskal};
/// use logstar::union_find::{GuardedUnionFind, Outcome, rules::MaxSize};
///
/// let mut sets = GuardedUnionFind::new(4);
/// sets.add_rule(MaxSize(2));
/// let (mut path, mut kept) = ([(0, 1, 2), (1, 2, 3), (2, 3, 2)], Vec::new());
/// guarded_kruskal(&mut sets, &mut path, Order::Heaviest, |edge, outcome| {
///     kept.extend((outcome == Outcome::Joined).then_some(edge));
///     Ok::<_, ForestError>(())
/// })?;
/// assert_eq!(kept, [(1, 2, 3)]);
/// # Ok::<(), ForestError>(())
/// ```
///
/// # Errors
///
/// If a weight is NaN or an end is no element of `sets`, before anything is changed. If memory runs
/// out, here or in a rule. Or the first error of `each`, after which no edge is offered.
pub fn guarded_kruskal<W: Weight, E: From<ForestError> + Send>(
    sets: &mut GuardedUnionFind<'_>,
    edges: &mut [(u32, u32, W)],
    order: Order,
    mut each: impl FnMut((u32, u32, W), Outcome) -> Result<(), E> + Send,
) -> Result<(), E> {
    check(sets.len(), edges)?;
    let (run_len, is_long) = (edges.len().div_ceil(RUNS).max(1), edges.len() > Merge::<W>::BLOCK);
    edges.chunks_mut(run_len).try_for_each(|run| sort(run, order)).map_err(ForestError::from)?;
    let mut each =
        |edge, outcome: Result<_, CapacityError>| each(edge, outcome.map_err(ForestError::from)?);

    let mut merge = Merge::new(edges.chunks(run_len), order);
    let (mut now, mut next) = (Vec::new(), Vec::new());
    merge.fill(&mut now);
    while !now.is_empty() {
        // The unions must be in order, so another thread merges the edges for the next of them.
        parallel::join(is_long, || sets.union_each(&now, &mut each), || merge.fill(&mut next)).0?;
        std::mem::swap(&mut now, &mut next);
    }
    Ok(())
}

#[inline(always)]
fn ends_key<W>(&(a, b, _): &(u32, u32, W)) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

/// A stable sort by weight and then by ends.
fn sort<W: Weight>(run: &mut [(u32, u32, W)], order: Order) -> Result<(), CapacityError> {
    const PIECE: usize = 1 << 14;
    let edges = &*run;
    let by_weight = sorted(edges.len(), |index| Entry { key: order.key(edges[index].2), index })?;
    let mut copy = PageVec::new();
    copy.extend_from_slice(edges)?;
    parallel::each(
        run.chunks_mut(PIECE).zip(by_weight.chunks(PIECE)).collect(),
        |(run, entries)| {
            run.iter_mut().zip(entries).for_each(|(edge, entry)| *edge = copy[entry.index]);
        },
    );
    drop((copy, by_weight));

    // Pieces that end where the weight changes, so that threads can share the ties.
    let (mut rest, mut pieces) = (run, Vec::new());
    while let Some(last) = rest[..rest.len().min(PIECE)].last().map(|edge| order.key(edge.2)) {
        let len = rest.partition_point(|edge| order.key(edge.2) <= last);
        pieces.extend(rest.split_off_mut(..len));
    }
    let sort_ties = |piece: &mut [(u32, u32, W)]| {
        piece.chunk_by_mut(|a, b| a.2 == b.2).try_for_each(sort_by_ends)
    };
    parallel::each(pieces, sort_ties).into_iter().collect()
}

fn sort_by_ends<W: Weight>(ties: &mut [(u32, u32, W)]) -> Result<(), CapacityError> {
    /// From so many, a radix sort repays setting it up.
    const MANY: usize = 200;
    if ties.len() < MANY {
        ties.sort_by_key(ends_key);
        return Ok(());
    }
    let mut copy = PageVec::new();
    copy.extend_from_slice(ties)?;
    let edges = &*copy;
    let entries = sorted(edges.len(), |index| Entry { key: ends_key(&edges[index]), index })?;
    ties.iter_mut().zip(&*entries).for_each(|(edge, entry)| *edge = edges[entry.index]);
    Ok(())
}

/// A tournament among the first edges of sorted runs.
struct Merge<'a, W> {
    runs: [&'a [(u32, u32, W)]; RUNS],
    order: Order,
    /// Node i has the better of nodes 2i and 2i + 1: a key, and its run. The runs are the last half.
    tree: [(u128, usize); 2 * RUNS],
    left: usize,
}

impl<'a, W: Weight> Merge<'a, W> {
    const BLOCK: usize = if cfg!(test) { 50 } else { 1 << 15 };

    fn new(mut runs: impl Iterator<Item = &'a [(u32, u32, W)]>, order: Order) -> Self {
        let runs = std::array::from_fn(|_| runs.next().unwrap_or_default());
        let left = runs.iter().map(|run: &&[_]| run.len()).sum();
        let mut merge = Self { runs, order, tree: [(u128::MAX, 0); 2 * RUNS], left };
        (0..RUNS).for_each(|run| merge.enter(run));
        merge
    }

    /// No edge has the key of an empty run, since no vertex is `u32::MAX`.
    #[inline(always)]
    fn enter(&mut self, run: usize) {
        let key = |edge: &(u32, u32, W)| {
            u128::from(self.order.key(edge.2)) << 64 | u128::from(ends_key(edge))
        };
        let (mut node, mut best) =
            (RUNS + run % RUNS, (self.runs[run % RUNS].first().map_or(u128::MAX, key), run));
        while node > 1 {
            self.tree[node] = best;
            let other = self.tree[node ^ 1];
            // A tie goes to the earlier run, on the left.
            let loses = other.0 < best.0.saturating_add(node as u128 & 1);
            best = std::hint::select_unpredictable(loses, other, best);
            node /= 2;
        }
        self.tree[1] = best;
    }

    /// Replaces `block` with the next edges.
    fn fill(&mut self, block: &mut Vec<(u32, u32, W)>) {
        let len = self.left.min(Self::BLOCK);
        self.left -= len;
        block.clear();
        block.extend((0..len).map(|_| {
            let run = self.tree[1].1;
            let edge = *self.runs[run].split_off_first().expect("the winner has an edge");
            self.enter(run);
            edge
        }));
    }
}
