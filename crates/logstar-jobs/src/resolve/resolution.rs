//! [`Resolution`]: what `resolve` found, and how it is written.

use logstar::graph::Clustering;
use logstar_read::message::{Error, Result};

use super::rules::Rule;
use crate::write::{Output, Values};

pub(crate) type Link = (u32, u32, f64);

/// What [`Job::resolve`](crate::Job::resolve) found. A link is the numbers of its two IDs, as
/// it was read, and its weight, which is 1 if the input has none.
#[derive(Clone, Debug)]
pub struct Resolution {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// The links that were read and within the limits, with repeats and loops.
    pub link_count: u64,
    /// Those that joined two clusters, in the order tried.
    pub kept: Vec<(u32, u32, f64)>,
    /// The first so many are from earlier results and verdicts, and are infinitely strong.
    pub sure_count: usize,
    /// How many a rule forbade.
    pub refused_count: u64,
    /// Empty unless they were to be listed.
    pub(super) refused: Refused,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Refused {
    pub(super) links: Vec<Link>,
    pub(super) rules: Vec<Rule>,
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each link that joined two clusters.
    pub fn write_kept(self, found: &Resolution) -> Result<(), Error> {
        self.write_links(found.clustering.ids(), (&found.kept, true), None)
    }

    /// Writes `source,target,weight,rule`, a row for each refused link.
    pub fn write_refused(self, found: &Resolution) -> Result<(), Error> {
        let Refused { links, rules } = &found.refused;
        let rule = Values::Words(&|row| rules[row].flag().name());
        self.write_links(found.clustering.ids(), (links, true), Some(("rule", rule)))
    }
}
