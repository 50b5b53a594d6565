//! Spanning forests of streamed links.

use logstar::graph::{ForestBuilder, Ids, Order, SpanningForest};
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Error, Result};

use crate::engine::plan::{Direction, Plan};
use crate::engine::reader::Numbering;
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;
use crate::write::{Output, Values};

/// A spanning forest of weighted links, with the IDs of its vertices.
#[derive(Clone, Debug)]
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

impl Job<'_> {
    /// The forest of least weight, or of greatest if the options say so, with ties to the earlier
    /// row. Expected time is near-linear in the bytes read.
    pub fn mst(self) -> Result<Forest> {
        let order = if self.options.maximum { Order::Heaviest } else { Order::Lightest };
        self.forest(Direction::Given(order))
    }

    /// The forest of the strongest links: as the options say, or else as the inputs show their
    /// weights to run, or `otherwise`.
    pub fn strongest_forest(self, otherwise: Order) -> Result<Forest> {
        let direction = Direction::new(self.order(), otherwise);
        self.forest(direction)
    }

    fn forest(self, direction: Direction) -> Result<Forest> {
        let pool = Pool::new(self.options.threads)?;
        let plan = Plan { direction, ..Plan::of_strengths(Weights::Needed, None) };
        self.grow_forest(plan, &pool, |_| Ok(()))?.finish(&pool)
    }

    /// Links without weights are all alike, so the earlier rows are chosen. `see` is shown them all.
    pub(crate) fn grow_forest(
        mut self,
        plan: Plan,
        pool: &Pool,
        mut see: impl FnMut(&[(u32, u32)]) -> Result<()> + Send,
    ) -> Result<Grown> {
        let (mut builder, mut are_weighted, usual) = (None, None, plan.direction.usual());
        let mut add = |NumberedLinks { id_count, pairs, weights, order, .. }: NumberedLinks<'_>| {
            if pairs.is_empty() {
                return Ok(());
            }
            let builder = builder.get_or_insert_with(|| ForestBuilder::new(order.unwrap_or(usual)));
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
        let mut builder = builder.unwrap_or_else(|| ForestBuilder::new(found.order));
        builder.grow(found.interner.len());
        let is_weighted = are_weighted.unwrap_or(found.has_weights);
        Ok(Grown { found, builder, is_weighted })
    }
}

/// Links that have been read. Their tables can be freed before the forest is finished.
pub(crate) struct Grown {
    pub(crate) found: Numbering,
    builder: ForestBuilder<f64>,
    pub(crate) is_weighted: bool,
}

impl Grown {
    pub(crate) fn finish(self, pool: &Pool) -> Result<Forest> {
        let (link_count, order, ids) =
            (self.found.link_count, self.found.order, self.found.into_ids());
        Ok(Forest { ids, forest: pool.install(|| self.builder.finish())?, link_count, order })
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each edge in the order chosen.
    /// Weights have the shortest form that reads back the same.
    pub fn write_forest(self, Forest { ids, forest, .. }: &Forest) -> Result<(), Error> {
        self.write_links(ids, (forest.edges(), true), None)
    }

    /// Likewise, perhaps without their weights, and with any `more` after them.
    pub(crate) fn write_links(
        self,
        ids: &Ids,
        (edges, are_weighted): (&[(u32, u32, f64)], bool),
        more: Option<(&str, Values<'_>)>,
    ) -> Result<()> {
        let columns = [
            ("source", Values::Ids(ids, &|row| edges[row].0)),
            ("target", Values::Ids(ids, &|row| edges[row].1)),
            ("weight", Values::Floats(&|row| edges[row].2)),
        ];
        self.write_table(
            edges.len(),
            &Vec::from_iter(columns.into_iter().take(2 + usize::from(are_weighted)).chain(more)),
        )
    }
}
