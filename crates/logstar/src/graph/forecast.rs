//! [`Forecast`]: a guess that saves growing the tables step by step. No result depends on it.

/// How many IDs there will be, from how the share of new ones has been falling.
pub(super) struct Forecast {
    /// The IDs before this input, and after the last round.
    before: usize,
    latest: usize,
    ends: usize,
}

impl Forecast {
    pub(super) fn new(ids: usize) -> Self {
        Self { before: ids, latest: ids, ends: 0 }
    }

    /// After a round of `ends`, which brought the IDs to `ids` and the input to the share `done`.
    pub(super) fn after(&mut self, ids: usize, ends: usize, done: Option<f64>) -> Option<usize> {
        let rate = (ids - std::mem::replace(&mut self.latest, ids)) as f64 / ends.max(1) as f64;
        self.ends += ends;
        let (so_far, left) = (self.ends as f64, 1.0 / done? - 1.0);
        // Ends that are drawn at random from a set are new at a rate that falls exponentially.
        let mean_rate = (ids - self.before) as f64 / so_far;
        let fall = (2.0 * (mean_rate / rate).ln()).max(1e-6);
        Some(ids + (rate * so_far * (1.0 - (-fall * left).exp()) / fall * 1.1) as usize)
    }
}
