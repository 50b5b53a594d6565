//! [`Resolution`]: what `resolve` found, and how it is written.

use logstar::graph::Clustering;

use super::rules::Kind;
use crate::message::{Error, Result};
use crate::output::{Output, Values};

pub(super) type Link = (u32, u32, f64);

/// What [`Links::resolve`](crate::Links::resolve) found. A link is the numbers of its two IDs, as
/// it was read, and its weight.
///
/// ```
/// use logstar_io::{Input, Links, Rules};
///
/// let mut rules = Rules::default();
/// (rules.max_size, rules.list_refused) = (2.try_into().ok(), true);
/// let found = Links::new([Input::reader("scores", &b"a,b,0.8\nb,c,0.9\n"[..])]).resolve(rules)?;
/// assert_eq!(found.kept, [(1, 2, 0.9)]);
/// assert!(found.refused().eq([((0, 1, 0.8), "max-size")]));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// Each ID and its cluster.
    pub clustering: Clustering,
    /// The links that were read and within the limits, with repeats and loops.
    pub link_count: u64,
    /// Those that joined two clusters, in the order tried.
    pub kept: Vec<(u32, u32, f64)>,
    /// How many a rule forbade.
    pub refused_count: u64,
    pub(super) refused: Refused,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Refused {
    pub(super) links: Vec<Link>,
    pub(super) rules: Vec<Kind>,
}

impl Resolution {
    /// Each refused link in the order tried, and the name of the first rule that forbade it. There
    /// are none without [`Rules::list_refused`](crate::Rules::list_refused).
    pub fn refused(&self) -> impl ExactSizeIterator<Item = ((u32, u32, f64), &'static str)> {
        let Refused { links, rules } = &self.refused;
        links.iter().zip(rules).map(|(&link, rule)| (link, rule.flag().name()))
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each link that joined two clusters.
    pub fn write_kept(self, found: &Resolution) -> Result<(), Error> {
        self.write_links(found.clustering.ids(), &found.kept, None)
    }

    /// Writes `source,target,weight,rule`, a row for each of [`Resolution::refused`].
    pub fn write_refused(self, found: &Resolution) -> Result<(), Error> {
        let Refused { links, rules } = &found.refused;
        let rule = Values::Words(&|row| rules[row].flag().name());
        self.write_links(found.clustering.ids(), links, Some(("rule", rule)))
    }
}
