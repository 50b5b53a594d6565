//! Why a set of keys has no perfect hash function.

use std::fmt;

use crate::CapacityError;

/// Why a perfect hash function could not be built.
///
/// ```
/// use logstar::perfect::{BuildError, Mphf};
///
/// let error = Mphf::build(&["ant", "bee", "cat", "bee"]).unwrap_err();
/// assert!(matches!(error, BuildError::Duplicate { first: 1, second: 3, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// Two keys are equal. The keys themselves were compared, not their hashes.
    #[non_exhaustive]
    Duplicate {
        /// The position of the key's first occurrence, from 0.
        first: usize,
        /// The earliest position at which any key is repeated.
        second: usize,
    },
    /// Memory ran out.
    Capacity(CapacityError),
    /// The keys break the rule of [`Key::write_parts`](super::Key::write_parts). Those that keep it
    /// give this error with probability below 2<sup>-128</sup>.
    SeedsExhausted,
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Duplicate { first, second } => {
                write!(f, "the keys at {first} and {second} are equal")
            }
            Self::Capacity(error) => error.fmt(f),
            Self::SeedsExhausted => {
                f.write_str("the parts that two keys write do not tell them apart")
            }
        }
    }
}

impl std::error::Error for BuildError {}

impl From<CapacityError> for BuildError {
    fn from(error: CapacityError) -> Self {
        Self::Capacity(error)
    }
}
