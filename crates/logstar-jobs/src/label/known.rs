//! What is known of the clusters, and of the table.

use std::borrow::Cow;

use logstar::graph::Interner;
use logstar_read::Wanted;
use logstar_read::message::{Flag, Message, Result, excerpt, phrase};

use super::choices::Choices;
use crate::engine::cell_rules::CellRules;
use crate::engine::facts::Facts;
use crate::membership::Membership;
use crate::passed_columns::PassedColumns;

/// Goes before an ID with no cluster, to name its own where another cluster has that ID for a name.
pub(super) const LONE: &[u8] = b"lone:";

/// What lasts from one reading to the next.
pub(super) struct KnownClusters {
    pub(super) interner: Interner,
    pub(super) facts: Facts,
    pub(super) membership: Membership,
    pub(super) sizes: Vec<u32>,
    pub(super) choices: Choices,
}

impl KnownClusters {
    /// Fails if the clusters number so many `rows` from 1 and the table from 0, or the reverse. `absent`
    /// is the excerpt of the only ID that the clusters lack.
    pub(super) fn refuse_shift(&self, rows: u64, absent: &str) -> Result<()> {
        let is_listed = |number: u64| {
            self.interner.get(number.to_string()).is_some_and(|id| self.membership.has(id))
        };
        let listed = || (0..self.sizes.len() as u32).filter(|&id| self.membership.has(id));
        let is_shifted = |&(first, odd): &(u64, u64)| {
            absent == excerpt(odd.to_string())
                && listed().count() as u64 == rows
                && (first..first + rows).all(is_listed)
        };
        let Some((first, _)) = [(1, 0), (0, rows)].into_iter().find(is_shifted) else {
            return Ok(());
        };
        let fact = format!(
            "these IDs count from {} and those of the clusters from {first}, so each row would get its neighbour's cluster",
            1 - first
        );
        let advice = phrase!["make the clusters from this column, with ", Flag::ID];
        Err(Message::new(fact).advise(advice).or_verbatim().into())
    }
}

/// How the batches of one table are taken. The ID is in the first slot, and any dataset in the next.
pub(super) struct LabelPlan {
    pub(super) wanted: Wanted,
    pub(super) passed: PassedColumns,
    /// The slot that rows are chosen by.
    pub(super) by: usize,
    pub(super) has_datasets: bool,
    /// How the IDs are read, and the column that rows are chosen by.
    pub(super) cells: [CellRules; 2],
    /// For a vote, how each column is read.
    pub(super) votes: Vec<CellRules>,
    pub(super) names: Vec<String>,
    pub(super) has_header: bool,
}

/// The ID of each row of a batch, and the number of its cluster's name.
pub(super) type Labels<'a> = (&'a [Cow<'a, [u8]>], &'a [Option<u32>]);
