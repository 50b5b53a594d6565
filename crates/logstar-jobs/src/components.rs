//! The main job: which IDs belong together.

use logstar::graph::Clustering;
use logstar::union_find::ParallelUnionFind;
use logstar_read::Pool;
use logstar_read::message::Error;

use crate::engine::plan::{Plan, Role};
use crate::engine::sink::Sink;
use crate::job::Job;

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
    pub fn components(mut self) -> Result<Clusters, Error> {
        let (mut sets, pool) = (ParallelUnionFind::default(), Pool::new(self.options.threads)?);
        let plan = Plan { makes_clusters: true, ..Plan::new(Role::Links) };
        let found = self.number(plan, Sink::Sets(&mut sets), &pool)?;
        let (link_count, ids) = (found.link_count, found.into_ids());
        Ok(Clusters {
            clustering: pool.install(|| Clustering::from_parallel(ids, sets))?,
            link_count,
        })
    }
}
