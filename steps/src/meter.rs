//! [`Meter`]: what an experiment reports its work to.

use std::collections::BTreeMap;
use std::hint::black_box;

use crate::probes;

pub(crate) struct Meter {
    /// The size of the input, a power of two.
    pub(crate) n: usize,
    /// By what was done, the most for each unit of its bound.
    pub(crate) costs: BTreeMap<String, f64>,
}

impl Meter {
    /// `units` is what the bound says that `work` takes, but for a constant.
    pub(crate) fn steps<T>(&mut self, what: &str, units: usize, work: impl FnOnce() -> T) -> T {
        let before = probes::steps();
        let result = black_box(work());
        self.note(what.into(), probes::steps() - before, units);
        result
    }

    pub(crate) fn bytes<T>(&mut self, what: &str, units: usize, work: impl FnOnce() -> T) {
        let peak = probes::peak(|| drop(black_box(work())));
        self.note(format!("{what}, bytes"), peak, units);
    }

    /// `work` is given each of `items`, at so many `units` each.
    pub(crate) fn each<I, T>(
        &mut self,
        what: &str,
        units: usize,
        items: impl IntoIterator<Item = I>,
        mut work: impl FnMut(I) -> T,
    ) {
        let items = Vec::from_iter(items);
        self.steps(what, units * items.len(), || {
            items.into_iter().for_each(|it| drop(black_box(work(it))))
        });
    }

    pub(crate) fn lg(&self) -> usize {
        self.n.ilog2() as usize
    }

    fn note(&mut self, what: String, count: u64, units: usize) {
        let worst = self.costs.entry(what).or_default();
        *worst = worst.max(count as f64 / units as f64);
    }
}
