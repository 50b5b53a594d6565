//! Parquet. IDs are strings, since they are text, even where all are digits.

use std::io;
use std::ops::Range;

use arrow_array::RecordBatch;
use logstar_read::Pool;
use logstar_read::message::{Error, Result};
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowRowGroupWriterFactory, ArrowWriter, ArrowWriterOptions, compute_leaves,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::arrow::ArrowRows;
use super::column::{EachPart, ResultTable};
use super::destination::Out;
use super::in_order::in_order;

const BATCH_ROWS: usize = 2048;
const GROUP_ROWS: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) struct IdForm {
    pub(super) integer_ids: bool,
    /// The rows are in the order of their IDs.
    pub(super) is_sorted: bool,
}

/// A result that is whole has a row group made by each worker. Rows that are passed on come a few at
/// a time, and fill one row group after another.
pub(super) fn write(
    out: &mut Out<'_>,
    make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    ids: IdForm,
    pool: &Pool,
) -> Result<()> {
    let (mut out, mut begun) = (Some(out), None);
    make(&mut |table| {
        if let Some(out) = out.take() {
            let writer = begin(out, table, ids)?;
            if table.is_whole {
                return write_groups(writer, table, ids, pool);
            }
            begun = Some(writer);
        }
        let writer = begun.as_mut().expect("a whole result has one part");
        batches(table, 0..table.rows, ids)
            .try_for_each(|batch| writer.write(&batch?).map_err(failure))
    })?;
    begun.map_or(Ok(()), |writer| writer.close().map(drop).map_err(failure))
}

fn batches(
    table: &ResultTable<'_>,
    rows: Range<usize>,
    ids: IdForm,
) -> impl Iterator<Item = Result<RecordBatch>> {
    let batch = move |start| {
        ArrowRows::new(table, start..start + BATCH_ROWS, ids.integer_ids)?.with_strings()
    };
    rows.step_by(BATCH_ROWS).map(batch)
}

fn write_groups(
    writer: ArrowWriter<&mut Out<'_>>,
    table: &ResultTable<'_>,
    ids: IdForm,
    pool: &Pool,
) -> Result<()> {
    let (mut file, factory) = writer.into_serialized_writer().map_err(failure)?;
    let make = |number, chunks: &mut Vec<_>| {
        encode(&factory, table, number, ids).map(|made| *chunks = made)
    };
    in_order(pool, (table.rows.div_ceil(GROUP_ROWS), 2), make, |chunks| {
        let mut group = file.next_row_group().map_err(failure)?;
        chunks.drain(..).try_for_each(|it| it.append_to_row_group(&mut group)).map_err(failure)?;
        group.close().map(drop).map_err(failure)
    })?;
    file.close().map(drop).map_err(failure)
}

/// The columns of one row group.
fn encode(
    factory: &ArrowRowGroupWriterFactory,
    table: &ResultTable<'_>,
    number: usize,
    ids: IdForm,
) -> Result<Vec<ArrowColumnChunk>> {
    let mut writers = factory.create_column_writers(number).map_err(failure)?;
    for batch in batches(table, number * GROUP_ROWS..table.rows.min((number + 1) * GROUP_ROWS), ids)
    {
        let (schema, arrays, _) = batch?.into_parts();
        for ((field, array), writer) in schema.fields().iter().zip(&arrays).zip(&mut writers) {
            let leaves = compute_leaves(field, array).map_err(failure)?;
            leaves.iter().try_for_each(|leaf| writer.write(leaf)).map_err(failure)?;
        }
    }
    writers.into_iter().map(|writer| writer.close().map_err(failure)).collect()
}

fn begin<'o, 'w>(
    out: &'o mut Out<'w>,
    table: &ResultTable<'_>,
    ids: IdForm,
) -> Result<ArrowWriter<&'o mut Out<'w>>> {
    let first = ArrowRows::new(table, 0..0, ids.integer_ids)?;
    let (schema, has_own_types) = (first.with_strings()?.schema(), first.has_own_types());
    // Most IDs are written once, so a dictionary would only cost time.
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_dictionary_enabled(table.passes_cells())
        .set_max_row_group_bytes(table.passes_cells().then_some(64 << 20));
    // Unless they are in order, their least and greatest would let a reader skip nothing.
    for (name, _) in
        table.columns.iter().filter(|it| it.1.are_ids() && table.is_whole && !ids.is_sorted)
    {
        properties =
            properties.set_column_statistics_enabled((*name).into(), EnabledStatistics::None);
    }
    // Readers look for these beside Arrow's own schema.
    let notes =
        schema.metadata().iter().map(|(key, note)| KeyValue::new(key.clone(), note.clone()));
    let mut notes = Vec::from_iter(notes);
    notes.sort_by(|a, b| a.key.cmp(&b.key));
    let properties = properties.set_key_value_metadata(has_own_types.then_some(notes));
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(!has_own_types);
    ArrowWriter::try_new_with_options(out, schema, options).map_err(failure)
}

fn failure(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(Error::invalid, |cause| (*cause).into())
        }
        other => Error::invalid(other),
    }
}
