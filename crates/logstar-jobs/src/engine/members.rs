//! [`Members`]: rows of an ID and the name of its cluster, made into links between IDs.
//!
//! A name is no ID, so names have a numbering of their own. Each member is linked to the first that
//! had its name, in any input.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::CapacityError;
use logstar::graph::{Id, Ids, Interner, Pending};
use logstar_read::message::{Error, Result, excerpt};
use rayon::prelude::*;

use super::link_list::LinkList;

#[derive(Default)]
pub(crate) struct Members {
    /// The list of values that has the names.
    pool: usize,
    names: Interner,
    clusters: Vec<Cluster>,
    pendings: Vec<Pending>,
    /// How many names the inputs before this one had.
    earlier: usize,
    /// The table being read is no result of ours.
    pub(crate) is_foreign: bool,
}

struct Cluster {
    first: u32,
    /// One of its members has its name for an ID, so no other clustering means another by that name.
    is_named_by_member: AtomicBool,
    /// Several inputs have the name, and each could have made it up.
    is_doubtful: AtomicBool,
}

impl Members {
    pub(crate) fn new(pool: usize, names: Interner) -> Self {
        Self { pool, names, ..Self::default() }
    }

    pub(crate) fn begin_input(&mut self) {
        self.earlier = self.clusters.len();
    }

    /// Gives the pieces of a round their links, on the current pool. Their IDs have been numbered.
    pub(crate) fn link(&mut self, round: &mut [LinkList], ids: &Ids) -> Result<()> {
        let (pool, names) = (self.pool, &self.names);
        if round.iter().all(|list| list.value_count(pool) == 0) {
            return Ok(());
        }
        self.pendings.resize_with(round.len(), Pending::default);
        self.pendings.par_iter_mut().zip(&*round).try_for_each(|(pending, list)| {
            pending.clear();
            names.look_up(list.values[pool].iter().map(|(name, _)| Id::new(name)), pending)
        })?;
        self.names.settle(&mut self.pendings)?;
        let more = self.names.len() - self.clusters.len();
        self.clusters.try_reserve(more).map_err(|_| CapacityError::OutOfMemory)?;
        for (list, pending) in round.iter().zip(&self.pendings) {
            for (place, &number) in pending.numbers().iter().enumerate() {
                if number as usize == self.clusters.len() {
                    let (is_named_by_member, is_doubtful) = Default::default();
                    let first = list.holder(pool, place);
                    self.clusters.push(Cluster { first, is_named_by_member, is_doubtful });
                }
            }
        }
        round.par_iter_mut().zip(&self.pendings).for_each(|(list, pending)| {
            // A loop that does no more than this has many cache misses under way at once.
            let firsts =
                pending.numbers().iter().map(|&number| self.clusters[number as usize].first);
            let firsts = Vec::from_iter(firsts);
            for ((name, member), &number) in list.values(pool).zip(pending.numbers()) {
                let (cluster, name) = (&self.clusters[number as usize], Id::new(name));
                if ids.id(member) == name {
                    cluster.is_named_by_member.store(true, Relaxed);
                }
                if (number as usize) < self.earlier && (self.is_foreign || name.as_i64().is_some())
                {
                    cluster.is_doubtful.store(true, Relaxed);
                }
            }
            for (place, first) in firsts.into_iter().enumerate() {
                list.push_numbered((list.holder(pool, place), first), &None, 0.0);
            }
        });
        Ok(())
    }

    /// Fails if two inputs may have numbered their clusters apart.
    pub(crate) fn conclude(&self) -> Result<()> {
        let is_doubtful = |cluster: &Cluster| {
            cluster.is_doubtful.load(Relaxed) && !cluster.is_named_by_member.load(Relaxed)
        };
        let Some(number) = self.clusters.iter().position(is_doubtful) else { return Ok(()) };
        let name = excerpt(&self.names.ids()[number as u32]);
        Err(Error::invalid(format_args!(
            "two inputs have a cluster {name}, which may be one or two"
        ))
        .advise(
            "if they are parts of one table, put them in a folder and give that; \
             otherwise run components on each, and give those results",
        ))
    }
}
