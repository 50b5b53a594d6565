//! [`Columnar`]: any store of columns as a table.

use super::batches::{Batch, Batches, Store};
use super::cells::WeightCells;
use crate::format::batch::LinkBatch;
use crate::format::reader::{EachRow, Pump, Table, Traits};
use crate::format::selection::Selection;
use crate::format::tally::Tally;
use crate::layout::Column;
use crate::message::{Report, Result};

pub(crate) struct Columnar<'a> {
    pub(super) store: Box<dyn Store + 'a>,
    /// Those that are stored, then those that only a file's path holds.
    pub(super) columns: Vec<Column>,
}

impl Table for Columnar<'_> {
    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn traits(&self) -> Traits {
        Traits { has_header: true, delimiter: None, is_bipartite: false }
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let mut batches = Batches::new(&mut *self.store, selection.columns())?;
        let mut fill = |links: &mut LinkBatch| {
            links.records = batches.next()?.map(|batch| Box::new(batch) as _);
            Ok(links.records.is_some())
        };
        pump.run(0, &mut fill, &|links, _| {
            let batch =
                links.records.take().and_then(|batch| batch.downcast().ok()).expect("filled");
            convert(&batch, selection, links).map(|()| Tally::default())
        })?;
        report.rows = Some(batches.rows);
        Ok(())
    }

    fn rows(&mut self, key: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()> {
        let (width, mut text) = (self.columns.len(), Vec::new());
        let mut batches = Batches::new(&mut *self.store, 0..width)?;
        while let Some(batch) = batches.next()? {
            text.clear();
            let columns = (0..width).map(|column| {
                let cells = batch.cells(column);
                let spans = if column == key {
                    cells.append("", &mut text)
                } else {
                    cells.append_any(&mut text)
                };
                spans.map_err(|(row, cause)| batch.blame(column, row, cause))
            });
            let columns: Vec<_> = columns.collect::<Result<_>>()?;
            for (row, _) in columns[key].iter().enumerate() {
                each(batch.row_number(row), &|column| columns[column][row].of(&text).into())
                    .map_err(|cause| batch.blame(key, Some(row), cause))?;
            }
        }
        report.rows = Some(batches.rows);
        Ok(())
    }
}

fn convert(batch: &Batch, selection: &Selection, out: &mut LinkBatch) -> Result<()> {
    let Selection { source, target, weight: (weight, notation), limits, prefixes } = selection;
    out.text.clear();
    let mut ends = [Vec::new(), Vec::new()];
    for ((&column, prefix), spans) in
        [Some(*source), *target].iter().flatten().zip(prefixes).zip(&mut ends)
    {
        let appended = batch.cells(column).append(prefix, &mut out.text);
        *spans = appended.map_err(|(row, cause)| batch.blame(column, row, cause))?;
    }
    let weights = limits.as_ref().map(|_| batch.cells(*weight).array);
    let weights = weights.as_deref().map(|array| WeightCells::new(array, *notation));
    let weights = weights.transpose().map_err(|cause| batch.blame(*weight, None, cause))?;

    out.links.reset(out.text.len());
    for (row, &source) in ends[0].iter().enumerate() {
        let target = ends[1].get(row).copied().unwrap_or_default();
        let get = || weights.as_ref().expect("there are limits").get(row);
        out.links
            .push([source, target], limits, get)
            .map_err(|cause| batch.blame(*weight, Some(row), cause))?;
    }
    Ok(())
}
