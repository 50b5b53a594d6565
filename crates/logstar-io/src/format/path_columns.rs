//! Gives a table the columns that its path holds, as in `year=2026/part-0.csv`, after its own.

use super::reader::{EachRow, Graph, Pump, Table, Visitor};
use super::selection::Selection;
use crate::layout::{Column, Purpose, Top};
use crate::message::{Report, Result};
use crate::options::ReadOptions;

/// The columns of the folders `above` an input. They may only describe it, as `seed=7/` would, so
/// those are kept that are asked for, or that could be mistaken for the weight.
pub(super) fn above(
    above: Vec<(String, String)>,
    options: &ReadOptions,
    purpose: Purpose,
) -> Vec<Column> {
    let columns = above.into_iter().map(|(name, value)| Column::of_path(name, value, false));
    let is_wanted = |column: &Column| {
        options.column_names().any(|asked| column.is_named(asked))
            || purpose == Purpose::Links && column.is_score_in_path()
    };
    columns.filter(is_wanted).collect()
}

/// Shows tables to a visitor, with those of `columns` that they lack.
pub(super) struct WithPath<'v> {
    pub(super) visitor: &'v mut dyn Visitor,
    pub(super) columns: Vec<Column>,
}

impl Visitor for WithPath<'_> {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let stored = &table.top().columns;
        let is_lacking = |column: &&Column| stored.iter().all(|own| !own.is_named(column.title()));
        let lacking: Vec<_> = self.columns.iter().filter(is_lacking).cloned().collect();
        if lacking.is_empty() || stored.is_empty() {
            return self.visitor.table(table, options, report);
        }
        let mut top = table.top().clone();
        top.columns.extend(lacking);
        self.visitor.table(&mut Widened { table, top }, options, report)
    }

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        self.visitor.graph(graph, options, report)
    }
}

struct Widened<'t> {
    table: &'t mut dyn Table,
    top: Top,
}

impl Table for Widened<'_> {
    fn top(&self) -> &Top {
        &self.top
    }

    /// The selection has the values that it needs of the path.
    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        self.table.links(selection, pump, report)
    }

    fn rows(&mut self, key: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()> {
        let columns = &self.top.columns;
        let each: &mut EachRow<'_> = &mut |place, stored| {
            each(place, &|column| match &columns[column].in_path {
                Some(found) => found.value.as_bytes().to_vec().into(),
                None => stored(column),
            })
        };
        self.table.rows(key, each, report)
    }
}
