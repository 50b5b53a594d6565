//! Gives a table the columns that its path holds, as in `year=2026/part-0.csv`, after its own.

use std::path::Path;

use super::block::{EachBlock, Wanted};
use super::reader::{EachRow, Graph, Pump, Table, Visitor};
use super::selection::Selection;
use crate::layout::{self, Column, Purpose, Top};
use crate::message::{Report, Result};
use crate::options::ReadOptions;
use crate::output::Passed;
use crate::source::folder::named_above;
use crate::text::Texts;

/// Shows tables to a visitor, with the columns of their path that they lack.
pub(super) struct WithPath<'v> {
    visitor: &'v mut dyn Visitor,
    /// Those of the folders inside the input.
    pub(super) partitions: Vec<Column>,
    /// Those of the folders above it, which may only describe it, as `seed=7/` would.
    above: Vec<Column>,
    purpose: Purpose,
}

impl<'v> WithPath<'v> {
    /// For an input that is `folder`, or lies in it.
    pub(super) fn new(visitor: &'v mut dyn Visitor, folder: &Path, purpose: Purpose) -> Self {
        let above = named_above(folder)
            .into_iter()
            .map(|(name, value)| Column::of_path(name, value, false));
        Self { visitor, partitions: Vec::new(), above: above.collect(), purpose }
    }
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
        let names = if self.above.is_empty() { Vec::new() } else { layout::all_names(stored) };
        let is_of_links = self.purpose == Purpose::Links;
        let is_wanted = |column: &&Column| {
            options.column_names().any(|asked| column.is_named(asked))
                || is_of_links
                    && (column.is_score_in_path() || layout::completes_ends(&names, column.title()))
        };
        let wanted = self.above.iter().filter(is_lacking).filter(is_wanted);
        let lacking: Vec<_> =
            self.partitions.iter().filter(is_lacking).chain(wanted).cloned().collect();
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

    fn blocks(
        &mut self,
        wanted: &Wanted,
        each: &mut EachBlock<'_>,
        report: &mut Report,
    ) -> Result<()> {
        let value =
            |column: usize| Some(self.top.columns[column].in_path.as_ref()?.value.as_bytes());
        let stored =
            |columns: &[usize]| columns.iter().copied().filter(|&it| value(it).is_none()).collect();
        let inner =
            Wanted { passed: stored(&wanted.passed), read: stored(&wanted.read), ..wanted.clone() };
        let each: &mut EachBlock<'_> = &mut |mut block| {
            let len = block.len();
            let cells =
                |column| Some(Texts::from_iter(std::iter::repeat_n((value(column)?, false), len)));
            block.passed.extend(wanted.passed.iter().copied().filter_map(cells).map(Passed::Text));
            for (place, &column) in wanted.read.iter().enumerate() {
                cells(column).into_iter().for_each(|cells| block.read.insert(place, cells));
            }
            each(block)
        };
        self.table.blocks(&inner, each, report)
    }
}
