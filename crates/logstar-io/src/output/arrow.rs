//! Arrow arrays, for a stream or for Parquet.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, LargeBinaryArray, LargeStringArray, RecordBatch,
};
use arrow_buffer::OffsetBuffer;
use logstar::graph::Id;
use rayon::prelude::*;

use super::column::{Table, Values};
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::source::ArrowStream;

const BATCH_ROWS: usize = 1 << 16;

/// Adds the rows of `table`.
pub(super) fn append(
    batches: &mut Vec<RecordBatch>,
    table: &Table<'_>,
    integer_ids: bool,
) -> Result<()> {
    let batch =
        |number| records(table, number * BATCH_ROWS..(number + 1) * BATCH_ROWS, integer_ids);
    let count = table.rows.div_ceil(BATCH_ROWS).max(1);
    // The first error is the same on any number of threads.
    let made: Vec<_> = (0..count).into_par_iter().map(batch).collect();
    made.into_iter().try_for_each(|batch| batch.map(|batch| batches.push(batch)))
}

/// IDs are strings, unless any is not UTF-8. Then all are bytes.
pub(super) fn stream(bytes: Vec<RecordBatch>) -> ArrowStream {
    let batches = bytes.par_iter().map(with_strings).collect::<Result<_>>().unwrap_or(bytes);
    ArrowStream::new(batches[0].schema(), batches)
}

/// As many of these rows as there are, with IDs as bytes or as integers.
pub(super) fn records(
    table: &Table<'_>,
    rows: Range<usize>,
    integer_ids: bool,
) -> Result<RecordBatch> {
    let rows = rows.start..rows.end.min(table.rows);
    let columns = table.columns.iter().map(|(name, values)| {
        let integer_ids = integer_ids && matches!(values, Values::AllIds(_) | Values::Ids(..));
        Ok((name, array(*values, rows.clone(), integer_ids)?, false))
    });
    RecordBatch::try_from_iter_with_nullable(columns.collect::<Result<Vec<_>>>()?)
        .map_err(Error::invalid)
}

fn integer(id: Id<'_>) -> Result<i64> {
    id.as_i64().ok_or_else(|| {
        let mut text = Vec::new();
        id.append_to(&mut text);
        Error::invalid(format_args!("the ID {} is no plain 64-bit integer", excerpt(text)))
            .advise(phrase!["leave out ", Flag::INTEGER_IDS])
    })
}

pub(super) fn with_strings(records: &RecordBatch) -> Result<RecordBatch> {
    let fields = records.schema_ref().fields().iter();
    let columns = fields.zip(records.columns()).map(|(field, array)| {
        let Some(bytes) = array.as_binary_opt() else {
            return Ok((field.name(), array.clone(), false));
        };
        let strings = LargeStringArray::try_from_binary(bytes.clone());
        let strings = strings.map_err(|_| Error::invalid("an ID is not UTF-8"))?;
        Ok((field.name(), Arc::new(strings) as ArrayRef, false))
    });
    RecordBatch::try_from_iter_with_nullable(columns.collect::<Result<Vec<_>>>()?)
        .map_err(Error::invalid)
}

fn array(values: Values<'_>, rows: Range<usize>, integer_ids: bool) -> Result<ArrayRef> {
    Ok(match values {
        Values::Floats(value) => Arc::new(Float64Array::from_iter_values(rows.map(value))),
        Values::Counts(value) => {
            Arc::new(Int64Array::from_iter_values(rows.map(|row| value(row) as i64)))
        }
        _ if integer_ids => Arc::new(Int64Array::from(
            values.ids(rows).into_iter().map(integer).collect::<Result<Vec<_>>>()?,
        )),
        _ => Arc::new(bytes(values, rows)),
    })
}

/// A few at a time, so that each ID is still in cache when it is copied.
fn bytes(values: Values<'_>, rows: Range<usize>) -> LargeBinaryArray {
    const BLOCK_ROWS: usize = 512;
    let (mut text, mut offsets) = (Vec::new(), Vec::with_capacity(rows.len() + 1));
    offsets.push(0);
    for start in rows.clone().step_by(BLOCK_ROWS) {
        offsets.extend(values.ids(start..rows.end.min(start + BLOCK_ROWS)).into_iter().map(|id| {
            id.append_to(&mut text);
            text.len() as i64
        }));
        if start == rows.start {
            // If there is not the memory for this guess, there may still be enough.
            _ = text.try_reserve(text.len() * (rows.len() / BLOCK_ROWS));
        }
    }
    text.shrink_to_fit();
    LargeBinaryArray::new(OffsetBuffer::new(offsets.into()), text.into(), None)
}
