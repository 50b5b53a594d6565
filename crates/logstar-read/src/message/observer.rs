//! How a caller hears of progress. This crate prints nothing.

use super::flag::Wording;

/// Hears how reading and writing go. Every method does nothing by default, and
/// may be called from any thread.
#[allow(unused_variables)]
pub trait Observer: Sync {
    /// An input is about to be read. `size` is in bytes as stored, if known.
    fn opened(&self, name: &str, size: Option<u64>) {}

    /// This many more stored bytes of the input have been read.
    fn advanced(&self, bytes: u64) {}

    /// This share of a long `task` that reads no input is done.
    fn worked(&self, task: &'static str, share: f64) {}

    /// Reading an input has ended, perhaps with an error. The description is
    /// one line, for people, of how it was understood.
    fn understood(&self, name: &str, description: &str) {}

    /// An output is written, but someone should look at this. No reading ever warns.
    fn warn(&self, name: &str, warning: &str) {}

    /// An input has been read. These columns, from 0, held its IDs and their datasets.
    fn chose(&self, ids: &[usize], datasets: &[usize]) {}

    /// A run of rows has been read.
    fn left(&self, leftovers: Leftovers) {}

    /// How to spell the options that descriptions and warnings name.
    fn wording(&self) -> Wording {
        Wording::Flags
    }
}

/// What a run of rows leaves for the caller to judge with the other runs. It is for `logstar.spark`.
#[derive(Clone, Debug, Default)]
pub struct Leftovers {
    /// To be given to a later job, as its `facts`.
    pub facts: String,
    /// What stands before the IDs that are only the names of clusters, if there are such.
    pub name_mark: Option<&'static str>,
    /// An integer at both ends is a stop.
    pub suspects_two_kinds: bool,
    /// Some ID is not in Unicode's composed form.
    pub has_other_forms: bool,
}

/// The observer of a caller who gave none.
pub struct Nobody;

impl Observer for Nobody {}
