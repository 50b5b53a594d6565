//! [`Sink`]: where a job takes its links, once their ends have numbers.

use logstar::graph::Order;
use logstar::union_find::ParallelUnionFind;
use logstar_read::message::Result;

use super::link_list::LinkList;

/// Kept links, by number.
pub(crate) struct NumberedLinks<'a> {
    /// No end has so high a number.
    pub(crate) id_count: usize,
    pub(crate) pairs: &'a [(u32, u32)],
    /// One for each pair, if weights are used.
    pub(crate) weights: &'a [f64],
    /// That of the strongest first, if the job asks and some input has had weights.
    pub(crate) order: Option<Order>,
    /// For the values that its rows hold.
    pub(crate) list: &'a LinkList,
}

pub(crate) enum Sink<'a, 's> {
    /// In any order, on all workers.
    Sets(&'a mut ParallelUnionFind),
    /// In the order of the input, on one.
    Ordered(&'a mut (dyn FnMut(NumberedLinks<'_>) -> Result<()> + Send + 's)),
    /// Likewise, but the pieces of a whole round at once, with the number of IDs.
    Rounds(&'a mut (dyn FnMut(&[LinkList], usize) -> Result<()> + Send + 's)),
}

impl Sink<'_, '_> {
    /// Takes a round, unless all workers are to do that.
    pub(crate) fn take(
        &mut self,
        round: &[LinkList],
        id_count: usize,
        order: Option<Order>,
    ) -> Result<()> {
        let mut pairs = Vec::new();
        match self {
            Self::Sets(_) => Ok(()),
            Self::Rounds(take) => take(round, id_count),
            Self::Ordered(take) => round.iter().try_for_each(|list| {
                list.select(&mut pairs);
                take(NumberedLinks { id_count, pairs: &pairs, weights: &list.weights, order, list })
            }),
        }
    }
}
