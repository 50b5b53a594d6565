//! A row of figures for each cluster.

use logstar::graph::{Census, ClusterStats, Clustering};
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::Error;

use crate::engine::plan::Plan;
use crate::job::Job;
use crate::pair_set::PairSet;
use crate::write::{Output, Values};

/// What [`Job::stats`] found.
#[derive(Clone, Debug)]
pub struct Stats {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// The largest first, and then by name. Without weights, none has a weakest link.
    pub clusters: Vec<ClusterStats<f64>>,
    /// By the number of each cluster's name, its pairs of IDs that have a link.
    linked_pairs: Vec<u64>,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
}

impl Job<'_> {
    /// The figures of each component. Its weakest link is its last in the spanning forest that takes
    /// the strongest links first. It takes about the memory of that forest, and a temporary file of
    /// up to 8 bytes a link.
    pub fn stats(self) -> Result<Stats, Error> {
        let (pool, mut census) = (Pool::new(self.options.threads)?, Census::default());
        let plan =
            Plan { makes_clusters: true, ..Plan::of_strengths(Weights::IfAny, self.order()) };
        let mut pairs = PairSet::default();
        let grown = self.grow_forest(plan, &pool, |links| {
            pairs.add(links).and_then(|()| Ok(census.add_links(links)?))
        })?;
        let (is_weighted, found) = (grown.is_weighted, grown.finish(&pool)?);
        let (clustering, mut clusters) =
            pool.install(|| census.finish(found.ids, &found.forest))?;
        if !is_weighted {
            clusters.iter_mut().for_each(|cluster| cluster.weakest = None);
        }
        drop(found.forest);
        let (names, mut linked_pairs) =
            (clustering.representatives(), vec![0; clustering.ids().len()]);
        pool.install(|| pairs.finish(|a, _| linked_pairs[names[a as usize] as usize] += 1))?;
        Ok(Stats { clustering, clusters, linked_pairs, link_count: found.link_count })
    }
}

impl Output<'_> {
    /// Writes `component,size,links,density,weakest,source,target`. What does not apply is empty.
    pub fn write_stats(
        self,
        Stats { clustering, clusters, linked_pairs, .. }: &Stats,
    ) -> Result<(), Error> {
        let (ids, weakest) = (clustering.ids(), |row: usize| clusters[row].weakest);
        let density = |row: usize| {
            let ClusterStats { name, size, .. } = clusters[row];
            (size > 1).then(|| {
                linked_pairs[name as usize] as f64 / (size as u64 * (size as u64 - 1) / 2) as f64
            })
        };
        let columns = [
            ("component", Values::Ids(ids, &|row| clusters[row].name)),
            ("size", Values::Counts(&|row| clusters[row].size)),
            ("links", Values::Counts(&|row| clusters[row].links as usize)),
            ("density", Values::SomeFloats(&density)),
            ("weakest", Values::SomeFloats(&|row| Some(weakest(row)?.2))),
            ("source", Values::SomeIds(ids, &|row| Some(weakest(row)?.0))),
            ("target", Values::SomeIds(ids, &|row| Some(weakest(row)?.1))),
        ];
        self.write_table(clusters.len(), &columns)
    }
}
