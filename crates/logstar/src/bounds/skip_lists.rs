//! T11: heights and search paths, after sorted insertions.

use std::cell::Cell;
use std::cmp::Ordering;

use super::Row;
use super::trials::{lg, mean, new_seed};
use crate::hash::family::Coins;
use crate::textbook::SkipList;
use crate::{SkipMap, SkipSet};

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let [height, path] = textbook(512, 1000, || coins.below(2) == 1);
    let [levels, passed] = shape(20_000, 200, |key| {
        let mut map = SkipMap::with_seed(new_seed(coins));
        map.extend((0..20_000).map(|key| (key, ())));
        map.runs_visited(&key)
    });
    vec![height, path, levels, passed, tuned(20_000, 200, coins)]
}

/// About 100 keys, from the greatest down.
fn probes(n: usize) -> impl Iterator<Item = u64> + Clone {
    (0..n as u64).rev().step_by(n.div_ceil(100))
}

pub(super) fn textbook(n: usize, trials: usize, mut coin: impl FnMut() -> bool) -> [Row; 2] {
    let trial = |_| {
        let mut list = SkipList::default();
        (0..n as u64).for_each(|key| _ = list.insert(key, &mut coin));
        (list.height() as f64, mean(probes(n).map(|key| list.search(key).steps)))
    };
    let (heights, paths): (Vec<_>, Vec<_>) = (0..trials).map(trial).unzip();
    [
        Row::sampled(11, format!("skip list, n = {n}: height"), lg(n) + 2.0, &heights),
        Row::sampled(11, format!("skip list, n = {n}: search path"), 2.0 * lg(n) + 5.0, &paths),
    ]
}

/// `search` builds a list of n keys, and gives the length of each run on the way to one.
fn shape(n: usize, trials: usize, search: impl FnMut(u64) -> Vec<usize>) -> [Row; 2] {
    let runs: Vec<_> = probes(n).cycle().take(trials).map(search).collect();
    let levels = lg(n) / 5.0 + 1.04;
    let row = |what, bound, measure: fn(&Vec<usize>) -> usize| {
        let trials = Vec::from_iter(runs.iter().map(|runs| measure(runs) as f64));
        Row::sampled(11, format!("SkipMap, n = {n}: {what} on a search path"), bound, &trials)
    };
    [
        row("levels", levels, Vec::len),
        row("entries in the runs", 63.0 * levels, |runs| runs.iter().sum()),
    ]
}

/// A key that counts its comparisons.
#[derive(PartialEq, Eq)]
struct Counted<'a>(u64, &'a Cell<usize>);

impl Ord for Counted<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.1.update(|count| count + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Counted<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub(super) fn tuned(n: usize, trials: usize, coins: &mut Coins) -> Row {
    let count = Cell::new(0);
    let trial = |_| {
        let mut set = SkipSet::with_seed(new_seed(coins));
        set.extend((0..n as u64).map(|key| Counted(key, &count)));
        mean(probes(n).map(|key| {
            count.set(0);
            assert_eq!(set.rank(&Counted(key, &count)), key as usize);
            count.get()
        }))
    };
    let trials: Vec<_> = (0..trials).map(trial).collect();
    Row::sampled(
        11,
        format!("SkipMap, n = {n}: keys compared by a search"),
        1.6 * lg(n) + 9.0,
        &trials,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_never_promotes_turns_its_row_red() {
        assert_eq!(shape(20_000, 200, |_| vec![20_000]).map(|row| row.holds), [true, false]);
    }

    #[test]
    fn a_biased_coin_turns_the_rows_red() {
        let mut coins = Coins::with_seed(1);
        let mut holds =
            |tenths| textbook(512, 1000, || coins.below(10) < tenths).map(|row| row.holds);
        assert_eq!(holds(7), [false, true]);
        assert_eq!(holds(8), [false, false]);
    }
}
