//! [`Grounds`]: what a resolution followed from, by number.

use logstar::graph::Order;

use super::resolution::Link;
use super::rules::Rule;
use super::values::RuleValues;
use super::verdicts::Verdicts;

pub(crate) struct Grounds {
    /// Empty, unless the caller has copied them.
    pub(crate) links: Vec<Link>,
    pub(crate) order: Order,
    /// The pairs of earlier results.
    pub(crate) earlier: Vec<(u32, u32)>,
    pub(crate) verdicts: Verdicts,
    pub(crate) values: Vec<(Rule, RuleValues)>,
    /// Empty, unless there is a preference.
    pub(crate) priorities: Vec<u32>,
}

impl Grounds {
    /// Those that were joined before any link was tried.
    pub(crate) fn sure_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.earlier.iter().chain(&self.verdicts.same).copied()
    }
}
