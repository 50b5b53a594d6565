//! [`Plan`]: what a job wants of its inputs.

use logstar::graph::Order;
use logstar_read::detect::Weights;
use logstar_read::message::Flag;

/// Columns of the nodes, as a flag gave them.
#[derive(Clone)]
pub(crate) struct AskedColumns {
    pub(crate) flag: Flag,
    pub(crate) columns: String,
}

/// Which links are the strongest.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Unused,
    Given(Order),
    /// As the inputs show, or else these.
    Found(Order),
}

impl Direction {
    pub(crate) fn new(given: Option<Order>, otherwise: Order) -> Self {
        given.map_or(Self::Found(otherwise), Self::Given)
    }

    /// That of inputs with no weights.
    pub(crate) fn usual(self) -> Order {
        match self {
            Self::Unused => Order::Heaviest,
            Self::Given(order) | Self::Found(order) => order,
        }
    }
}

/// What a job's inputs are to it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Links,
    /// Tables of records, as nodes. Every option is about them.
    Records,
    /// Each link is an ID and the name of its cluster, which is numbered among the IDs.
    Clusters,
    /// Pairs beside the links that the options were meant for. Those that name a column apply only
    /// if it is there, and sides are told apart, but not put before IDs.
    Pairs,
    /// Likewise, and each must have a verdict.
    Verdicts,
}

impl Role {
    /// The weight of such a link, if it has one, is its verdict: 1 for the same, 0 for different, or NaN.
    pub(crate) fn is_of_pairs(self) -> bool {
        matches!(self, Self::Pairs | Self::Verdicts)
    }
}

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) role: Role,
    pub(crate) weights: Weights,
    pub(crate) direction: Direction,
    /// Every link joins its ends, so with no limit a row that is no match is an error.
    pub(crate) makes_clusters: bool,
    /// The values to take from each row of the nodes, each into a list of its own.
    pub(crate) keys: Vec<AskedColumns>,
}

impl Plan {
    /// For a job that has no use for weights.
    pub(crate) fn new(role: Role) -> Self {
        let (weights, direction) = (Weights::Unused, Direction::Unused);
        Self { role, weights, direction, makes_clusters: false, keys: Vec::new() }
    }

    /// For a job that takes the strongest links first, which unless something says so are the heaviest.
    pub(crate) fn of_strengths(weights: Weights, order: Option<Order>) -> Self {
        Self {
            weights,
            direction: Direction::new(order, Order::Heaviest),
            ..Self::new(Role::Links)
        }
    }

    /// Whether a table of IDs and their clusters may be read, as links without weights.
    pub(crate) fn takes_members(&self) -> bool {
        !self.role.is_of_pairs() && (self.weights != Weights::Needed || self.makes_clusters)
    }
}
