//! A row of figures for each cluster.

use logstar::graph::{Census, ClusterStats, Clustering, Order};

use super::links::Links;
use super::plan::Plan;
use crate::layout::Weights;
use crate::message::Error;
use crate::output::{Output, Values};
use crate::threads::Pool;

/// What [`Links::stats`] found.
///
/// ```
/// use logstar::graph::Order;
/// use logstar_io::{Input, Links};
///
/// let scores = Input::reader("scores", &b"a,b,0.9\nb,c,0.8\na,c,0.7\n"[..]);
/// let found = Links::new([scores]).stats(Order::Heaviest)?;
/// assert_eq!((found.clusters[0].links, found.clusters[0].weakest), (3, Some((1, 2, 0.8))));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// The largest first, and then by name. Without weights, none has a weakest link.
    pub clusters: Vec<ClusterStats<f64>>,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
}

impl Links<'_> {
    /// The figures of each component. Its weakest link is its last in the spanning forest that takes
    /// links in this `order`, or with none as the weights run. It takes about the time and the memory of that forest.
    pub fn stats(self, order: impl Into<Option<Order>>) -> Result<Stats, Error> {
        let (pool, mut census) = (Pool::new(self.settings.threads)?, Census::default());
        let plan =
            Plan { makes_clusters: true, ..Plan::of_strengths(Weights::IfAny, order.into()) };
        let grown = self.grow_forest(plan, &pool, |links| Ok(census.add_links(links)?))?;
        let (is_weighted, found) = (grown.is_weighted, grown.finish(&pool)?);
        let (clustering, mut clusters) =
            pool.install(|| census.finish(found.ids, &found.forest))?;
        if !is_weighted {
            clusters.iter_mut().for_each(|cluster| cluster.weakest = None);
        }
        Ok(Stats { clustering, clusters, link_count: found.link_count })
    }
}

impl Output<'_> {
    /// Writes `component,size,links,density,weakest,source,target`. What does not apply is empty.
    pub fn write_stats(self, Stats { clustering, clusters, .. }: &Stats) -> Result<(), Error> {
        let (ids, weakest) = (clustering.ids(), |row: usize| clusters[row].weakest);
        let columns = [
            ("component", Values::Ids(ids, &|row| clusters[row].name)),
            ("size", Values::Counts(&|row| clusters[row].size)),
            ("links", Values::Counts(&|row| clusters[row].links as usize)),
            ("density", Values::SomeFloats(&|row| clusters[row].density())),
            ("weakest", Values::SomeFloats(&|row| Some(weakest(row)?.2))),
            ("source", Values::SomeIds(ids, &|row| Some(weakest(row)?.0))),
            ("target", Values::SomeIds(ids, &|row| Some(weakest(row)?.1))),
        ];
        self.write_table(clusters.len(), &columns)
    }
}
