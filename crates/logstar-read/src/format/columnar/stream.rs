//! A stream of Arrow batches, from memory or from a file.

use std::collections::VecDeque;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};

use super::store::{self, Store};
use super::{describe, extents};
use crate::detect::{Column, SAMPLE_ROWS};
use crate::format::source::Identified;
use crate::message::{Error, Result};
use crate::pieces::arrays;
use crate::pieces::typed::{BATCH_ROWS, NextPart, PART_BYTES, TypedPart, is_uuid};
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
        self.next_batch()
    }
}

pub(crate) fn in_memory<'a>(mut table: ArrowStream) -> Result<Identified<'a>> {
    let fetch = table.fetch.take();
    open(BatchStream { batches: Box::new(table), ahead: VecDeque::new(), fetch }, true)
}

pub(super) fn in_file<'a>(batches: Box<dyn Batched + 'a>) -> Result<Identified<'a>> {
    open(BatchStream { batches, ahead: VecDeque::new(), fetch: None }, false)
}

fn open(mut table: BatchStream<'_>, is_frame: bool) -> Result<Identified<'_>> {
    let columns = table.columns()?;
    Ok(store::open(table, columns, is_frame))
}

struct BatchStream<'a> {
    batches: Box<dyn Batched + 'a>,
    /// Those that have been looked at.
    ahead: VecDeque<RecordBatch>,
    fetch: Option<Fetch>,
}

impl BatchStream<'_> {
    fn columns(&mut self) -> Result<Vec<Column>> {
        let (fields, mut rows) = (self.batches.schema(), 0);
        let mut columns = describe::describe(
            fields.fields(),
            fields.metadata().get("pandas").map(String::as_str),
        );
        while rows < SAMPLE_ROWS
            && let Some(batch) = self.batches.next()?
        {
            let first = batch.slice(0, batch.num_rows().min(SAMPLE_ROWS - rows));
            for (index, (column, array)) in columns.iter_mut().zip(first.columns()).enumerate() {
                // Damage is an error later, if the column is used.
                if !column.is_opaque && extents::is_sound(array, None) {
                    let step = (PART_BYTES / arrays::row_bytes(array).max(1)).max(1);
                    for start in (0..array.len()).step_by(step) {
                        let some = array.slice(start, step.min(array.len() - start));
                        describe::sample(column, &some, is_uuid(fields.field(index)));
                    }
                }
            }
            rows += first.num_rows();
            self.ahead.extend((batch.num_rows() > 0).then_some(batch));
        }
        Ok(columns)
    }
}

impl<'a> Store<'a> for BatchStream<'a> {
    fn keep_types(&mut self) -> Result<SchemaRef> {
        Ok(self.batches.schema())
    }

    /// A producer may give a whole table as one batch, so batches are cut to size.
    fn parts(mut self, used: &[usize], short: bool) -> Result<NextPart<'a>> {
        let (mut used, mut rest) = (used.to_vec(), RecordBatch::new_empty(Schema::empty().into()));
        let (mut total, mut seen) = (None, 0);
        if let Some(mut fetch) = self.fetch.take() {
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
            let row_bytes = rest.columns().iter().map(|it| arrays::row_bytes(&it.slice(0, most)));
            let row_bytes: usize = row_bytes.sum();
            let mut part = take(&mut rest, (PART_BYTES / row_bytes.max(1)).clamp(1, most));
            let rows = part.num_rows() as u64;
            let records = move || Ok((part.num_rows() > 0).then(|| take(&mut part, BATCH_ROWS)));
            seen += rows;
            Ok(Some(TypedPart {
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
