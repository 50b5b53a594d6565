//! Why a graph has no spanning forest to give.

use std::fmt;
use std::ops::Range;

use super::Weight;
use crate::{CapacityError, parallel};

/// An edge that cannot be used, or a graph that does not fit.
///
/// ```
/// use logstar::graph::{ForestError, Order, spanning_forest};
///
/// let error = spanning_forest(2, &[(0, 1, 1.0), (0, 1, f64::NAN)], Order::Lightest).unwrap_err();
/// assert!(matches!(error, ForestError::NanWeight { edge: 1, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ForestError {
    /// A weight is NaN, which has no place in the order.
    #[non_exhaustive]
    NanWeight {
        /// The index of the first edge at fault.
        edge: usize,
    },
    /// An end is not below the number of vertices.
    #[non_exhaustive]
    EndOutOfRange {
        /// The index of the first edge at fault.
        edge: usize,
        /// The end.
        vertex: u32,
        /// The number of vertices.
        vertex_count: usize,
    },
    /// A weight is infinite or nearly so, and sums are needed.
    #[non_exhaustive]
    HugeWeight {
        /// The index of the first edge at fault.
        edge: usize,
    },
    /// Two connected vertices have no edge, and nothing says what that counts as.
    MissingEdge,
    /// There are too many vertices, or memory ran out.
    Capacity(CapacityError),
}

impl fmt::Display for ForestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NanWeight { edge } => write!(f, "the weight of edge {edge} is NaN"),
            Self::EndOutOfRange { edge, vertex, vertex_count } => {
                write!(f, "edge {edge} ends at vertex {vertex}, but there are only {vertex_count}")
            }
            Self::HugeWeight { edge } => write!(f, "the weight of edge {edge} is too large to sum"),
            Self::MissingEdge => f.write_str("two connected vertices have no edge between them"),
            Self::Capacity(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ForestError {}

impl From<CapacityError> for ForestError {
    fn from(error: CapacityError) -> Self {
        Self::Capacity(error)
    }
}

pub(in crate::graph) fn check<W: Weight>(
    vertex_count: usize,
    edges: &[(u32, u32, W)],
) -> Result<(), ForestError> {
    let check_part =
        |mut part: Range<usize>| part.try_for_each(|i| check_edge(vertex_count, edges[i], i));
    parallel::map(parallel::parts(edges.len()), check_part).into_iter().collect()
}

#[inline(always)]
pub(super) fn check_edge<W: Weight>(
    vertex_count: usize,
    (a, b, weight): (u32, u32, W),
    edge: usize,
) -> Result<(), ForestError> {
    if a.max(b) as usize >= vertex_count {
        Err(ForestError::EndOutOfRange { edge, vertex: a.max(b), vertex_count })
    } else if weight.to_f64().is_nan() {
        Err(ForestError::NanWeight { edge })
    } else {
        Ok(())
    }
}
