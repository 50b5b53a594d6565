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

/// Which links are the strongest.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Unused,
    Given(Order),
    /// As the inputs show, or else these.
    Found(Order),
}

impl Direction {
    pub(super) fn new(given: Option<Order>, otherwise: Order) -> Self {
        given.map_or(Self::Found(otherwise), Self::Given)
    }

    /// That of inputs with no weights.
    pub(super) fn usual(self) -> Order {
        match self {
            Self::Unused => Order::Heaviest,
            Self::Given(order) | Self::Found(order) => order,
        }
    }
}

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) weights: Weights,
    pub(super) direction: Direction,
    /// Every link joins its ends, so with no limit a row that is no match is an error.
    pub(super) makes_clusters: bool,
    /// A table of IDs and their clusters is read as links without weights.
    pub(super) takes_members: bool,
    /// The rows are only some of an input's, so what takes them all to judge is left to the caller.
    pub(super) is_part: bool,
    /// The values to take from each row of the nodes, each into a list of its own.
    pub(super) keys: Vec<Asked>,
    /// The nodes are all that there is, and every option is about them.
    pub(super) is_of_records: bool,
    /// Each link is an ID and the name of its cluster, which is numbered among the IDs.
    pub(super) is_of_clusters: bool,
    /// The options were meant for other links. Those that name a column apply only if it is there,
    /// and sides are told apart, but not put before IDs.
    pub(super) is_secondary: bool,
}

impl Plan {
    /// For a job that takes the strongest links first, which unless something says so are the heaviest.
    pub(super) fn of_strengths(weights: Weights, order: Option<Order>) -> Self {
        Self { direction: Direction::new(order, Order::Heaviest), ..Self::new(weights) }
    }

    pub(super) fn new(weights: Weights) -> Self {
        Self {
            weights,
            direction: Direction::Unused,
            makes_clusters: false,
            takes_members: weights != Weights::Needed,
            is_part: false,
            keys: Vec::new(),
            is_of_records: false,
            is_of_clusters: false,
            is_secondary: false,
        }
    }
}
