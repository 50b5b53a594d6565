//! [`Padding`]: whether IDs have leading zeros, which spreadsheets and data frames drop.

use logstar_read::options::Options;
use serde::{Deserialize, Serialize};

use super::cell_rules::Sampled;

/// How some natural numbers are spelt.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Padding {
    /// All have one length, and some are like `007`. Otherwise none is.
    are_padded: bool,
    /// The least and the greatest.
    lengths: [usize; 2],
    /// Likewise, unless there are so many that they may be only the top of a table.
    values: [u64; 2],
}

impl Padding {
    /// With a cell that shows it, unless the first IDs are of another kind.
    pub(super) fn of<'s>(
        sampled: &'s Sampled<'_>,
        options: &'s Options,
    ) -> Option<(Self, &'s [u8])> {
        let cells = Vec::from_iter(sampled.cells(options));
        let value = |cell: &&[u8]| {
            str::from_utf8(cell).ok().filter(|it| !it.starts_with('+'))?.parse().ok()
        };
        let values: Vec<u64> = cells.iter().map(value).collect::<Option<_>>()?;
        let shortest = *cells.iter().min_by_key(|cell| cell.len())?;
        let lengths = [shortest.len(), cells.iter().map(|cell| cell.len()).max()?];
        let padded = cells.iter().find(|cell| matches!(cell, [b'0', _, ..]));
        let values = match cells.len() {
            ..500 => [*values.iter().min()?, *values.iter().max()?],
            _ => [0, u64::MAX],
        };
        let digits = Self { are_padded: padded.is_some(), lengths, values };
        (padded.is_none() || lengths[0] == lengths[1])
            .then(|| (digits, *padded.unwrap_or(&shortest)))
    }

    /// Whether these could be the `padded` ones without their zeros.
    pub(super) fn may_have_been(&self, padded: &Self) -> bool {
        let ([least, most], width) = (self.lengths, padded.lengths[0]);
        let meet = self.values[0] <= padded.values[1] && padded.values[0] <= self.values[1];
        padded.are_padded && !self.are_padded && least < width && most <= width && meet
    }
}
