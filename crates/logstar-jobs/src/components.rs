//! The main job: which IDs belong together.

use logstar::graph::Clustering;
use logstar::union_find::ParallelUnionFind;

use crate::engine::plan::{Plan, Role};
use crate::engine::sink::Sink;
use crate::job::Job;
use logstar_read::Pool;
use logstar_read::message::Error;

/// What [`Job::components`] found.
#[derive(Clone, Debug)]
pub struct Clusters {
    /// Each ID and its component.
    pub clustering: Clustering,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
}

impl Job<'_> {
    /// Which IDs belong together. Expected time is near-linear in the bytes read.
    pub fn components(self) -> Result<Clusters, Error> {
        self.cluster(Role::Links)
    }

    /// Likewise for some of an input's rows, whose leftovers go to the observer. It is for Spark.
    pub fn components_of_part(self) -> Result<Clusters, Error> {
        self.cluster(Role::SomeLinks)
    }

    fn cluster(mut self, role: Role) -> Result<Clusters, Error> {
        let (mut sets, pool) = (ParallelUnionFind::default(), Pool::new(self.options.threads)?);
        let plan = Plan { makes_clusters: true, ..Plan::new(role) };
        let found = self.number(plan, Sink::Sets(&mut sets), &pool)?;
        let (link_count, ids) = (found.link_count, found.into_ids());
        Ok(Clusters {
            clustering: pool.install(|| Clustering::from_parallel(ids, sets))?,
            link_count,
        })
    }
}
