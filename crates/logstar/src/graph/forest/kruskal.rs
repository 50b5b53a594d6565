//! Filter-Kruskal (Osipov, Sanders and Singler, 2009).
//!
//! Kruskal's algorithm sorts every edge, though in a dense graph the lightest few
//! per vertex connect nearly everything. So take those first, drop each other
//! edge whose ends they have joined, and go on with what is left.
//!
//! Edges are ordered by key and then index, with no ties, so the forest is
//! unique: pivots and threads affect only the time.

use std::ops::Range;

use super::deal::{Dealt, Run};
use super::sort::{Digits, Entry, sort_run};
use super::weight::{Order, Weight};
use crate::memory::{PageVec, Window, Zero, prefetch, windows};
use crate::{CapacityError, UnionFind, parallel};

/// The chosen edges, in order, and their indices.
#[derive(Clone)]
pub(super) struct Chosen<W: Weight> {
    pub(super) edges: PageVec<(u32, u32, W)>,
    pub(super) indices: PageVec<usize>,
}

// SAFETY: a weight is an integer or a float.
#[allow(unsafe_code)]
unsafe impl<W: Weight> Zero for (u32, u32, W) {}

/// The indices of the chosen edges, in order. Every end is below `vertex_count`, and no weight is NaN.
pub(super) fn kruskal<W: Weight>(
    vertex_count: usize,
    edges: &[(u32, u32, W)],
    order: Order,
) -> Result<PageVec<usize>, CapacityError> {
    let mut sets = UnionFind::default();
    sets.try_grow(vertex_count)?;
    // A random graph with 2n edges has 98% of its vertices in one component.
    let quota = vertex_count.saturating_mul(2).max(32);
    let mut run = Search { edges, order, sets, chosen: PageVec::new(), quota };

    let mut left =
        run.round(edges.len(), move |index| Entry { key: order.key(edges[index].2), index })?;
    while !left.is_empty() {
        // Growing fast keeps the rounds few where filtering removes little.
        run.quota = run.quota.saturating_mul(8);
        let entries = &*left;
        left = run.round(entries.len(), move |place| entries[place])?;
    }
    Ok(run.chosen)
}

struct Search<'a, W: Weight> {
    edges: &'a [(u32, u32, W)],
    order: Order,
    sets: UnionFind,
    chosen: PageVec<usize>,
    /// About how many edges the next round sorts.
    quota: usize,
}

impl<W: Weight> Search<'_, W> {
    /// Takes the lightest of `len` entries, which are in order of index, and
    /// returns those of the others that still join two sets.
    fn round(
        &mut self,
        len: usize,
        entry: impl Fn(usize) -> Entry + Copy + Sync,
    ) -> Result<PageVec<Entry>, CapacityError> {
        let pivot = (len / 2 > self.quota).then(|| pivot(len, entry, self.quota));
        let edges = self.edges;
        let scan = move |place| {
            // The processor's own prefetching stops at the end of each small page.
            prefetch(edges, place + 256);
            entry(place)
        };
        if let Some(limit) = pivot.map(rank) {
            let light = select(len, scan, move |entry| rank(entry) <= limit, |_| true)?;
            self.take_listed(&light, Digits::suiting(light.len(), |place| light[place].key))?;
        } else {
            self.take(len, entry, Digits::suiting(len, |place| entry(place).key))?;
        }
        if pivot.is_none() || self.sets.set_count() <= 1 {
            return Ok(PageVec::new());
        }

        let mut labels = PageVec::filled(self.sets.len(), 0)?;
        self.sets.write_labels(&mut labels);
        // Most edges end twice in one giant set, and a bit a vertex stays in cache.
        let giant = members_of_commonest(&labels);
        let (labels, giant) = (&*labels, &*giant);
        let ends =
            move |entry: Entry| [edges[entry.index].0, edges[entry.index].1].map(|v| v as usize);
        let bit = move |vertex: usize| giant[vertex / 64] >> (vertex % 64);
        let leaves_giant =
            move |entry| ends(entry).map(bit).iter().fold(1, |both, bit| both & bit) == 0;
        // The ends of a light edge have been joined, so this drops those too.
        let apart = move |entry| {
            let [a, b] = ends(entry);
            (bit(a) ^ bit(b)) & 1 == 1 || labels[a] != labels[b]
        };
        select(len, scan, leaves_giant, apart)
    }

    fn take_listed(&mut self, entries: &[Entry], digits: Digits) -> Result<(), CapacityError> {
        self.take(entries.len(), |place| entries[place], digits)
    }

    /// Kruskal's algorithm proper, on `len` entries that are in order of index.
    fn take(
        &mut self,
        len: usize,
        entry: impl Fn(usize) -> Entry + Copy + Sync,
        digits: Digits,
    ) -> Result<(), CapacityError> {
        let dealt = Dealt::new(len, digits, |place| entry(place).key)?;
        let (runs, edges, order) = (dealt.runs(), self.edges, self.order);
        let sort = |run: &Run| {
            let mut indices = scratch(run.len)?;
            dealt.places(run, |place| indices.push(entry(place).index));
            Sorted::new(edges, &indices, order)
        };
        let (mut rest, mut ready) = (&runs[..], Vec::<Result<Sorted, _>>::new());
        while !(rest.is_empty() && ready.is_empty()) && self.sets.set_count() > 1 {
            let mut room = parallel::threads() << 16;
            let fits = |run: &&Run| {
                let had_room = room > 0;
                room = room.saturating_sub(run.len);
                had_room && run.excess.is_none()
            };
            let next = rest.split_off(..rest.iter().take_while(fits).count()).expect("counted");
            // The unions must be in order, so the other threads sort the edges for the next of them.
            let unite = || ready.drain(..).try_for_each(|sorted| self.unite(&sorted?));
            let (united, more) = parallel::join(runs.len() > 1, unite, || {
                parallel::map(next.iter().collect(), sort)
            });
            (ready, ()) = (more, united?);
            if let ([], [run @ Run { excess: Some(span), .. }, later @ ..]) = (next, rest) {
                let mut crowded = scratch(run.len)?;
                dealt.places(run, |place| crowded.push(entry(place)));
                self.take_listed(&crowded, Digits::spanning(*span))?;
                rest = later;
            }
        }
        Ok(())
    }

    fn unite(&mut self, Sorted { ends, indices }: &Sorted) -> Result<(), CapacityError> {
        const BLOCK: usize = 4096;
        let mut joining = [0; BLOCK];
        for (ends, indices) in ends.chunks(BLOCK).zip(indices.chunks(BLOCK)) {
            let (mut place, mut count) = (0, 0);
            self.sets.union_each(ends, |link| {
                joining[count] = indices[place];
                count += usize::from(link.joined);
                place += 1;
            });
            self.chosen.extend_from_slice(&joining[..count])?;
        }
        Ok(())
    }
}

fn scratch<T>(len: usize) -> Result<Vec<T>, CapacityError> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| CapacityError::OutOfMemory).map(|()| items)
}

/// Some edges, in the order that they are to be taken.
struct Sorted {
    ends: Vec<(u32, u32)>,
    indices: Vec<usize>,
}

impl Sorted {
    /// The `indices` of equal weights ascend.
    fn new<W: Weight>(
        edges: &[(u32, u32, W)],
        indices: &[usize],
        order: Order,
    ) -> Result<Self, CapacityError> {
        let len = indices.len();
        let (mut ends, mut entries) = (scratch(len)?, scratch(2 * len)?);
        for Window { far, now, .. } in windows(indices) {
            far.iter().for_each(|&index| prefetch(edges, index));
            for (a, b, weight) in now.iter().map(|&index| edges[index]) {
                entries.push(Entry { key: order.key(weight), index: ends.len() });
                ends.push((a, b));
            }
        }
        entries.resize(2 * len, Entry { key: 0, index: 0 });
        let (entries, spare) = entries.split_at_mut(len);
        sort_run(entries, spare, false);
        let mut sorted = Self { ends: scratch(len)?, indices: scratch(len)? };
        sorted.ends.extend(entries.iter().map(|entry| ends[entry.index]));
        sorted.indices.extend(entries.iter().map(|entry| indices[entry.index]));
        Ok(sorted)
    }
}

/// Fills `gathered` with the edge at the `place` of each index.
pub(super) fn gather<W: Weight>(
    edges: &[(u32, u32, W)],
    indices: &[usize],
    gathered: &mut [(u32, u32, W)],
    place: impl Fn(usize) -> usize + Sync,
) {
    const BLOCK: usize = 1 << 17;
    parallel::each(
        gathered.chunks_mut(BLOCK).zip(indices.chunks(BLOCK)).collect(),
        |(room, indices)| {
            let (places, mut room) =
                (Vec::from_iter(indices.iter().map(|&index| place(index))), room.iter_mut());
            for Window { far, now, .. } in windows(&places) {
                far.iter().for_each(|&place| prefetch(edges, place));
                now.iter().zip(&mut room).for_each(|(&place, room)| *room = edges[place]);
            }
        },
    );
}

/// A bit for each vertex with the label that most have, if any does (Boyer and
/// Moore's vote, on a sample). Otherwise it is some other label.
fn members_of_commonest(labels: &[u32]) -> Vec<u64> {
    let sample = labels.iter().step_by(labels.len() / 1024 + 1);
    let (commonest, _) = sample.fold((0, 0), |(leader, lead), &label| match lead {
        0 => (label, 1),
        _ => (leader, if label == leader { lead + 1 } else { lead - 1 }),
    });
    let word =
        |labels: &[u32]| labels.iter().rfold(0, |bits, &l| bits << 1 | u64::from(l == commonest));
    labels.chunks(64).map(word).collect()
}

/// Entries order as these do, which compare without a branch.
#[inline(always)]
fn rank(entry: Entry) -> u128 {
    u128::from(entry.key) << 64 | entry.index as u128
}

/// An entry that about `quota` of the `len` come before.
fn pivot(len: usize, entry: impl Fn(usize) -> Entry, quota: usize) -> Entry {
    // Multiples of the golden ratio spread evenly and keep step with no period.
    let place =
        |i: u64| ((u128::from(i.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * len as u128) >> 64) as usize;
    let mut sample: Vec<_> = (0..len.isqrt() as u64).map(|i| entry(place(i))).collect();
    let nth = (sample.len() as u128 * quota as u128 / len as u128) as usize;
    *sample.select_nth_unstable(nth).1
}

/// The entries that pass both tests, in their order. The first runs on 64 at a
/// time without a branch, so it should be the one that turns most away.
fn select(
    len: usize,
    entry: impl Fn(usize) -> Entry + Copy + Sync,
    first: impl Fn(Entry) -> bool + Copy + Sync,
    second: impl Fn(Entry) -> bool + Copy + Sync,
) -> Result<PageVec<Entry>, CapacityError> {
    let select_part = |part: Range<usize>| {
        let (entry, first, second, mut selected) = (entry, first, second, PageVec::new());
        for start in part.clone().step_by(64) {
            let block = start..part.end.min(start + 64);
            let mut passed = block
                .fold(0, |bits, place| bits | u64::from(first(entry(place))) << (place - start));
            while passed != 0 {
                let entry = entry(start + passed.trailing_zeros() as usize);
                if second(entry) {
                    selected.push(entry)?;
                }
                passed &= passed - 1;
            }
        }
        Ok(selected)
    };
    let mut parts = parallel::map(parallel::parts(len), select_part).into_iter();
    let mut all = parts.next().expect("at least one part")?;
    parts.try_for_each(|part| all.extend_from_slice(&part?))?;
    Ok(all)
}
