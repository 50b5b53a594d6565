//! [`Records`]: tables in, [`Groups`] out.

use std::fmt;
use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering};

use logstar::graph::{Clustering, SharedValues};
use logstar::union_find::ParallelUnionFind;
use rayon::prelude::*;

use super::filler;
use crate::format::LinkList;
use crate::job::links::Links;
use crate::job::plan::{Asked, Plan};
use crate::job::sink::Sink;
use crate::layout::Weights;
use crate::message::{Error, Flag, Message, Report, Result, excerpt, phrase};
use crate::threads::Pool;

/// Tables whose rows belong together if they share a value. Rows with one ID are one record.
///
/// IDs and values are held, and never the rows. Each table is read once.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let people = Input::reader("people", &b"id,email,phone\n1,a@x,\n2,a@x,555\n3,,555\n4,b@x,\n"[..]);
/// let found = Links::new([people]).records().by("email").by("phone").group()?;
/// assert_eq!(found.clustering.representatives(), [0, 0, 0, 3]);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[must_use]
pub struct Records<'a> {
    tables: Links<'a>,
    by: Vec<String>,
    max_shared: Option<NonZero<usize>>,
}

/// What [`Records::group`] found.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let people = Input::reader("people", &b"id,email\n1,a@x\n2,a@x\n"[..]);
/// let found = Links::new([people]).records().by("email").group()?;
/// assert_eq!(found.most_shared[0].to_string(), r#"email "a@x" (2)"#);
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// A value that joins k records makes k - 1.
    pub link_count: u64,
    /// For each key in turn, up to three values, most shared first.
    pub most_shared: Vec<SharedValue>,
}

/// A value that several records hold. See [`Groups`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedValue {
    /// The key, as it was given to [`Records::by`].
    pub by: String,
    /// A cell for each of its columns.
    pub cells: Vec<Vec<u8>>,
    /// Its holders. One whose rows lie apart may count more than once.
    pub count: usize,
    /// It is beyond the limit, and has joined nothing.
    pub is_ignored: bool,
}

impl fmt::Display for SharedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = Vec::from_iter(self.cells.iter().map(excerpt)).join("+");
        let ignored = if self.is_ignored { ", ignored" } else { "" };
        write!(f, "{} {cells} ({}{ignored})", self.by.escape_debug(), self.count)
    }
}

impl<'a> Links<'a> {
    /// Takes the inputs, and any nodes, as tables of records and not of links.
    ///
    /// [`ReadOptions::key`](crate::ReadOptions::key) picks the column of IDs, which is otherwise the
    /// one named `id`, or else the first. The options about links do not apply.
    pub fn records(mut self) -> Records<'a> {
        self.nodes.splice(..0, std::mem::take(&mut self.inputs));
        Records { tables: self, by: Vec::new(), max_shared: None }
    }
}

impl Records<'_> {
    /// Adds a key: a column; `a+b`, both at once; or `a,b`, either, with one pool of values. A
    /// column of exactly that name comes first.
    ///
    /// Values of different keys never meet. An empty part makes no value, and each item of a list
    /// is one.
    pub fn by(mut self, columns: impl Into<String>) -> Self {
        self.by.push(columns.into());
        self
    }

    /// A value that more than this many records hold joins nothing.
    pub fn max_shared(self, records: NonZero<usize>) -> Self {
        Self { max_shared: Some(records), ..self }
    }

    /// Which records belong together. Expected time is near-linear in the bytes read, however many
    /// share a value. Values that look like filler draw a warning.
    pub fn group(self) -> Result<Groups, Error> {
        let Self { tables, by, max_shared } = self;
        let Some(name) =
            tables.nodes.first().filter(|_| !by.is_empty()).map(|it| it.name().to_owned())
        else {
            return Err(Message::new(phrase![
                "a table is needed, and ",
                Flag::BY,
                " with a column of it"
            ])
            .into());
        };
        let (observer, stance) = (tables.settings.observer, tables.settings.options.stance());
        let (pool, null) =
            (Pool::new(tables.settings.threads)?, tables.settings.options.null.clone());
        let keys =
            by.iter().map(|columns| Asked { flag: Flag::BY, columns: columns.clone() }).collect();
        let plan = Plan { keys, is_of_records: true, ..Plan::new(Weights::Unused) };

        let new = |_| {
            let values =
                tables.settings.seed.map_or_else(SharedValues::new, SharedValues::with_seed);
            (max_shared.iter().fold(values, |values, most| values.max_shared(most.get())), 0)
        };
        let (mut shared, mut joined) = (Vec::from_iter(by.iter().map(new)), Joined::default());
        let mut take = |round: &[LinkList], id_count| {
            joined.sets.try_grow(id_count)?;
            shared.par_iter_mut().enumerate().try_for_each(|(key, (values, count))| {
                *count += round.iter().map(|list| list.value_count(key)).sum::<usize>();
                let batches = (round.chunks(PIECES_A_BATCH))
                    .map(|lists| lists.iter().flat_map(move |list| list.values(key)));
                Ok(values.add(batches, |links| joined.add(links))?)
            })
        };
        let found = tables.number(plan, Sink::Rounds(&mut take), &pool)?;
        let (keys, ids) = (found.keys.clone(), found.into_ids());

        let (mut most_shared, mut doubts) = (Vec::new(), Vec::new());
        for (((values, count), key), by) in shared.into_iter().zip(&keys).zip(&by) {
            let top = pool.install(|| values.finish(TOP, |links| joined.add(links)))?;
            let top = Vec::from_iter(top.into_iter().map(|(value, count)| SharedValue {
                by: by.clone(),
                cells: key.cells(&value).into_iter().map(Vec::from).collect(),
                count,
                is_ignored: max_shared.is_some_and(|most| count > most.get()),
            }));
            if count == 0 && !ids.is_empty() {
                let fact =
                    phrase![Flag::BY.text(by), " joins nothing, since no row has a value there"];
                doubts.push(Message::new(fact).advise("see that it names the right column"));
            }
            doubts.extend(doubt(&top, max_shared.is_some(), &null));
            most_shared.extend(top.into_iter().take(3));
        }
        Report::of(&name, observer, stance, |report| {
            doubts.into_iter().for_each(|doubt| report.doubt_cells(doubt));
            Ok(())
        })?;
        Ok(Groups {
            clustering: pool.install(|| Clustering::from_parallel(ids, joined.sets))?,
            link_count: joined.link_count.into_inner(),
            most_shared,
        })
    }
}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").field("by", &self.by).finish_non_exhaustive()
    }
}

/// So many of the most shared values are looked at.
const TOP: usize = 1000;

/// A batch of this many pieces still fits in a core's cache.
const PIECES_A_BATCH: usize = 8;

/// The records, and how many links have joined them.
#[derive(Default)]
struct Joined {
    sets: ParallelUnionFind,
    link_count: AtomicU64,
}

impl Joined {
    fn add(&self, links: &[(u32, u32)]) {
        self.sets.union_all(links);
        self.link_count.fetch_add(links.len() as u64, Ordering::Relaxed);
    }
}

/// A limit is taken to deal with all filler but that which is surely no value.
fn doubt(top: &[SharedValue], has_limit: bool, null: &[String]) -> Option<Message> {
    let counts = Vec::from_iter(top.iter().map(|value| value.count).take(100));
    let outliers = filler::outliers(&counts, counts.len() < 20);
    let is_suspect = |&(place, value): &(usize, &SharedValue)| {
        let all = |test: &dyn Fn(&[u8]) -> bool| value.cells.iter().all(|cell| test(cell));
        !value.is_ignored && all(&|cell| filler::is_no_value(cell, null))
            || !has_limit && (place < outliers || all(&filler::looks_like_filler))
    };
    let suspects = top.iter().enumerate().filter(is_suspect).map(|(_, value)| value.to_string());
    let suspects = Vec::from_iter(suspects.take(5));
    let fact = format!("records were joined by what looks like filler: {}", suspects.join(", "));
    let advice = phrase![
        "ignore common values with ",
        Flag::MAX_SHARED,
        ", or name one that has no quotes with ",
        Flag::NULL
    ];
    (!suspects.is_empty()).then(|| Message::new(fact).advise(advice))
}
