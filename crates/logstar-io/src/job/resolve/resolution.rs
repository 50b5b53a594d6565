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
/// use logstar::graph::Order;
/// use logstar_io::{Input, Links, Rules};
///
/// let mut rules = Rules::default();
/// (rules.max_size, rules.list_refused) = (2.try_into().ok(), true);
/// let found = Links::new([Input::reader("scores", &b"a,b,0.8\nb,c,0.9\n"[..])]).resolve(rules, Order::Heaviest)?;
/// assert_eq!(found.kept, [(1, 2, 0.9)]);
/// let refusal = found.refused().unwrap().next().unwrap();
/// assert_eq!((refusal.link, refusal.rule), ((0, 1, 0.8), "max-size"));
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
    pub(super) refused: Option<Refused>,
}

/// A link that a rule forbade. See [`Resolution`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    /// The numbers of its two IDs, and its weight.
    pub link: (u32, u32, f64),
    /// The name of the first rule that forbade it, such as `max-size`.
    pub rule: &'static str,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Refused {
    pub(super) links: Vec<Link>,
    pub(super) rules: Vec<Kind>,
}

impl Resolution {
    /// The refused links in the order tried, if [`Rules::list_refused`](crate::Rules::list_refused)
    /// asked for them.
    pub fn refused(&self) -> Option<impl ExactSizeIterator<Item = Refusal>> {
        let Refused { links, rules } = self.refused.as_ref()?;
        Some(
            links.iter().zip(rules).map(|(&link, rule)| Refusal { link, rule: rule.flag().name() }),
        )
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each link that joined two clusters.
    pub fn write_kept(self, found: &Resolution) -> Result<(), Error> {
        self.write_links(found.clustering.ids(), &found.kept, None)
    }

    /// Writes `source,target,weight,rule`, a row for each of [`Resolution::refused`].
    ///
    /// # Errors
    ///
    /// As for any writing, or if the refused links were not asked for.
    pub fn write_refused(self, found: &Resolution) -> Result<(), Error> {
        let Some(Refused { links, rules }) = &found.refused else {
            return Err(Error::invalid(
                "the refused links were not kept; set `Rules::list_refused`",
            ));
        };
        let rule = Values::Words(&|row| rules[row].flag().name());
        self.write_links(found.clustering.ids(), links, Some(("rule", rule)))
    }
}
