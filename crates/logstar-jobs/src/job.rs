//! [`Job`]: what to read, and how.

use std::sync::atomic::AtomicBool;

use logstar::graph::{Interner, Order};
use logstar_read::message::{Nobody, Observer};
use logstar_read::options::Options;
use logstar_read::source::Input;

/// No result, and no error, depends on the seed or the number of threads.
pub struct Job<'a> {
    /// Each has a layout of its own.
    pub inputs: Vec<Input<'a>>,
    /// Tables whose IDs are taken too, after those of the links.
    pub nodes: Vec<Input<'a>>,
    pub options: Options,
    pub observer: &'a dyn Observer,
    /// The job gives up at its next piece after another thread sets this.
    pub cancel: Option<&'a AtomicBool>,
    /// What other runs of rows of the same inputs have shown, as their leftovers gave it.
    pub facts: Vec<String>,
    /// The inputs are one such run, so what takes them all to judge is left to the observer.
    pub is_part: bool,
    /// IDs of the links in other runs, by which the nodes' column of IDs may be known.
    pub linked_ids: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(inputs: impl IntoIterator<Item = Input<'a>>, options: Options) -> Self {
        let (inputs, nodes, facts) = (inputs.into_iter().collect(), Vec::new(), Vec::new());
        Self {
            inputs,
            nodes,
            options,
            observer: &Nobody,
            cancel: None,
            facts,
            is_part: false,
            linked_ids: Vec::new(),
        }
    }

    /// One that reads other inputs on its behalf.
    pub(crate) fn beside(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        options: Options,
    ) -> Self {
        Self { observer: self.observer, cancel: self.cancel, ..Self::new(inputs, options) }
    }

    pub(crate) fn interner(&self) -> Interner {
        self.options.seed.map_or_else(Interner::new, Interner::with_seed)
    }

    /// That in which the strongest links come first, if an option says.
    pub(crate) fn order(&self) -> Option<Order> {
        let order = |is_distance| if is_distance { Order::Lightest } else { Order::Heaviest };
        self.options.distance.map(order)
    }
}
