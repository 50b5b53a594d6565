//! `group`: the rows of tables belong together if they share a value.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use logstar::graph::{Clustering, SharedValues};
use logstar::union_find::ParallelUnionFind;
use logstar_read::Pool;
use logstar_read::message::{Error, Flag, Message, Result, excerpt, phrase};
use rayon::prelude::*;

use super::filler;
use super::links::Holdings;
use crate::engine::link_list::LinkList;
use crate::engine::plan::{AskedColumns, Plan, Role};
use crate::engine::sink::Sink;
use crate::job::Job;
use crate::write::{Output, ResultTable, Values};

/// What [`Job::group`] found.
#[derive(Clone, Debug)]
pub struct Groups {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// A value that joins k records makes k - 1.
    pub link_count: u64,
    /// If they were asked for, each key and its links.
    links: Vec<(String, Vec<(u32, u32)>)>,
    /// For each key in turn, up to three values, most shared first.
    pub most_shared: Vec<SharedValue>,
}

/// A value that several records hold. See [`Groups`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SharedValue {
    /// The key, as it was given.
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

impl Job<'_> {
    /// Takes the inputs as tables of records, and says which belong together. Rows with one ID are one
    /// record. IDs and values are held, and never the rows. Expected time is near-linear in the bytes
    /// read, however many share a value. A placeholder that would join records is an error.
    pub fn group(mut self, lists_links: bool) -> Result<Groups> {
        let (by, max_shared, seed) =
            (self.options.by.clone(), self.options.max_shared, self.options.seed);
        let (plan, name) = self.plan_records()?;
        let pool = Pool::new(self.options.threads)?;

        let new = |_| {
            let values = seed.map_or_else(SharedValues::new, SharedValues::with_seed);
            (max_shared.iter().fold(values, |values, most| values.max_shared(most.get())), 0)
        };
        let (mut shared, mut joined) =
            (Vec::from_iter(by.iter().map(new)), JoinedRecords::default());
        let mut holdings =
            Vec::from_iter(by.iter().filter(|_| lists_links).map(|_| Holdings::default()));
        let mut take = |round: &[LinkList], id_count| {
            (holdings.par_iter_mut().enumerate())
                .try_for_each(|(key, it)| round.iter().try_for_each(|list| it.add(list, key)))?;
            joined.sets.try_grow(id_count)?;
            shared.par_iter_mut().enumerate().try_for_each(|(key, (values, count))| {
                *count += round.iter().map(|list| list.value_count(key)).sum::<usize>();
                let batches = (round.chunks(PIECES_A_BATCH))
                    .map(|lists| lists.iter().flat_map(move |list| list.values(key)));
                Ok(values.add(batches, |links| joined.add(links))?)
            })
        };
        let found = self.number(plan, Sink::Rounds(&mut take), &pool)?;
        let (keys, ids) = (found.keys.clone(), found.into_ids());

        if shared.iter().all(|&(_, count)| count == 0) && !ids.is_empty() {
            let fact =
                phrase![Flag::BY.text(&by[0]), " joins nothing, since no row has a value there"];
            return Err(Error::from(
                Message::new(fact).advise("see that it names the right column"),
            )
            .in_file(&name));
        }
        let mut most_shared = Vec::new();
        for (((values, _), key), by) in shared.into_iter().zip(&keys).zip(&by) {
            // The most shared, so that the threads have no say in which is named.
            let worst = Mutex::new(None);
            let see = |value: &[u8], count: usize| {
                if let Some(cell) = filler::part_of(key, by, value)
                    .filter(|_| max_shared.is_none_or(|most| count <= most.get()))
                    .filter(|cell| !filler::may_be_chance(cell, count, ids.len()))
                {
                    let mut worst = worst.lock().unwrap_or_else(PoisonError::into_inner);
                    *worst = worst.take().max(Some((count, cell.to_vec())));
                }
            };
            let top = pool.install(|| values.finish_with(TOP, |links| joined.add(links), see))?;
            if let Some((count, cell)) = worst.into_inner().unwrap_or_else(PoisonError::into_inner)
            {
                return Err(filler::stop(&cell, by, count).in_file(&name));
            }
            most_shared.extend(top.into_iter().map(|(value, count)| SharedValue {
                by: by.clone(),
                cells: key.cells(&value).into_iter().map(Vec::from).collect(),
                count,
                is_ignored: max_shared.is_some_and(|most| count > most.get()),
            }));
        }
        let most = max_shared.map_or(usize::MAX, usize::from);
        let links = pool.install(|| {
            by.into_iter().zip(holdings).map(|(by, it)| (by, it.into_links(most))).collect()
        });
        Ok(Groups {
            links,
            clustering: pool.install(|| Clustering::from_parallel(ids, joined.sets))?,
            link_count: joined.link_count.into_inner(),
            most_shared,
        })
    }

    /// Takes the inputs for nodes. With the plan comes the name of the first.
    pub(super) fn plan_records(&mut self) -> Result<(Plan, String)> {
        self.nodes.splice(..0, std::mem::take(&mut self.inputs));
        let Some(first) = self.nodes.first().filter(|_| !self.options.by.is_empty()) else {
            let fact = phrase!["a table is needed, and ", Flag::BY, " with a column of it"];
            return Err(Message::new(fact).into());
        };
        let asked = |columns: &String| AskedColumns { flag: Flag::BY, columns: columns.clone() };
        let keys = self.options.by.iter().map(asked).collect();
        Ok((Plan { keys, ..Plan::new(Role::Records) }, first.name().to_owned()))
    }
}

/// So many of the most shared values are named.
const TOP: usize = 3;

/// A batch of this many pieces still fits in a core's cache.
const PIECES_A_BATCH: usize = 8;

/// The records, and how many links have joined them.
#[derive(Default)]
struct JoinedRecords {
    sets: ParallelUnionFind,
    link_count: AtomicU64,
}

impl JoinedRecords {
    fn add(&self, links: &[(u32, u32)]) {
        self.sets.union_all(links);
        self.link_count.fetch_add(links.len() as u64, Ordering::Relaxed);
    }
}

impl Output<'_> {
    /// Writes `source,target,by`, for one key after another.
    pub fn write_group_links(self, Groups { clustering, links, .. }: &Groups) -> Result<()> {
        let ids = clustering.ids();
        self.write_parts(|write| {
            links.iter().try_for_each(|(by, links)| {
                let columns = [
                    ("source", Values::Ids(ids, &|row| links[row].0)),
                    ("target", Values::Ids(ids, &|row| links[row].1)),
                    ("by", Values::Text(&[by.as_bytes()], 0)),
                ];
                write(&ResultTable {
                    rows: links.len(),
                    columns: &columns,
                    has_header: true,
                    is_whole: false,
                })
            })
        })
    }
}
