//! What is known of the clusters, and of the table.

use std::borrow::Cow;

use logstar::graph::Interner;
use logstar_read::Wanted;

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
