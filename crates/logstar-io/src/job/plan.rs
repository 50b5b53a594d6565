//! [`Plan`]: what a job wants of its inputs.

use logstar::graph::Order;

use crate::layout::Weights;
use crate::message::Flag;

/// Columns of the nodes, as a flag gave them.
#[derive(Clone)]
pub(super) struct Asked {
    pub(super) flag: Flag,
    pub(super) columns: String,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) weights: Weights,
    /// The weights say how alike the ends are, so a column of distances is a mistake.
    pub(super) wants_scores: bool,
    /// An earlier result is read as links without weights, though others need them.
    pub(super) takes_clusterings: bool,
    /// The values to take from each row of the nodes, each into a list of its own.
    pub(super) keys: Vec<Asked>,
    /// The nodes are all that there is, and every option is about them.
    pub(super) is_of_records: bool,
    /// Each link is an ID and the name of its cluster, in the first two columns.
    pub(super) is_of_clusters: bool,
    /// The options were meant for other links. Those that name a column apply only if it is there,
    /// and sides are told apart, but not put before IDs.
    pub(super) is_secondary: bool,
}

impl Plan {
    /// For a job that has a flag for distances, and can do without weights.
    pub(super) fn of_strengths(order: Order) -> Self {
        Self { wants_scores: order == Order::Heaviest, ..Self::new(Weights::IfAny) }
    }

    pub(super) fn new(weights: Weights) -> Self {
        Self {
            weights,
            wants_scores: false,
            takes_clusterings: false,
            keys: Vec::new(),
            is_of_records: false,
            is_of_clusters: false,
            is_secondary: false,
        }
    }
}
