//! Arrow arrays, for a stream or for Parquet.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, LargeBinaryArray, LargeStringArray, RecordBatch,
};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field, Schema};
use logstar::graph::Id;
use logstar_read::message::{Error, Flag, Result, excerpt, phrase};
use logstar_read::source::ArrowStream;
use rayon::prelude::*;

use super::column::{ResultTable, Values};
use super::passed::Passed;

const BATCH_ROWS: usize = 1 << 16;

/// Adds the rows of `table`.
pub(super) fn append(
    batches: &mut Vec<ArrowRows>,
    table: &ResultTable<'_>,
    integer_ids: bool,
) -> Result<()> {
    let batch =
        |number| ArrowRows::new(table, number * BATCH_ROWS..(number + 1) * BATCH_ROWS, integer_ids);
    let count = table.rows.div_ceil(BATCH_ROWS).max(1);
    // The first error is the same on any number of threads.
    let made: Vec<_> = (0..count).into_par_iter().map(batch).collect();
    made.into_iter().try_for_each(|batch| batch.map(|batch| batches.push(batch)))
}

/// IDs are strings, unless any is not UTF-8. Then all are bytes.
pub(super) fn stream(batches: Vec<ArrowRows>) -> ArrowStream {
    let strings = batches.par_iter().map(ArrowRows::with_strings).collect::<Result<Vec<_>>>();
    let batches = strings.unwrap_or_else(|_| batches.into_iter().map(|it| it.batch).collect());
    ArrowStream::new(batches[0].schema(), batches)
}

/// Some rows, with text as bytes.
pub(super) struct ArrowRows {
    batch: RecordBatch,
    /// For each column, whether it came with its type.
    are_typed: Vec<bool>,
}

impl ArrowRows {
    /// As many of these rows as there are.
    pub(super) fn new(
        table: &ResultTable<'_>,
        rows: Range<usize>,
        integer_ids: bool,
    ) -> Result<Self> {
        /// Other writers' notes may list the columns, and would hide those that are added.
        const NOTES: [&str; 2] = ["pandas", "geo"];
        let rows = rows.start..rows.end.min(table.rows);
        let (mut fields, mut arrays, mut are_typed, mut notes) =
            (Vec::new(), Vec::new(), Vec::new(), None);
        for &(name, values) in table.columns {
            let are_integers =
                integer_ids && values.are_ids() && !matches!(values, Values::Names(..));
            let array = array(values, rows.clone(), are_integers)?;
            are_typed.push(matches!(values, Values::Passed(Passed::Typed(..))));
            fields.push(if let Values::Passed(Passed::Typed(_, schema, place)) = values {
                notes = Some(schema.metadata());
                schema.field(*place).clone()
            } else {
                Field::new(name, array.data_type().clone(), values.may_lack_cells())
            });
            arrays.push(array);
        }
        let note = |key: &str| Some((key.to_owned(), notes?.get(key)?.clone()));
        let notes = HashMap::<_, _>::from_iter(NOTES.into_iter().filter_map(note));
        let batch = RecordBatch::try_new(Schema::new_with_metadata(fields, notes).into(), arrays);
        Ok(Self { batch: batch.map_err(Error::invalid)?, are_typed })
    }

    pub(super) fn has_own_types(&self) -> bool {
        self.are_typed.contains(&true)
    }

    pub(super) fn with_strings(&self) -> Result<RecordBatch> {
        let (schema, mut arrays, _) = self.batch.clone().into_parts();
        let mut fields = schema.fields().to_vec();
        for ((field, array), is_typed) in fields.iter_mut().zip(&mut arrays).zip(&self.are_typed) {
            if let Some(bytes) = array.as_binary_opt().filter(|_| !is_typed) {
                let strings = LargeStringArray::try_from_binary(bytes.clone());
                *array = Arc::new(strings.map_err(|_| Error::invalid("an ID is not UTF-8"))?);
                *field = field.as_ref().clone().with_data_type(DataType::LargeUtf8).into();
            }
        }
        let schema = Schema::new_with_metadata(fields, schema.metadata().clone());
        RecordBatch::try_new(schema.into(), arrays).map_err(Error::invalid)
    }
}

fn integer(id: Id<'_>) -> Result<i64> {
    id.as_i64().ok_or_else(|| {
        let mut text = Vec::new();
        id.append_to(&mut text);
        Error::invalid(format_args!("the ID {} is no plain 64-bit integer", excerpt(text)))
            .advise(phrase!["leave out ", Flag::INTEGER_IDS])
    })
}

fn array(values: Values<'_>, rows: Range<usize>, integer_ids: bool) -> Result<ArrayRef> {
    Ok(match values {
        Values::Floats(value) => Arc::new(Float64Array::from_iter_values(rows.map(value))),
        Values::Counts(value) => {
            Arc::new(Int64Array::from_iter_values(rows.map(|row| value(row) as i64)))
        }
        Values::SomeFloats(value) => Arc::new(Float64Array::from_iter(rows.map(value))),
        Values::Passed(column) => column.array(rows),
        _ if integer_ids => {
            let integer = |id| {
                (id != Id::new("") || !values.may_lack_cells()).then(|| integer(id)).transpose()
            };
            Arc::new(values.ids(rows).into_iter().map(integer).collect::<Result<Int64Array>>()?)
        }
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
    let nulls =
        values.may_lack_cells().then(|| offsets.windows(2).map(|ends| ends[0] < ends[1]).collect());
    LargeBinaryArray::new(OffsetBuffer::new(offsets.into()), text.into(), nulls)
}
