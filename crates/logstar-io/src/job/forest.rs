//! Spanning forests of streamed links.

use logstar::graph::{ForestBuilder, Ids, Order, SpanningForest};

use super::links::Links;
use super::plan::{Direction, Plan};
use super::session::Numbering;
use super::sink::{Numbered, Sink};
use crate::layout::Weights;
use crate::message::{Error, Result};
use crate::output::{Output, Values};
use crate::threads::Pool;

/// A spanning forest of weighted links, with the IDs of its vertices.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let roads = Input::reader("roads", &b"a,b,5\nb,c,1\na,c,2\n"[..]);
/// let found = Links::new([roads]).minimum_spanning_forest()?;
/// assert_eq!(found.forest.edges(), [(1, 2, 1.0), (0, 2, 2.0)]);
/// assert_eq!((&found.ids[2], found.link_count), (&b"c"[..], 3));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forest {
    /// The ID of each vertex.
    pub ids: Ids,
    /// Its edge indices count the links that were kept.
    pub forest: SpanningForest<f64>,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
    /// That in which its edges were chosen.
    pub order: Order,
}

impl Links<'_> {
    /// The forest of least weight, with ties to the earlier row. Expected time
    /// is near-linear in the bytes read.
    pub fn minimum_spanning_forest(self) -> Result<Forest, Error> {
        self.strongest_forest(Some(Order::Lightest), Order::Lightest)
    }

    /// The forest of greatest weight, likewise.
    pub fn maximum_spanning_forest(self) -> Result<Forest, Error> {
        self.strongest_forest(Some(Order::Heaviest), Order::Heaviest)
    }

    /// The forest of the strongest links: in the `order` given, or else as the inputs show their
    /// weights to run, or `otherwise`.
    pub fn strongest_forest(self, order: Option<Order>, otherwise: Order) -> Result<Forest, Error> {
        let pool = Pool::new(self.settings.threads)?;
        let plan =
            Plan { direction: Direction::new(order, otherwise), ..Plan::new(Weights::Needed) };
        self.grow_forest(plan, &pool, |_| Ok(()))?.finish(&pool)
    }

    /// Links without weights are all alike, so the earlier rows are chosen. `see` is shown them all.
    pub(super) fn grow_forest(
        self,
        plan: Plan,
        pool: &Pool,
        mut see: impl FnMut(&[(u32, u32)]) -> Result<()> + Send,
    ) -> Result<Grown> {
        let new = |order| match order {
            Order::Lightest => ForestBuilder::minimum(),
            _ => ForestBuilder::maximum(),
        };
        let (mut builder, mut are_weighted, usual) = (None, None, plan.direction.usual());
        let mut add = |Numbered { id_count, pairs, weights, order, .. }: Numbered<'_>| {
            if pairs.is_empty() {
                return Ok(());
            }
            let builder = builder.get_or_insert_with(|| new(order.unwrap_or(usual)));
            builder.grow(id_count);
            see(pairs)?;
            if *are_weighted.get_or_insert(!weights.is_empty()) == weights.is_empty() {
                Err(Error::invalid("some inputs have weights, and some have none")
                    .advise("give the links themselves, and no earlier result"))
            } else if weights.is_empty() {
                Ok(builder.add_edges(pairs.iter().map(|&(a, b)| (a, b, 0.0)))?)
            } else {
                Ok(builder.add_edges(
                    pairs.iter().zip(weights).map(|(&(a, b), &weight)| (a, b, weight)),
                )?)
            }
        };
        let found = self.number(plan, Sink::Ordered(&mut add), pool)?;
        let mut builder = builder.unwrap_or_else(|| new(found.order));
        builder.grow(found.interner.len());
        let is_weighted = are_weighted.unwrap_or(found.has_weights);
        Ok(Grown { found, builder, is_weighted })
    }
}

/// Links that have been read. Their tables can be freed before the forest is finished.
pub(super) struct Grown {
    pub(super) found: Numbering,
    builder: ForestBuilder<f64>,
    pub(super) is_weighted: bool,
}

impl Grown {
    pub(super) fn finish(self, pool: &Pool) -> Result<Forest> {
        let (link_count, order, ids) =
            (self.found.link_count, self.found.order, self.found.into_ids());
        Ok(Forest { ids, forest: pool.install(|| self.builder.finish())?, link_count, order })
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each edge in the order chosen.
    /// Weights have the shortest form that reads back the same.
    pub fn write_forest(self, Forest { ids, forest, .. }: &Forest) -> Result<(), Error> {
        self.write_links(ids, forest.edges(), None)
    }

    /// Likewise, with any `more` after them.
    pub(super) fn write_links(
        self,
        ids: &Ids,
        edges: &[(u32, u32, f64)],
        more: Option<(&str, Values<'_>)>,
    ) -> Result<()> {
        let columns = [
            ("source", Values::Ids(ids, &|row| edges[row].0)),
            ("target", Values::Ids(ids, &|row| edges[row].1)),
            ("weight", Values::Floats(&|row| edges[row].2)),
        ];
        self.write_table(edges.len(), &Vec::from_iter(columns.into_iter().chain(more)))
    }
}
