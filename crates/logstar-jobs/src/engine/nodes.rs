//! [`NodeReading`]: how an input of nodes was read, for a job that reads it again.

use std::borrow::Cow;

use logstar_read::detect::Purpose;
use logstar_read::message::Result;
use logstar_read::options::Options;
use logstar_read::{CellUse, Row, Wanted};

use super::cell_rules::CellRules;
use super::linker::{Linker, escaped};

pub(crate) struct NodeReading {
    pub(crate) options: Options,
    pub(crate) purpose: Purpose,
    /// None for one that has no columns.
    pub(crate) tables: Vec<Option<NodeIds>>,
}

/// How a row of one table gives its ID.
pub(crate) struct NodeIds {
    column: usize,
    dataset: Option<usize>,
    prefix: String,
    cells: CellRules,
}

impl NodeIds {
    /// The linker must still name columns.
    pub(super) fn like(linker: &Linker) -> Option<Self> {
        let extras = linker.extras.as_ref().filter(|_| linker.form.is_none())?;
        let dataset = extras.datasets.filter(|_| extras.qualifies).map(|both| both[0]);
        let (prefix, cells) = (extras.prefixes[0].clone(), linker.cells[0].clone());
        Some(Self { column: linker.source, dataset, prefix, cells })
    }

    /// It takes the first slots.
    pub(crate) fn ask(&self, wanted: &mut Wanted) {
        wanted.id = self.column;
        wanted.add(self.column, CellUse::Id);
        wanted.columns.extend(self.dataset.map(|column| (column, CellUse::Text)));
    }

    pub(crate) fn of<'r>(&self, row: Row<'r>) -> Result<Cow<'r, [u8]>> {
        let id = self.cells.id(row.cell(0), row.is_quoted(0), |_, _| {})?;
        Ok(match self.dataset {
            Some(_) => [&escaped(row.cell(1)), &b":"[..], &id].concat().into(),
            None if self.prefix.is_empty() => id,
            None => [self.prefix.as_bytes(), &id].concat().into(),
        })
    }
}
