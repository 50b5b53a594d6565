//! [`Selection`]: how the rows of a table become links.

use super::batch::WeightLimits;
use crate::text::Notation;

/// What to take from each row of a table, in any format.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) source: usize,
    /// None in a list of IDs.
    pub(crate) target: Option<usize>,
    /// Used only if there are `limits`.
    pub(crate) weight: (usize, Notation),
    pub(crate) limits: WeightLimits,
    /// What goes before the IDs of each end.
    pub(crate) prefixes: [String; 2],
}

impl Selection {
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let weight = self.limits.as_ref().map(|_| self.weight.0);
        [Some(self.source), self.target, weight].into_iter().flatten()
    }
}
