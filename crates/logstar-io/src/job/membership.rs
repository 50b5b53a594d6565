//! Tables of IDs and the names of their clusters, for `compare` and `label`.
//!
//! They are read as links, so IDs and names have one numbering. Most names are IDs, and cost nothing.

use std::sync::{Mutex, PoisonError};

use logstar::CapacityError;
use logstar::graph::{Ids, Interner};

use super::plan::Plan;
use super::session::{Session, Settings};
use super::sink::{Numbered, Sink};
use crate::layout::{FirstLine, Weights};
use crate::message::{Error, Message, Report, Result, count, excerpt};
use crate::source::Input;
use crate::threads::Pool;

/// One such table.
#[derive(Default)]
pub(super) struct Membership {
    /// For each number so far, one more than that of its cluster's name, or 0.
    names: Vec<u32>,
    /// The first ID that was given two names, and those.
    clash: Option<[u32; 3]>,
    /// Rows with only one of their two cells.
    halves: usize,
    pub(super) first_line: Option<FirstLine>,
}

impl Membership {
    pub(super) fn read<'a, const N: usize>(
        inputs: [Input<'a>; N],
        settings: &'a Settings<'a>,
        pool: &'a Pool,
    ) -> Result<(Interner, [Self; N])> {
        inputs.iter().try_for_each(Input::require_present)?;
        let current = Mutex::new(Self::default());
        let lock = || current.lock().unwrap_or_else(PoisonError::into_inner);
        let mut add = |found: Numbered<'_>| lock().add(found);
        let plan = Plan { is_of_clusters: true, ..Plan::new(Weights::Unused) };
        let mut session = Session::new(settings, plan, N > 1, Sink::Ordered(&mut add), pool)?;
        let mut tables = std::array::from_fn(|_| Self::default());
        for (input, table) in inputs.into_iter().zip(&mut tables) {
            let name = input.name().to_owned();
            session.read_links(input)?;
            *table = std::mem::take(&mut *lock());
            table.first_line = session.selecting.first_line.take();
            Report::of(&name, settings.observer, settings.options.stance(), |report| {
                table.check(session.ids(), report)
            })?;
        }
        Ok((session.finish(0).interner, tables))
    }

    fn add(&mut self, Numbered { id_count, pairs, list, .. }: Numbered<'_>) -> Result<()> {
        self.names
            .try_reserve(id_count - self.names.len())
            .map_err(|_| CapacityError::OutOfMemory)?;
        self.names.resize(id_count, 0);
        for &(id, name) in pairs {
            let before = std::mem::replace(&mut self.names[id as usize], name + 1);
            if before != 0 && before != name + 1 {
                self.clash.get_or_insert([id, before - 1, name]);
            }
        }
        self.halves += list.kept.len() - pairs.len();
        Ok(())
    }

    fn check(&self, ids: &Ids, report: &mut Report) -> Result<()> {
        if let Some(clash) = self.clash {
            let [id, first, second] = clash.map(|number| excerpt(&ids[number]));
            let fault = Error::invalid(format_args!("the ID {id} is in both {first} and {second}"));
            return Err(
                fault.advise("the first column must have the IDs, and the second their clusters")
            );
        } else if self.halves > 0 {
            let fact =
                format!("{} with no ID or no cluster went unused", count(self.halves, "row"));
            report.doubt_cells(Message::new(fact).advise("give a lone ID a cluster of its own"));
        }
        Ok(())
    }

    /// The number of the name of an ID's cluster.
    #[inline]
    pub(super) fn name(&self, id: u32) -> Option<u32> {
        self.names.get(id as usize)?.checked_sub(1)
    }

    pub(super) fn has(&self, interner: &Interner, id: &[u8]) -> bool {
        interner.get(id).and_then(|id| self.name(id)).is_some()
    }

    /// For each number, how many IDs have it for a name.
    pub(super) fn sizes(&self) -> Result<Vec<u32>> {
        let mut sizes = Vec::new();
        sizes.try_reserve_exact(self.names.len()).map_err(|_| CapacityError::OutOfMemory)?;
        sizes.resize(self.names.len(), 0);
        self.names.iter().filter(|&&name| name > 0).for_each(|&name| sizes[name as usize - 1] += 1);
        Ok(sizes)
    }
}
