//! [`Columnar`]: any store of columns as a table.

use std::borrow::Cow;

use super::batches::{Batch, Batches, Store};
use super::cells::{IdCells, WeightCells};
use crate::format::batch::LinkBatch;
use crate::format::reader::{EachRow, Pump, Table};
use crate::format::selection::{Row, Selection};
use crate::format::span::Span;
use crate::format::tally::Tally;
use crate::layout::{self, Column, Top};
use crate::message::{Error, Report, Result};
use crate::text::Notation;

pub(crate) struct Columnar<'a> {
    store: Box<dyn Store + 'a>,
    top: Top,
}

impl<'a> Columnar<'a> {
    pub(super) fn new(
        store: Box<dyn Store + 'a>,
        mut columns: Vec<Column>,
        is_frame: bool,
    ) -> Self {
        layout::name_columns(&mut columns);
        Self { store, top: Top { columns, has_header: true, is_frame, ..Top::default() } }
    }
}

impl Table for Columnar<'_> {
    fn top(&self) -> &Top {
        &self.top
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
        let (width, mut text) = (self.top.columns.len(), Vec::new());
        let mut batches = Batches::new(&mut *self.store, 0..width)?;
        while let Some(batch) = batches.next()? {
            text.clear();
            let columns = (0..width).map(|column| {
                // The other cells are kept between bytes that no text has.
                let cells = batch.cells(column);
                let cells = IdCells { is_raw: cells.is_raw && column == key, ..cells };
                let spans = if column == key {
                    cells.append(&mut text)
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
    out.text.clear();
    let mut columns: Vec<(usize, Vec<Span>)> = Vec::new();
    for column in selection.text_columns() {
        if columns.iter().all(|done| done.0 != column) {
            let cells = batch.cells(column);
            let spans = if selection.is_end(column) {
                cells.append(&mut out.text)
            } else {
                cells.append_any(&mut out.text)
            };
            columns.push((column, spans.map_err(|(row, cause)| batch.blame(column, row, cause))?));
        }
    }
    let (weight, notation) = selection.weight;
    let weights = selection.limits.as_ref().map(|_| batch.cells(weight).array);
    let weights = weights.as_deref().map(|array| WeightCells::new(array, notation));
    let weights = weights.transpose().map_err(|cause| batch.blame(weight, None, cause))?;

    out.links.reset(out.text.len());
    let decoded = Decoded { batch, text: &out.text, columns, weights };
    (0..decoded.columns[0].1.len())
        .try_for_each(|row| selection.push(Record(&decoded, row), &mut out.links))
}

/// The selected columns of a batch.
struct Decoded<'a> {
    batch: &'a Batch,
    text: &'a [u8],
    columns: Vec<(usize, Vec<Span>)>,
    weights: Option<WeightCells<'a>>,
}

#[derive(Clone, Copy)]
struct Record<'a>(&'a Decoded<'a>, usize);

impl<'a> Row<'a> for Record<'a> {
    #[inline(always)]
    fn cell(self, column: usize) -> (Cow<'a, [u8]>, Option<Span>) {
        let Self(decoded, row) = self;
        let span = decoded.columns.iter().find(|found| found.0 == column).expect("selected").1[row];
        (span.of(decoded.text).into(), Some(span))
    }

    #[inline(always)]
    fn weight(self, _: usize, _: Notation) -> Result<f64> {
        self.0.weights.as_ref().expect("there are limits").get(self.1)
    }

    fn blame(self, column: usize, fault: Error) -> Error {
        self.0.batch.blame(column, Some(self.1), fault)
    }
}
