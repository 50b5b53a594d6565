//! [`SimilarSets`]: each set is compared with some of those before it, in an order that suits the result.
//!
//! The sets come in *waves*. Each of a wave first probes the earlier waves, on all threads, and then in
//! turn its own. Only then is it listed, if it is to be.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};
use std::{fmt, io};

use super::block::{Block, ENTRY_BYTES, Loaded, Marks, SET_BYTES, Visitor};
use super::sets::{Sets, value};
use super::spill::io_error;
use crate::{UnionFind, parallel};

/// Sets that are ready to be compared, from a [`SetCollector`](super::SetCollector).
///
/// Each method runs on the current thread pool with the `rayon` feature, and tells `progress` what share
/// of its work is done. It fails if that does, if a file does, or if memory runs out.
///
/// The time follows the pairs that share a rare item, so it is near-linear on most texts. **It is quadratic
/// at worst,** when many sets are nearly similar and none has a rare item.
pub struct SimilarSets(pub(super) Sets);

/// A set that another is similar to, with their items in both and in either.
type Match = (u32, u64, u64);

/// What a method makes of the matches.
trait Outcome: Sync {
    /// The cluster of a set, if only one match in each is wanted.
    fn cluster(&self, _set: u32) -> Option<u32> {
        None
    }

    fn take(&mut self, set: u32, matches: &[Match]) -> io::Result<()>;

    /// Whether later sets are to be compared with one that has had all its matches.
    fn lists(&self, _set: u32) -> bool {
        true
    }
}

/// The matches of one probe.
struct Probe<'o, O> {
    outcome: &'o O,
    matches: Vec<Match>,
    /// Those that it is known to be in, ascending.
    clusters: Vec<u32>,
}

impl<'o, O: Outcome> Probe<'o, O> {
    fn of(set: u32, outcome: &'o O, run: impl FnOnce(&mut Self)) -> Vec<Match> {
        let mut probe =
            Self { outcome, matches: Vec::new(), clusters: Vec::from_iter(outcome.cluster(set)) };
        run(&mut probe);
        probe.matches
    }
}

impl<O: Outcome> Visitor for Probe<'_, O> {
    #[inline(always)]
    fn joined(&self, set: u32) -> Option<u32> {
        self.outcome.cluster(set).filter(|cluster| self.clusters.binary_search(cluster).is_ok())
    }

    fn found(&mut self, set: u32, both: u64, either: u64) {
        self.matches.push((set, both, either));
        if let Some(cluster) = self.outcome.cluster(set) {
            self.clusters.insert(self.clusters.partition_point(|&it| it < cluster), cluster);
        }
    }
}

struct Pairs(Vec<(u32, u32, f64)>);

impl Outcome for Pairs {
    fn take(&mut self, set: u32, matches: &[Match]) -> io::Result<()> {
        self.0.try_reserve(matches.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
        let pair = |&(other, both, either): &Match| {
            (set.min(other), set.max(other), both as f64 / either as f64)
        };
        self.0.extend(matches.iter().map(pair));
        Ok(())
    }
}

impl Pairs {
    fn sorted(mut self) -> Vec<(u32, u32, f64)> {
        parallel::sort_by_key(&mut self.0, |pair| (pair.0, pair.1));
        self.0
    }
}

impl Outcome for UnionFind {
    #[inline(always)]
    fn cluster(&self, set: u32) -> Option<u32> {
        Some(self.root(set))
    }

    fn take(&mut self, set: u32, matches: &[Match]) -> io::Result<()> {
        matches.iter().for_each(|found| _ = self.union(set, found.0));
        Ok(())
    }
}

/// For each set, its strongest match so far, and its turn.
struct Representatives(Vec<(Option<Match>, u32)>);

impl Outcome for Representatives {
    fn take(&mut self, set: u32, matches: &[Match]) -> io::Result<()> {
        let rank = |a: &Match, b: &Match| {
            (u128::from(a.1) * u128::from(b.2), Reverse(self.0[a.0 as usize].1))
        };
        let all = matches.iter().copied().chain(self.0[set as usize].0);
        self.0[set as usize].0 = all.max_by(|a, b| rank(a, b).cmp(&rank(b, a)));
        Ok(())
    }

    fn lists(&self, set: u32) -> bool {
        self.0[set as usize].0.is_none()
    }
}

impl SimilarSets {
    /// One more than the greatest number of a set. O(1).
    pub fn len(&self) -> usize {
        self.0.all.len()
    }

    /// Whether no set was added. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every similar pair with its similarity, the lower number first, in order.
    ///
    /// # Errors
    ///
    /// As for [the type](Self).
    pub fn pairs(
        &self,
        mut progress: impl FnMut(f64) -> io::Result<()>,
    ) -> io::Result<Vec<(u32, u32, f64)>> {
        let (order, mut pairs) = (self.by_size(), Pairs(Vec::new()));
        self.join(&order, &[], &mut pairs, &mut progress).map(|()| pairs.sorted())
    }

    /// Likewise, but only the pairs of a number below `split` and one that is not.
    ///
    /// # Errors
    ///
    /// As for [the type](Self).
    pub fn pairs_across(
        &self,
        split: u32,
        mut progress: impl FnMut(f64) -> io::Result<()>,
    ) -> io::Result<Vec<(u32, u32, f64)>> {
        let (mut sides, mut pairs): ((Vec<_>, Vec<_>), _) =
            (self.by_size().into_iter().partition(|&set| set < split), Pairs(Vec::new()));
        if sides.0.len() > sides.1.len() {
            sides = (sides.1, sides.0);
        }
        if !sides.0.is_empty() {
            self.join(&sides.0, &sides.1, &mut pairs, &mut progress)?;
        }
        Ok(pairs.sorted())
    }

    /// The clusters that chains of similar pairs make. Equal sets are compared as one, and a set that has
    /// joined a cluster passes over the rest of it.
    ///
    /// # Errors
    ///
    /// As for [the type](Self).
    pub fn components(
        &self,
        mut progress: impl FnMut(f64) -> io::Result<()>,
    ) -> io::Result<UnionFind> {
        let (mut order, mut clusters) = (self.by_size(), UnionFind::default());
        clusters.try_grow(self.len()).map_err(io_error)?;
        self.join_equal(&mut order, &mut clusters)?;
        self.join(&order, &[], &mut clusters, &mut progress).map(|()| clusters)
    }

    /// The representative of each set, as [`representative_linkage`](crate::graph::representative_linkage)
    /// would give it. Sets are taken in order of `priority`, then the larger first, and then by their `name`.
    /// Each is compared only with representatives.
    ///
    /// # Errors
    ///
    /// As for [the type](Self).
    pub fn representatives<P: Ord, N: Ord>(
        &self,
        priority: impl Fn(u32) -> P + Sync,
        name: impl Fn(u32) -> N + Sync,
        mut progress: impl FnMut(f64) -> io::Result<()>,
    ) -> io::Result<Vec<u32>> {
        let (mut order, mut found) =
            (self.candidates(), Representatives(vec![(None, 0); self.len()]));
        parallel::sort_by_key(&mut order, |&set| {
            (priority(set), Reverse(self.size(set)), name(set), set)
        });
        order.iter().zip(0..).for_each(|(&set, turn)| found.0[set as usize].1 = turn);
        self.join(&order, &[], &mut found, &mut progress)?;
        Ok(found
            .0
            .into_iter()
            .zip(0..)
            .map(|((best, _), own)| best.map_or(own, |best| best.0))
            .collect())
    }

    fn size(&self, set: u32) -> u32 {
        self.0.all[set as usize].size
    }

    /// The sets that have enough tokens.
    fn candidates(&self) -> Vec<u32> {
        self.0
            .all
            .iter()
            .zip(0..)
            .filter(|(set, _)| set.len > 0)
            .map(|(_, number)| number)
            .collect()
    }

    fn by_size(&self) -> Vec<u32> {
        let mut order = self.candidates();
        parallel::sort_by_key(&mut order, |&set| (Reverse(self.size(set)), set));
        order
    }

    /// Unites equal sets, and leaves one of each in `order`.
    fn join_equal(&self, order: &mut Vec<u32>, clusters: &mut UnionFind) -> io::Result<()> {
        let (hasher, sets) = (crate::hash::UniversalState::new(), &self.0);
        let whole = Vec::from_iter(
            order.iter().copied().filter(|&set| sets.all[set as usize].len == self.size(set)),
        );
        let hash = |whole: &[u32]| {
            let mut room = Vec::new();
            let hash =
                |&set| Ok((hasher.hash_bytes(sets.tokens(set, &mut room)?.as_flattened()), set));
            whole.iter().map(hash).collect::<io::Result<Vec<_>>>()
        };
        let mut hashes = parallel::map(whole.chunks(256).collect(), hash)
            .into_iter()
            .collect::<io::Result<Vec<_>>>()?
            .concat();
        parallel::sort(&mut hashes);
        let (mut rooms, mut are_copies) = ((Vec::new(), Vec::new()), vec![false; self.len()]);
        for &[(_, a), (_, b)] in hashes.array_windows().filter(|[a, b]| a.0 == b.0) {
            if sets
                .tokens(a, &mut rooms.0)?
                .iter()
                .map(value)
                .eq(sets.tokens(b, &mut rooms.1)?.iter().map(value))
            {
                are_copies[b as usize] = clusters.union(a, b);
            }
        }
        order.retain(|&set| !are_copies[set as usize]);
        Ok(())
    }

    /// Compares each set of `order` with the listed ones before it, or if there are `others`, just those
    /// with all of `order`.
    fn join(
        &self,
        order: &[u32],
        others: &[u32],
        outcome: &mut impl Outcome,
        progress: &mut dyn FnMut(f64) -> io::Result<()>,
    ) -> io::Result<()> {
        let wave = if cfg!(test) { 5 } else { 256 * parallel::threads() };
        let is_by_size =
            others.is_empty() && order.is_sorted_by_key(|&set| Reverse(self.size(set)));
        let all_marks =
            Vec::from_iter((0..parallel::threads()).map(|_| Mutex::new(Marks::default())));
        let marks = || {
            all_marks[parallel::thread() % all_marks.len()]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let mut rest = order;
        while !rest.is_empty() {
            let before = order.len() - rest.len();
            let numbers = rest.split_off(..self.block_len(rest)).expect("counted");
            let mut block = Block::new(&self.0, numbers, is_by_size)?;
            let smallest = self.0.threshold.least(self.size(numbers[numbers.len() - 1]));
            let later = match others {
                [] if is_by_size => {
                    &rest[..rest.partition_point(|&set| self.size(set) >= smallest)]
                }
                [] => rest,
                _ => others,
            };
            let costs = if others.is_empty() { block.costs() } else { vec![0; numbers.len()] };
            let each_later = costs.last().map_or(1, |cost| cost + 1);
            let (total, mut done) =
                (costs.iter().sum::<u64>() + each_later * later.len() as u64, 0);
            let mut advance = |cost: u64| {
                done += cost;
                progress(
                    (before as f64 + numbers.len() as f64 * done as f64 / total.max(1) as f64)
                        / order.len() as f64,
                )
            };

            for (sets, first) in numbers.chunks(wave).zip((0..).step_by(wave)) {
                if !others.is_empty() {
                    (first..first + sets.len()).for_each(|member| block.list(member));
                    continue;
                }
                let found = each(sets, |place| {
                    Ok(Probe::of(sets[place], outcome, |it| {
                        block.probe_member(first + place, 0, &mut marks(), it)
                    }))
                })?;
                for ((&set, matches), member) in sets.iter().zip(found).zip(first..) {
                    outcome.take(set, &matches)?;
                    let matches = Probe::of(set, outcome, |it| {
                        block.probe_member(member, first, &mut marks(), it)
                    });
                    outcome.take(set, &matches)?;
                    outcome.lists(set).then(|| block.list(member));
                }
                advance(costs[first..][..sets.len()].iter().sum())?;
            }
            for sets in later.chunks(wave) {
                let found = each(sets, |place| {
                    let set = Loaded::new(&self.0, sets[place])?;
                    Ok(Probe::of(set.number, outcome, |it| {
                        block.probe_other(&set, &mut marks(), it)
                    }))
                })?;
                sets.iter()
                    .zip(found)
                    .try_for_each(|(&set, matches)| outcome.take(set, &matches))?;
                advance(each_later * sets.len() as u64)?;
            }
        }
        Ok(())
    }

    /// How many of the first `sets` fit in one block. At least one does.
    fn block_len(&self, sets: &[u32]) -> usize {
        let mut room = (self.0.budget.bytes / 2).min(ENTRY_BYTES.saturating_mul(u32::MAX as usize));
        let fits = |&&set: &&u32| {
            let copied = self.0.held(set).map_or(8 * self.0.all[set as usize].len as usize, |_| 0);
            room.checked_sub(SET_BYTES + copied + ENTRY_BYTES * self.0.prefix(set))
                .map(|left| room = left)
                .is_some()
        };
        sets.iter().take_while(fits).count().max(1)
    }
}

/// The matches of each of `sets`, by its place, on all threads.
fn each(
    sets: &[u32],
    probe: impl Fn(usize) -> io::Result<Vec<Match>> + Sync,
) -> io::Result<Vec<Vec<Match>>> {
    let some = |first: usize| Vec::from_iter((first..sets.len()).take(16).map(&probe));
    parallel::map((0..sets.len()).step_by(16).collect(), some).into_iter().flatten().collect()
}

impl fmt::Debug for SimilarSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimilarSets").field("len", &self.len()).finish_non_exhaustive()
    }
}
