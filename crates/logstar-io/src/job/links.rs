//! [`Links`]: inputs in, numbered links out. Each job adds a method to it.

use std::fmt;
use std::num::NonZero;
use std::sync::atomic::AtomicBool;

use logstar::graph::Ids;

use super::plan::Plan;
use super::session::{Numbering, Session, Settings};
use super::sink::Sink;
use crate::message::{Nobody, Observer, Result};
use crate::options::ReadOptions;
use crate::source::{self, CHUNK_SIZE, Input};
use crate::threads::Pool;

/// The links of some inputs, to be read once.
///
/// Links are streamed: memory follows the number of distinct IDs. No result,
/// and no error, depends on the seed or the number of threads.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let scores = Input::reader("scores", &b"a,b,0.9\nb,c,0.2\n"[..]);
/// let found = Links::new([scores]).min_weight(0.5).components()?;
/// assert_eq!((found.clustering.component_count(), found.link_count), (2, 1));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[must_use]
pub struct Links<'a> {
    pub(super) inputs: Vec<Input<'a>>,
    pub(super) nodes: Vec<Input<'a>>,
    pub(super) settings: Settings<'a>,
}

impl<'a> Links<'a> {
    /// The links of each input in turn. Each has a layout of its own.
    pub fn new(inputs: impl IntoIterator<Item = Input<'a>>) -> Self {
        let settings = Settings {
            options: ReadOptions::default(),
            min_weight: None,
            max_weight: None,
            threads: None,
            seed: None,
            chunk_size: CHUNK_SIZE,
            observer: &Nobody,
            cancel: None,
            facts: &[],
        };
        Self { inputs: inputs.into_iter().collect(), nodes: Vec::new(), settings }
    }

    /// Overrides detection, for every input of links.
    pub fn options(mut self, options: ReadOptions) -> Self {
        self.settings.options = options;
        self
    }

    /// Also takes the IDs of the table `input`,
    /// after those of the links. Their datasets, if the links have any, are in a column named
    /// `source_dataset` or `dataset`.
    pub fn nodes(mut self, input: Input<'a>) -> Self {
        self.nodes.push(input);
        self
    }

    /// Drops links below this weight, but keeps their IDs.
    pub fn min_weight(mut self, weight: f64) -> Self {
        self.settings.min_weight = Some(weight);
        self
    }

    /// Drops links above this weight, but keeps their IDs.
    pub fn max_weight(mut self, weight: f64) -> Self {
        self.settings.max_weight = Some(weight);
        self
    }

    /// Uses at most this many threads, in place of one for each core.
    pub fn threads(mut self, threads: NonZero<usize>) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Keys the hash function from `seed`, in place of the operating system.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = Some(seed);
        self
    }

    /// Has each thread take about this many bytes at a time, up to 16 MiB. No
    /// result depends on it. The default, 256 KiB, suits a core's own cache.
    /// It is for tests, and no part of the stable interface.
    #[doc(hidden)]
    pub fn chunk_size(mut self, bytes: usize) -> Self {
        self.settings.chunk_size = bytes.clamp(1, crate::text::MAX_ROW);
        self
    }

    /// Reports progress, layouts and notes to `observer`.
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.settings.observer = observer;
        self
    }

    /// Gives up, with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), at the next
    /// batch of links after another thread sets `flag`.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// Judges the inputs as if they also had the rows that left these [facts](crate::Leftovers). It
    /// is for `logstar.spark`, and no part of the stable interface.
    #[doc(hidden)]
    pub fn with_facts(mut self, facts: &'a [String]) -> Self {
        self.settings.facts = facts;
        self
    }

    /// Hands every kept link to `sink`, and returns all IDs and the number of those links.
    pub(super) fn read(self, plan: Plan, sink: Sink<'_, '_>, pool: &Pool) -> Result<(Ids, u64)> {
        let found = self.number(plan, sink, pool)?;
        let link_count = found.link_count;
        Ok((found.into_ids(), link_count))
    }

    /// Likewise, with all else that was found.
    pub(super) fn number(self, plan: Plan, sink: Sink<'_, '_>, pool: &Pool) -> Result<Numbering> {
        self.inputs.iter().chain(&self.nodes).try_for_each(Input::require_present)?;
        let several = self.inputs.len() + self.nodes.len() > 1;
        let only = self
            .inputs
            .iter()
            .chain(&self.nodes)
            .next()
            .filter(|_| !several)
            .map(|it| it.name().to_owned());
        let mut session = Session::new(&self.settings, plan, several, sink, pool)?;
        source::in_turn(self.inputs, Some(pool))
            .try_for_each(|input| session.read_links(input).map(drop))?;
        let linked = session.ids().len();
        source::in_turn(self.nodes, Some(pool))
            .try_for_each(|input| session.read_nodes(input).map(drop))?;
        session
            .conclude()
            .map_err(|error| only.iter().fold(error, |error, name| error.in_file(name)))?;
        Ok(session.finish(linked))
    }
}

impl fmt::Debug for Links<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Links").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
