//! Filter-Kruskal (Osipov, Sanders and Singler, 2009).
//!
//! Kruskal's algorithm sorts every edge, though in a dense graph the lightest few
//! per vertex connect nearly everything. So take those first, drop each other
//! edge whose ends they have joined, and go on with what is left.
//!
//! Edges are ordered by key and then index, with no ties, so the forest is
//! unique: pivots and threads affect only the time.

use std::ops::Range;

use super::sort::{Entry, sorted};
use super::weight::{Order, Weight};
use crate::memory::{PageVec, Window, prefetch, windows};
use crate::{CapacityError, UnionFind, parallel};

/// The chosen edges, in order, and their indices.
#[derive(Clone)]
pub(super) struct Chosen<W: Weight> {
    pub(super) edges: PageVec<(u32, u32, W)>,
    pub(super) indices: PageVec<usize>,
}

/// Every end is below `vertex_count`, and no weight is NaN.
pub(super) fn kruskal<W: Weight>(
    vertex_count: usize,
    edges: &[(u32, u32, W)],
    order: Order,
) -> Result<Chosen<W>, CapacityError> {
    let mut sets = UnionFind::default();
    sets.try_grow(vertex_count)?;
    let chosen = Chosen { edges: PageVec::new(), indices: PageVec::new() };
    // A random graph with 2n edges has 98% of its vertices in one component.
    let mut run = Run { edges, sets, chosen, quota: vertex_count.saturating_mul(2).max(32) };

    let mut left = run.round(edges.len(), move |index| {
        // The processor's own prefetching stops at the end of each small page.
        prefetch(edges, index + 256);
        Entry { key: order.key(edges[index].2), index }
    })?;
    while !left.is_empty() {
        // Growing fast keeps the rounds few where filtering removes little.
        run.quota = run.quota.saturating_mul(8);
        let entries = &*left;
        left = run.round(entries.len(), move |place| entries[place])?;
    }
    Ok(run.chosen)
}

struct Run<'a, W: Weight> {
    edges: &'a [(u32, u32, W)],
    sets: UnionFind,
    chosen: Chosen<W>,
    /// About how many edges the next round sorts.
    quota: usize,
}

impl<W: Weight> Run<'_, W> {
    /// Takes the lightest of `len` entries, which are in order of index, and
    /// returns those of the others that still join two sets.
    fn round(
        &mut self,
        len: usize,
        entry: impl Fn(usize) -> Entry + Copy + Sync,
    ) -> Result<PageVec<Entry>, CapacityError> {
        let pivot = (len / 2 > self.quota).then(|| pivot(len, entry, self.quota));
        let light = match pivot.map(rank) {
            Some(limit) => {
                let light = &select(len, entry, move |entry| rank(entry) <= limit, |_| true)?[..];
                sorted(light.len(), |place| light[place])?
            }
            None => sorted(len, entry)?,
        };
        self.take(&light)?;
        drop(light);
        if pivot.is_none() || self.sets.set_count() <= 1 {
            return Ok(PageVec::new());
        }

        let mut labels = PageVec::filled(self.sets.len(), 0)?;
        self.sets.write_labels(&mut labels);
        // Most edges end twice in one giant set, and a bit a vertex stays in cache.
        let giant = members_of_commonest(&labels);
        let (edges, labels, giant) = (self.edges, &*labels, &*giant);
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
        select(len, entry, leaves_giant, apart)
    }

    /// Kruskal's algorithm proper, on sorted entries.
    fn take(&mut self, entries: &[Entry]) -> Result<(), CapacityError> {
        // The unions must be in order, so the other threads fetch the edges for the next of them.
        let (edges, mut fetched) = (self.edges, Vec::<(&[Entry], Vec<_>)>::new());
        for next in entries.chunks(1 << 17).chain([&[][..]]) {
            if self.sets.set_count() <= 1 {
                break;
            }
            let unite = || {
                fetched
                    .iter()
                    .flat_map(|(entries, edges)| entries.chunks(BLOCK).zip(edges.chunks(BLOCK)))
                    .try_for_each(|(entries, edges)| self.take_block(entries, edges))
            };
            let fetch = || {
                parallel::map(next.chunks(1 << 14).collect(), |entries| {
                    (entries, gather(edges, entries))
                })
            };
            let (united, more) =
                parallel::join(!next.is_empty() && entries.len() > 1 << 17, unite, fetch);
            united?;
            fetched = more;
        }
        Ok(())
    }

    fn take_block(
        &mut self,
        entries: &[Entry],
        edges: &[(u32, u32, W)],
    ) -> Result<(), CapacityError> {
        let pairs: Vec<_> = edges.iter().map(|&(a, b, _)| (a, b)).collect();
        let (mut joining, mut place, mut count) = ([0u16; BLOCK], 0, 0);
        self.sets.union_each(&pairs, |link| {
            joining[count] = place;
            count += usize::from(link.joined);
            place += 1;
        });
        for place in joining[..count].iter().map(|&place| usize::from(place)) {
            self.chosen.edges.push(edges[place])?;
            self.chosen.indices.push(entries[place].index)?;
        }
        Ok(())
    }
}

const BLOCK: usize = 4096;

fn gather<T: Copy>(edges: &[T], entries: &[Entry]) -> Vec<T> {
    let mut gathered = Vec::with_capacity(entries.len());
    for Window { far, now, .. } in windows(entries) {
        far.iter().for_each(|entry| prefetch(edges, entry.index));
        gathered.extend(now.iter().map(|entry| edges[entry.index]));
    }
    gathered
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
