//! Which member stands for a cluster, and how clusters are made.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::message::{Error, Result};

/// Which row of each cluster `label` writes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Keep {
    First,
    /// Ties go to the earlier row.
    Best(Preference),
    /// That of the ID which names the cluster.
    Representative,
    /// One made of each column's commonest value.
    Vote,
}

/// The least or the greatest value of a column. A row with a value comes before one without.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preference {
    /// A name, or a position from 1.
    pub column: String,
    /// How a better cell compares.
    pub better: Ordering,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Single,
    Representative,
    Average,
    Complete,
}

impl FromStr for Preference {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':').filter(|(_, column)| !column.is_empty()) {
            Some(("min", column)) => Ok(Self { column: column.into(), better: Ordering::Less }),
            Some(("max", column)) => Ok(Self { column: column.into(), better: Ordering::Greater }),
            _ => Err(Error::invalid("a preference is min:COL or max:COL")),
        }
    }
}

impl FromStr for Keep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "first" => Ok(Self::First),
            "representative" => Ok(Self::Representative),
            "vote" => Ok(Self::Vote),
            _ => text.parse().map(Self::Best).map_err(|_| {
                Error::invalid("the row to keep is first, min:COL, max:COL, representative or vote")
            }),
        }
    }
}

impl FromStr for Linkage {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "single" => Ok(Self::Single),
            "representative" => Ok(Self::Representative),
            "average" => Ok(Self::Average),
            "complete" => Ok(Self::Complete),
            _ => {
                Err(Error::invalid("the linkages are single, representative, average and complete"))
            }
        }
    }
}

impl Keep {
    pub fn preference(&self) -> Option<&Preference> {
        if let Self::Best(preference) = self { Some(preference) } else { None }
    }
}
