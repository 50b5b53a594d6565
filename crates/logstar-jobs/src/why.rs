//! The strongest chain of links between two IDs.

use logstar::graph::Ids;
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Error, Flag, Message, excerpt, phrase};

use crate::engine::plan::Plan;
use crate::job::Job;
use crate::write::Output;

/// What [`Job::why`] found.
#[derive(Clone, Debug)]
pub struct Chain {
    /// The ID of each number.
    pub ids: Ids,
    /// From the first ID to the second, each turned to lead on. None if they are in different clusters.
    pub links: Option<Vec<(u32, u32, f64)>>,
    /// Whether the input has weights. If not, each weight in `links` is 0.
    pub is_weighted: bool,
}

impl Job<'_> {
    /// The path between two IDs in the spanning forest that takes the strongest links first. No chain has
    /// a better worst link. It takes the time and the memory of that forest, and needs no weights.
    ///
    /// # Errors
    ///
    /// As for any reading, or if no input has one of the IDs.
    pub fn why(self, from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) -> Result<Chain, Error> {
        let (pool, has_datasets) = (Pool::new(self.options.threads)?, self.options.has_datasets());
        let plan = Plan::of_strengths(Weights::IfAny, self.order());
        let grown = self.grow_forest(plan, &pool, |_| Ok(()))?;
        let number = |id: &[u8]| {
            grown.found.interner.get(id).ok_or_else(|| {
                let fault = Message::new(format!("no input has the ID {}", excerpt(id)));
                Error::from(match grown.found.sides.get() {
                    Some([first, second]) => {
                        fault.advise(format!("IDs start with {first} or {second}"))
                    }
                    None if has_datasets => {
                        fault.advise(phrase!["with ", Flag::DATASETS, " an ID is DATASET:ID"])
                    }
                    None => fault,
                })
            })
        };
        let (from, to, is_weighted) =
            (number(from.as_ref())?, number(to.as_ref())?, grown.is_weighted);
        let found = grown.finish(&pool)?;
        Ok(Chain { links: found.forest.path(from, to)?, ids: found.ids, is_weighted })
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each link. Without weights that column is left out.
    pub fn write_chain(self, chain: &Chain) -> Result<(), Error> {
        let (ids, links) = (&chain.ids, chain.links.as_deref().unwrap_or_default());
        self.write_links(ids, (links, chain.is_weighted), None)
    }
}
