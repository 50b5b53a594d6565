//! The error of every operation that may run out of room.

use alloc::vec::Vec;
use core::fmt;

/// A structure could not grow. It is unchanged, or holds a prefix of the batch
/// that it was given, and remains usable.
///
/// ```
/// use logstar::{CapacityError, UnionFind};
///
/// let refused = UnionFind::new(0).try_grow(usize::MAX);
/// assert!(matches!(refused, Err(CapacityError::TooMany { .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CapacityError {
    /// The structure would hold more than it can number.
    #[non_exhaustive]
    TooMany {
        /// What was being counted, in the plural.
        what: &'static str,
        /// The most that fit.
        limit: u64,
    },
    /// The system refused the memory.
    OutOfMemory,
}

impl fmt::Display for CapacityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooMany { what, limit } => write!(f, "more than the limit of {limit} {what}"),
            Self::OutOfMemory => f.write_str("out of memory"),
        }
    }
}

impl core::error::Error for CapacityError {}

/// Unwraps for the operations that, like `Vec::push`, panic when out of room.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, CapacityError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

/// `Vec::push`, with an error in place of an abort.
#[inline(always)]
pub(crate) fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<(), CapacityError> {
    items.try_reserve(1).map_err(|_| CapacityError::OutOfMemory)?;
    items.push(item);
    Ok(())
}
