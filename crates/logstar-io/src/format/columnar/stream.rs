//! A stream of Arrow batches, from memory or from a file.

use std::collections::VecDeque;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};

use super::batches::{BATCH_ROWS, Records, Store};
use super::table::Columnar;
use super::{extents, schema};
use crate::layout::{Column, SAMPLE_ROWS};
use crate::message::{Error, Result};
use crate::source::ArrowStream;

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
    let sample = table.sample.take().map(|sample| sample as _);
    open(Box::new(table), sample, true)
}

/// The columns are judged by `sample`, or else by the first rows. In a frame, bytes are IDs as they stand.
pub(super) fn open<'a>(
    batches: Box<dyn Batched + 'a>,
    sample: Option<Box<dyn Batched>>,
    is_frame: bool,
) -> Result<Columnar<'a>> {
    let stream = |batches| Stream { batches, ahead: VecDeque::new(), is_frame };
    let mut table = stream(batches);
    let columns = match sample {
        Some(sample) => stream(sample).columns()?,
        None => table.columns()?,
    };
    if columns.len() != table.batches.schema().fields().len() {
        return Err(Error::invalid("the sample has other columns than the table"));
    }
    Ok(Columnar::new(Box::new(table), columns, is_frame))
}

struct Stream<'a> {
    batches: Box<dyn Batched + 'a>,
    /// Those that have been looked at.
    ahead: VecDeque<RecordBatch>,
    is_frame: bool,
}

impl Stream<'_> {
    fn columns(&mut self) -> Result<Vec<Column>> {
        let (fields, uuids, mut rows) = (self.batches.schema(), self.uuids(), 0);
        let mut columns =
            schema::describe(fields.fields(), fields.metadata().get("pandas").map(String::as_str));
        while rows < SAMPLE_ROWS
            && let Some(batch) = self.batches.next()?
        {
            let first = batch.slice(0, batch.num_rows().min(SAMPLE_ROWS - rows));
            for (index, (column, array)) in columns.iter_mut().zip(first.columns()).enumerate() {
                // Damage is an error later, if the column is used.
                if !column.is_opaque && extents::is_sound(array, None) {
                    schema::sample(column, array, uuids.contains(&index));
                }
            }
            rows += first.num_rows();
            self.ahead.extend((batch.num_rows() > 0).then_some(batch));
        }
        Ok(columns)
    }
}

impl Store for Stream<'_> {
    fn uuids(&self) -> Vec<usize> {
        let schema = self.batches.schema();
        let is_uuid =
            |&column: &usize| schema.field(column).extension_type_name() == Some("arrow.uuid");
        (0..schema.fields().len()).filter(is_uuid).collect()
    }

    fn is_raw(&self) -> bool {
        self.is_frame
    }

    /// A producer may give a whole table as one batch, so batches are cut to size.
    fn records(&mut self, used: &[usize]) -> Result<Records<'_>> {
        let (used, mut rest) = (used.to_vec(), RecordBatch::new_empty(Schema::empty().into()));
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
            let len = rest.num_rows().min(BATCH_ROWS);
            let first = rest.slice(0, len);
            rest = rest.slice(len, rest.num_rows() - len);
            Ok(Some(first))
        }))
    }
}
