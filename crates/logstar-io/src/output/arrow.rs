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

use super::column::{Cells, Table, Values};
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::source::ArrowStream;

const BATCH_ROWS: usize = 1 << 16;

/// IDs are strings, unless any is not UTF-8. Then all are bytes.
pub(super) fn stream(table: &Table<'_>, integer_ids: bool) -> Result<ArrowStream> {
    let batch =
        |number| records(table, number * BATCH_ROWS..(number + 1) * BATCH_ROWS, integer_ids);
    let count = table.rows.div_ceil(BATCH_ROWS).max(1);
    // The first error is the same on any number of threads.
    let bytes: Vec<_> = (0..count).into_par_iter().map(batch).collect();
    let bytes: Vec<_> = bytes.into_iter().collect::<Result<_>>()?;
    let batches = bytes.par_iter().map(with_strings).collect::<Result<_>>().unwrap_or(bytes);
    Ok(ArrowStream::new(batches[0].schema(), batches))
}

/// As many of these rows as there are, with IDs as bytes or as integers.
pub(super) fn records(
    table: &Table<'_>,
    rows: Range<usize>,
    integer_ids: bool,
) -> Result<RecordBatch> {
    let rows = rows.start..rows.end.min(table.rows);
    let columns = table.columns.iter().map(|(name, values)| {
        let cells = match (values.cells(rows.clone()), values) {
            (Cells::Ids(ids), Values::AllIds(_) | Values::Ids(..)) if integer_ids => {
                Cells::Counts(ids.into_iter().map(integer).collect::<Result<_>>()?)
            }
            (cells, _) => cells,
        };
        Ok((name, array(cells), false))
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

fn array(cells: Cells<'_>) -> ArrayRef {
    match cells {
        Cells::Ids(ids) => {
            let mut text =
                Vec::with_capacity(ids.iter().map(|id| id.as_text().map_or(8, <[u8]>::len)).sum());
            let ends = ids.into_iter().map(|id| {
                id.append_to(&mut text);
                text.len() as i64
            });
            let offsets: Vec<_> = [0].into_iter().chain(ends).collect();
            Arc::new(LargeBinaryArray::new(OffsetBuffer::new(offsets.into()), text.into(), None))
        }
        Cells::Floats(values) => Arc::new(Float64Array::from(values)),
        Cells::Counts(values) => Arc::new(Int64Array::from(values)),
    }
}
