//! What is wrong with some bytes, as an index.

use std::fmt;

/// Why bytes cannot be read as an [`Index`](super::Index).
///
/// ```
/// use logstar::perfect::{Index, IndexError};
///
/// assert_eq!(Index::open(b"id,component").err(), Some(IndexError::NotAnIndex));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IndexError {
    /// They do not start as an index does.
    NotAnIndex,
    /// A later release wrote them.
    #[non_exhaustive]
    NewerVersion {
        /// Their format version.
        found: u64,
        /// The latest that this release reads.
        supported: u64,
    },
    /// They are cut off, or run on.
    #[non_exhaustive]
    WrongLength {
        /// How many bytes there are.
        found: u64,
        /// How many the header calls for.
        expected: u64,
    },
    /// A checksum fails, or what is stored makes no sense.
    #[non_exhaustive]
    Damaged {
        /// Where the block or the item at fault starts.
        offset: u64,
    },
}

impl fmt::Display for IndexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnIndex => f.write_str("this is not a logstar index"),
            Self::NewerVersion { found, supported } => write!(
                f,
                "the index has format version {found}, and this release reads up to version {supported}; upgrade logstar"
            ),
            Self::WrongLength { found, expected } => {
                write!(
                    f,
                    "the index is cut off or damaged: it has {found} bytes, and should have {expected}"
                )
            }
            Self::Damaged { offset } => {
                write!(f, "the index is damaged at or soon after byte {offset}")
            }
        }
    }
}

impl std::error::Error for IndexError {}
