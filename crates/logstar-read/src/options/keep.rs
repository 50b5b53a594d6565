//! [`Keep`]: which row of each cluster stays.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::message::{Error, Result};

/// Which row of each cluster `label` keeps. Ties go to the earlier row.
///
/// A column is compared as numbers, as ISO 8601 dates and times, or else by bytes, whichever its
/// first rows are. A row with a value there comes before one without.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The first.
    First,
    /// The one with the least value in this column: a name, or a position from 1.
    Min(String),
    /// The one with the greatest.
    Max(String),
}

impl FromStr for Keep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':') {
            None if text == "first" => Ok(Self::First),
            Some(("min", column)) if !column.is_empty() => Ok(Self::Min(column.into())),
            Some(("max", column)) if !column.is_empty() => Ok(Self::Max(column.into())),
            _ => Err(Error::invalid("the row to keep is first, min:COL or max:COL")),
        }
    }
}

impl Keep {
    /// The column, and how a better cell of it compares.
    pub fn by(&self) -> Option<(&str, Ordering)> {
        match self {
            Self::First => None,
            Self::Min(column) => Some((column, Ordering::Less)),
            Self::Max(column) => Some((column, Ordering::Greater)),
        }
    }
}
