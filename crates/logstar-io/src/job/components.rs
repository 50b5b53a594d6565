//! The main job: which IDs belong together.

use logstar::graph::Clustering;
use logstar::union_find::ParallelUnionFind;

use super::links::Links;
use super::plan::Plan;
use super::sink::Sink;
use crate::layout::Weights;
use crate::message::Error;
use crate::threads::Pool;

/// What [`Links::components`] found.
///
/// ```
/// use logstar_io::{Clusters, Input, Links};
///
/// let links = Links::new([Input::reader("links", &b"a,b\nb,a\n"[..])]);
/// let Clusters { clustering, link_count, .. } = links.components()?;
/// assert_eq!((clustering.ids().len(), link_count), (2, 2));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clusters {
    /// Each ID and its component.
    pub clustering: Clustering,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
}

impl Links<'_> {
    /// Which IDs belong together. Expected time is near-linear in the bytes read.
    pub fn components(self) -> Result<Clusters, Error> {
        self.cluster(false)
    }

    /// Likewise for some of an input's rows, whose [`Leftovers`](crate::Leftovers) go to the observer.
    /// It is for `logstar.spark`, and no part of the stable interface.
    #[doc(hidden)]
    pub fn components_of_part(self) -> Result<Clusters, Error> {
        self.cluster(true)
    }

    fn cluster(self, is_part: bool) -> Result<Clusters, Error> {
        let (mut sets, pool) = (ParallelUnionFind::default(), Pool::new(self.settings.threads)?);
        let plan = Plan { makes_clusters: true, is_part, ..Plan::new(Weights::Unused) };
        let (ids, link_count) = self.read(plan, Sink::Sets(&mut sets), &pool)?;
        Ok(Clusters {
            clustering: pool.install(|| Clustering::from_parallel(ids, sets))?,
            link_count,
        })
    }
}
