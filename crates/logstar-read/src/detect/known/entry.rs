//! What an entry of the table of known layouts can say.
//!
//! Names are patterns, in any letter case, in which one `*` stands for anything.

use crate::options::Format;

/// How one tool lays out its links.
pub(crate) struct Known {
    pub name: &'static str,
    pub(super) signature: Signature,
    pub(super) ends: Ends,
    /// The pairs of columns that may hold the dataset of each end.
    pub(super) datasets: &'static [[&'static str; 2]],
    /// Any of these may be the weight.
    pub(super) weights: &'static [&'static str],
    /// Those of them that are lower for closer links.
    pub(super) distances: &'static [&'static str],
    /// It writes every pair, and a distance of 1 for those with nothing in common.
    pub lists_all_pairs: bool,
    /// The tool's own bookkeeping, which is neither an end nor a weight.
    pub(super) ignored: &'static [&'static str],
    /// What it writes for an end that is missing.
    pub none: Option<&'static str>,
    pub spaces: Spaces,
    /// Columns named like `source` and `target`, or `id1` and `id2`, are its ends, if it has them too.
    pub(super) yields_to_names: bool,
    pub checked_against: &'static str,
}

pub(super) enum Signature {
    /// It has a column from each of these lists.
    Names(&'static [&'static [&'static str]]),
    /// It has no header, and starts with these columns. They answer to the names given.
    Cells { format: Format, columns: &'static [(&'static str, Is)], is_ragged: bool },
    /// Two levels of a pandas index with no names, and nothing but comparisons beside them.
    UnnamedPair,
    /// The columns after the first two are named 0, 1, and so on.
    Numbered,
    /// Each row ends in a Python dictionary.
    Dictionaries,
}

/// What every cell of a column is.
#[derive(Clone, Copy)]
pub(super) enum Is {
    Id,
    /// Or `*`, as for all that follow.
    Whole,
    Number,
    Text,
    /// Like `12/1000`.
    Share,
    /// One of these characters.
    OneOf(&'static str),
}

pub(super) enum Ends {
    /// The first of these pairs that it has. A `*` is the same in both.
    Named(&'static [[&'static str; 2]]),
    /// Likewise, unless the pair is the datasets of the one after it, as Splink writes them.
    AfterDatasets(&'static [[&'static str; 2]]),
    /// The two whose names have these in them.
    Marked([&'static str; 2]),
    /// These columns, from 0.
    At([usize; 2]),
    /// The two that the signature found.
    UnnamedPair,
    /// Each row is a record and the cluster that it is in.
    Members { cluster: &'static str },
    /// One of these columns holds both, like `a (kind) b`.
    Around { both: &'static [&'static str], kinds: &'static [&'static str] },
}

/// How it shows that its two ends are numbered apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spaces {
    Unsaid,
    /// By different words in brackets after their names.
    Bracketed,
    /// Within one table, it puts the later record first and never pairs one with itself.
    Unordered,
}

impl Known {
    /// What an entry says unless it says otherwise.
    pub(super) const PLAIN: Self = Self {
        name: "",
        signature: Signature::Names(&[]),
        ends: Ends::At([0, 1]),
        datasets: &[],
        weights: &[],
        distances: &[],
        lists_all_pairs: false,
        ignored: &[],
        none: None,
        spaces: Spaces::Unsaid,
        yields_to_names: false,
        checked_against: "",
    };
}
