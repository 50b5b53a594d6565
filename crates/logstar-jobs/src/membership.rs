//! Tables of IDs and the names of their clusters, for `compare` and `label`.
//!
//! They are read as links, so IDs and names have one numbering. Most names are IDs, and cost nothing.

use std::sync::{Mutex, PoisonError};

use logstar::CapacityError;
use logstar::graph::Ids;
use logstar_read::Pool;
use logstar_read::message::{Error, Flag, Result, excerpt, phrase};
use logstar_read::source::Input;

use crate::engine::plan::{Plan, Role};
use crate::engine::reader::{LinkReader, Numbering};
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;

/// One such table.
#[derive(Default)]
pub(crate) struct Membership {
    /// For each number so far, one more than that of its cluster's name, or else 0 or [`ALONE`].
    names: Vec<u32>,
    /// The IDs, in the order of their first rows.
    pub(crate) rows: Vec<u32>,
    /// The first ID that was given two names, and those.
    clash: Option<[u32; 3]>,
    /// Nothing says that its second column is of clusters, and no name there is one of its IDs.
    pub(crate) may_be_pairs: bool,
}

/// It is listed, but with no cluster.
const ALONE: u32 = u32::MAX;

impl Membership {
    pub(crate) fn read<'a, const N: usize>(
        inputs: [Input<'a>; N],
        job: &'a Job<'a>,
        pool: &'a Pool,
    ) -> Result<(Numbering, [Self; N])> {
        inputs.iter().try_for_each(Input::require_present)?;
        let current = Mutex::new(Self::default());
        let lock = || current.lock().unwrap_or_else(PoisonError::into_inner);
        let mut add = |found: NumberedLinks<'_>| lock().add(found);
        let plan = Plan::new(Role::Clusters);
        let mut reader = LinkReader::new(job, plan, N > 1, Sink::Ordered(&mut add), pool)?;
        let mut tables = std::array::from_fn(|_| Self::default());
        for (input, table) in inputs.into_iter().zip(&mut tables) {
            let name = input.name().to_owned();
            reader.read_links(input)?;
            if !reader.has_columns() {
                return Err(Error::invalid("this is empty, and lacks even a header")
                    .advise("see that the job which was to write these clusters succeeded")
                    .in_file(&name));
            }
            *table = std::mem::take(&mut *lock());
            let has_own_name = |&id: &u32| table.name(id).is_some_and(|name| table.has(name));
            table.may_be_pairs = !reader.knows_clusters() && !table.rows.iter().any(has_own_name);
            table.check(reader.ids()).map_err(|error| error.in_file(&name))?;
        }
        reader.conclude()?;
        Ok((reader.finish(0), tables))
    }

    fn add(&mut self, NumberedLinks { id_count, list, .. }: NumberedLinks<'_>) -> Result<()> {
        self.names
            .try_reserve(id_count - self.names.len())
            .map_err(|_| CapacityError::OutOfMemory)?;
        self.names.resize(id_count, 0);
        self.rows.try_reserve(list.kept.len()).map_err(|_| CapacityError::OutOfMemory)?;
        for (row, &has_name) in list.kept.iter().enumerate() {
            let [id, name] = [0, 1].map(|end| list.number(2 * row + end));
            let (own, given) =
                (&mut self.names[id as usize], if has_name { name + 1 } else { ALONE });
            match *own {
                0 => self.rows.push(id),
                before if before == given || !has_name => continue,
                ALONE => {}
                before => _ = self.clash.get_or_insert([id, before - 1, name]),
            }
            *own = given;
        }
        Ok(())
    }

    fn check(&self, ids: &Ids) -> Result<()> {
        let Some(clash) = self.clash else { return Ok(()) };
        let [id, first, second] = clash.map(|number| excerpt(&ids[number]));
        let flags = phrase![Flag::MEMBER.number(2), " ", Flag::CLUSTER.number(1)];
        Err(Error::invalid(format_args!("the ID {id} is in both {first} and {second}"))
            .advise(phrase!["if the clusters come first, as MMseqs2 writes them, pass ", flags]))
    }

    /// Fails if this is rather a list of pairs, since most of its names are IDs of another input.
    pub(crate) fn refuse_pairs(&self, is_id: impl Fn(u32) -> bool) -> Result<()> {
        if !self.may_be_pairs {
            return Ok(());
        }
        let sizes = self.sizes()?;
        let names = (0..sizes.len() as u32).filter(|&name| sizes[name as usize] > 0);
        if 2 * names.clone().filter(|&name| is_id(name)).count() <= names.count() {
            return Ok(());
        }
        let advice = "make clusters of them first, or if they are clusters, pass ";
        Err(Error::invalid(
            "the names of the clusters are IDs that they lack, as in a list of pairs",
        )
        .advise(phrase![advice, Flag::CLUSTER.number(2)]))
    }

    /// The number of `ids`, so that an ID which is alone can have that plus its own for a name.
    pub(crate) fn checked_len(ids: &Ids) -> Result<u32> {
        Ok(u32::try_from(2 * ids.len()).map_err(|_| Error::too_large("there are over 2^31 IDs"))?
            / 2)
    }

    /// The number of the name of an ID's cluster.
    #[inline]
    pub(crate) fn name(&self, id: u32) -> Option<u32> {
        self.names.get(id as usize).filter(|&&name| name != ALONE)?.checked_sub(1)
    }

    /// Whether an ID is listed, with a cluster or without.
    #[inline]
    pub(crate) fn has(&self, id: u32) -> bool {
        self.names.get(id as usize).is_some_and(|&name| name != 0)
    }

    /// For each number, how many IDs have it for a name.
    pub(crate) fn sizes(&self) -> Result<Vec<u32>> {
        let mut sizes = Vec::new();
        sizes.try_reserve_exact(self.names.len()).map_err(|_| CapacityError::OutOfMemory)?;
        sizes.resize(self.names.len(), 0);
        (0..sizes.len() as u32)
            .filter_map(|id| self.name(id))
            .for_each(|name| sizes[name as usize] += 1);
        Ok(sizes)
    }
}
