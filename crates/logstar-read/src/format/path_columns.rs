//! [`PathColumns`]: the columns that a file's path holds, as in `year=2026/part-0.csv`.

use std::path::Path;

use crate::detect::{self, Column, Purpose, Schema};
use crate::options::Options;
use crate::source::folder::named_above;

#[derive(Default)]
pub(super) struct PathColumns {
    /// Those of the folders inside the input.
    pub(super) partitions: Vec<Column>,
    /// Those of the folders above it, which may only describe it, as `seed=7/` would.
    above: Vec<Column>,
}

impl PathColumns {
    /// For an input that is `folder`, or lies in it.
    pub(super) fn above(folder: &Path) -> Self {
        let above = named_above(folder).into_iter();
        let above = above.map(|(name, value)| Column::of_path(name, value, false));
        Self { partitions: Vec::new(), above: above.collect() }
    }

    /// Gives a table those that it lacks, after its own.
    pub(super) fn add_to(&self, schema: &mut Schema, options: &Options, purpose: Purpose) {
        let stored = &schema.columns;
        if stored.is_empty() || schema.graph.is_some() {
            return;
        }
        let is_lacking = |column: &&Column| stored.iter().all(|own| !own.is_named(column.title()));
        let names = if self.above.is_empty() { Vec::new() } else { detect::all_names(stored) };
        let is_wanted = |column: &&Column| {
            options.column_names().any(|asked| column.is_named(asked))
                || purpose == Purpose::Links
                    && (column.is_score_in_path() || detect::completes_ends(&names, column.title()))
        };
        let wanted = self.above.iter().filter(is_lacking).filter(is_wanted);
        let lacking =
            Vec::from_iter(self.partitions.iter().filter(is_lacking).chain(wanted).cloned());
        schema.columns.extend(lacking);
    }
}
