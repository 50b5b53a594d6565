//! A stream of Arrow batches, from memory or from a file.

use std::collections::VecDeque;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};

use super::batches::{BATCH_ROWS, PART_BYTES, Part, Parts, Store};
use super::table::Columnar;
use super::{cells, extents, schema};
use crate::layout::{Column, SAMPLE_ROWS};
use crate::message::{Error, Result};
use crate::source::{ArrowStream, Fetch};

pub(super) trait Batched: Send {
    fn schema(&self) -> SchemaRef;

    /// Its offsets have yet to be checked.
    fn next(&mut self) -> Result<Option<RecordBatch>>;
}

impl Batched for ArrowStream {
    fn schema(&self) -> SchemaRef {
        self.schema()
    }

    fn next(&mut self) -> Result<Option<RecordBatch>> {
        self.next()
    }
}

pub(crate) fn in_memory(mut table: ArrowStream) -> Result<Columnar<'static>> {
    let fetch = table.fetch.take();
    open(Stream { batches: Box::new(table), ahead: VecDeque::new(), fetch, is_frame: true })
}

pub(super) fn in_file<'a>(batches: Box<dyn Batched + 'a>) -> Result<Columnar<'a>> {
    open(Stream { batches, ahead: VecDeque::new(), fetch: None, is_frame: false })
}

fn open(mut table: Stream<'_>) -> Result<Columnar<'_>> {
    let (columns, is_frame) = (table.columns()?, table.is_frame);
    Ok(Columnar::new(Box::new(table), columns, is_frame))
}

struct Stream<'a> {
    batches: Box<dyn Batched + 'a>,
    /// Those that have been looked at.
    ahead: VecDeque<RecordBatch>,
    fetch: Option<Fetch>,
    /// In a frame, bytes are IDs as they stand.
    is_frame: bool,
}

impl Stream<'_> {
    fn columns(&mut self) -> Result<Vec<Column>> {
        let (fields, mut rows) = (self.batches.schema(), 0);
        let mut columns =
            schema::describe(fields.fields(), fields.metadata().get("pandas").map(String::as_str));
        while rows < SAMPLE_ROWS
            && let Some(batch) = self.batches.next()?
        {
            let first = batch.slice(0, batch.num_rows().min(SAMPLE_ROWS - rows));
            for (index, (column, array)) in columns.iter_mut().zip(first.columns()).enumerate() {
                // Damage is an error later, if the column is used.
                if !column.is_opaque && extents::is_sound(array, None) {
                    let step = (PART_BYTES / cells::row_bytes(array).max(1)).max(1);
                    for start in (0..array.len()).step_by(step) {
                        let some = array.slice(start, step.min(array.len() - start));
                        schema::sample(column, &some, schema::is_uuid(fields.field(index)));
                    }
                }
            }
            rows += first.num_rows();
            self.ahead.extend((batch.num_rows() > 0).then_some(batch));
        }
        Ok(columns)
    }
}

impl Store for Stream<'_> {
    fn is_raw(&self) -> bool {
        self.is_frame
    }

    fn keep_types(&mut self) -> Result<SchemaRef> {
        Ok(self.batches.schema())
    }

    /// A producer may give a whole table as one batch, so batches are cut to size.
    fn parts(&mut self, used: &[usize], short: bool) -> Result<Parts<'_>> {
        let (mut used, mut rest) = (used.to_vec(), RecordBatch::new_empty(Schema::empty().into()));
        let (mut total, mut seen) = (None, 0);
        if let Some(fetch) = self.fetch.take() {
            self.batches = Box::new(fetch(&used).ok_or_else(Error::cancelled)?);
            // It is all in memory, and its length tells how large the tables should be.
            self.ahead =
                std::iter::from_fn(|| self.batches.next().transpose()).collect::<Result<_>>()?;
            total = Some(self.ahead.iter().map(RecordBatch::num_rows).sum::<usize>());
            used = (0..used.len()).collect();
        }
        Ok(Box::new(move || {
            while rest.num_rows() == 0 {
                let batch = self
                    .ahead
                    .pop_front()
                    .map_or_else(|| self.batches.next(), |batch| Ok(Some(batch)))?;
                let Some(batch) = batch else { return Ok(None) };
                let batch = batch.project(&used).map_err(Error::invalid)?;
                extents::check(&batch, &rest)?;
                rest = batch;
            }
            let most = rest.num_rows().min(if short { BATCH_ROWS } else { 2 * BATCH_ROWS });
            let row_bytes = rest.columns().iter().map(|it| cells::row_bytes(&it.slice(0, most)));
            let row_bytes: usize = row_bytes.sum();
            let mut part = take(&mut rest, (PART_BYTES / row_bytes.max(1)).clamp(1, most));
            let rows = part.num_rows() as u64;
            let records = move || Ok((part.num_rows() > 0).then(|| take(&mut part, BATCH_ROWS)));
            seen += rows;
            Ok(Some(Part {
                rows,
                row_bytes,
                done: total.map(|total| seen as f64 / total as f64),
                records: Box::new(records),
            }))
        }))
    }
}

/// Takes up to `most` rows from the top.
fn take(rest: &mut RecordBatch, most: usize) -> RecordBatch {
    let len = rest.num_rows().min(most);
    let first = rest.slice(0, len);
    *rest = rest.slice(len, rest.num_rows() - len);
    first
}
