//! [`Columnar`]: any store of columns as a table.

use std::borrow::Cow;

use arrow_array::{ArrayRef, new_empty_array};

use super::batches::{Batch, Batches, Reader, Store};
use super::cells::{IdCells, WeightCells};
use super::dictionary::Dictionaries;
use super::direct::Direct;
use super::items::{self, Items};
use crate::format::batch::{self, LinkList};
use crate::format::block::{Block, EachBlock, Wanted};
use crate::format::reader::{EachRow, Piece, Pump, Table};
use crate::format::row::Row;
use crate::format::selection::Selection;
use crate::format::span::Span;
use crate::layout::{self, Column, Top};
use crate::message::{Error, Report, Result};
use crate::output::Passed;
use crate::text::{Notation, Texts};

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

    /// The same, of a frame whose index has this name and is no column.
    pub(super) fn lacking(mut self, index: Option<String>) -> Self {
        self.top.unstored_index = index;
        self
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
        // Some column has to count the rows.
        let used = selection.columns().chain(selection.columns().next().is_none().then_some(0));
        let mut reader = Reader::new(&mut *self.store, used, !pump.wants_all())?;
        let dictionaries = &Dictionaries::default();
        pump.pieces(&mut || {
            Ok(reader.next()?.map(|batches| piece(batches, selection, dictionaries)))
        })?;
        report.rows = Some(reader.rows);
        Ok(())
    }

    fn rows(&mut self, key: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()> {
        let (width, mut text) = (self.top.columns.len(), Vec::new());
        let mut reader = Reader::new(&mut *self.store, 0..width, false)?;
        while let Some(mut batches) = reader.next()? {
            while let Some(batch) = batches.next()? {
                text.clear();
                let columns = (0..width).map(|column| {
                    // The other cells are kept between bytes that no text has.
                    let cells = batch.cells(column);
                    let cells = IdCells { is_raw: cells.is_raw && column == key, ..cells };
                    let spans = if column == key {
                        cells.append(&mut text)
                    } else {
                        items::single(cells, &mut text)
                    };
                    spans.map_err(|(row, cause)| batch.blame(column, row, cause))
                });
                let columns: Vec<_> = columns.collect::<Result<_>>()?;
                for (row, _) in columns.first().into_iter().flatten().enumerate() {
                    each(batch.row_number(row), &|column| columns[column][row].of(&text).into())
                        .map_err(|cause| batch.blame(key.min(width - 1), Some(row), cause))?;
                }
            }
        }
        report.rows = Some(reader.rows);
        Ok(())
    }

    fn blocks(
        &mut self,
        wanted: &Wanted,
        each: &mut EachBlock<'_>,
        report: &mut Report,
    ) -> Result<()> {
        let schema = self.store.keep_types()?;
        let passed = |array: &dyn Fn(usize) -> ArrayRef| {
            wanted
                .passed
                .iter()
                .map(|&column| Passed::Typed(array(column), schema.clone(), column))
                .collect()
        };
        let used = wanted.passed.iter().chain(&wanted.read).copied();
        let (mut reader, mut text) = (Reader::new(&mut *self.store, used, false)?, Vec::new());
        while let Some(mut batches) = reader.next()? {
            while let Some(batch) = batches.next()? {
                let read = |&column: &usize| {
                    text.clear();
                    let cells = batch.cells(column);
                    let spans = if column == wanted.id {
                        cells.append(&mut text)
                    } else {
                        items::single(cells, &mut text)
                    };
                    let spans = spans.map_err(|(row, cause)| batch.blame(column, row, cause))?;
                    Ok(spans.iter().map(|span| (span.of(&text), false)).collect())
                };
                each(Block {
                    passed: passed(&|column| batch.array(column).clone()),
                    read: wanted.read.iter().map(read).collect::<Result<_>>()?,
                    places: (0..batch.len()).map(|row| batch.row_number(row)).collect(),
                    has_lines: false,
                })?;
            }
        }
        report.rows = Some(reader.rows);
        if reader.rows > 0 {
            return Ok(());
        }
        let passed = passed(&|column| new_empty_array(schema.field(column).data_type()));
        each(Block { passed, read: vec![Texts::default(); wanted.read.len()], ..Block::default() })
    }
}

fn piece<'a>(
    mut batches: Batches<'a>,
    selection: &'a Selection,
    dictionaries: &'a Dictionaries,
) -> Piece<'a> {
    let (rows, done) = (batches.part.rows as usize, batches.part.done);
    // A long row is as much work as several.
    let work = rows.saturating_mul(batches.part.row_bytes.div_ceil(256).max(1));
    let read = move |out: &mut batch::Batch<'_>| {
        let (mut direct, mut text) = (Direct::new(selection, dictionaries, rows), Vec::new());
        while let Some(batch) = batches.next()? {
            if !direct.read(&batch, out)? {
                convert(&batch, selection, &mut text, out.links)?;
                out.look_up_text(&text)?;
            }
        }
        Ok(())
    };
    Piece { rows: work, done, read: Box::new(read) }
}

/// Replaces `text` with the cells that are read as such, and adds the rows to `links`.
fn convert(
    batch: &Batch,
    selection: &Selection,
    text: &mut Vec<u8>,
    links: &mut LinkList,
) -> Result<()> {
    text.clear();
    let mut columns: Vec<(usize, Vec<Span>)> = Vec::new();
    for column in selection.text_columns() {
        if columns.iter().all(|done| done.0 != column) {
            let cells = batch.cells(column);
            let spans = if selection.is_end(column) {
                cells.append(text)
            } else {
                items::single(cells, text)
            };
            columns.push((column, spans.map_err(|(row, cause)| batch.blame(column, row, cause))?));
        }
    }
    let items = |column| {
        let items = Items::new(batch.cells(column), text);
        Ok((column, items.map_err(|(row, cause)| batch.blame(column, row, cause))?))
    };
    let values = selection.value_columns().map(items).collect::<Result<_>>()?;
    let (weight, notation) = selection.weight;
    let weights = selection.weight_column().map(|weight| batch.cells(weight).array);
    let weights = weights.as_deref().map(|array| WeightCells::new(array, notation));
    let weights = weights.transpose().map_err(|cause| batch.blame(weight, None, cause))?;

    links.begin(text.len());
    let decoded = Decoded { batch, text, columns, values, weights };
    (0..batch.len()).try_for_each(|row| selection.push(Record(&decoded, row), links))
}

/// The selected columns of a batch.
struct Decoded<'a> {
    batch: &'a Batch,
    text: &'a [u8],
    columns: Vec<(usize, Vec<Span>)>,
    values: Vec<(usize, Items)>,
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
    fn items(self, column: usize, mut each: impl FnMut(Cow<'a, [u8]>)) -> Result<()> {
        let Self(decoded, row) = self;
        let (_, items) = decoded.values.iter().find(|found| found.0 == column).expect("selected");
        items.of(row).iter().for_each(|&span| each(span.of(decoded.text).into()));
        Ok(())
    }

    #[inline(always)]
    fn weight(self, _: usize, _: Notation) -> Result<f64> {
        self.0.weights.as_ref().expect("there are limits").get(self.1)
    }

    fn blame(self, column: usize, fault: Error) -> Error {
        self.0.batch.blame(column, Some(self.1), fault)
    }
}
