//! Parquet. IDs are strings, since they are text, even where all are digits.

use std::io;

use arrow_schema::SchemaRef;
use parquet::arrow::arrow_writer::{ArrowWriter, ArrowWriterOptions};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;

use super::arrow::ArrowRows;
use super::column::EachPart;
use super::destination::Out;
use logstar_read::message::{Error, Result};

const BATCH_ROWS: usize = 4096;

pub(super) fn write(
    out: &mut Out<'_>,
    make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    integer_ids: bool,
) -> Result<()> {
    let (mut out, mut begun) = (Some(out), None);
    make(&mut |table| {
        for start in (0..table.rows.max(1)).step_by(BATCH_ROWS) {
            let records = ArrowRows::new(table, start..start + BATCH_ROWS, integer_ids)?;
            let batch = records.with_strings()?;
            if let Some(out) = out.take() {
                begun = Some(begin(
                    out,
                    batch.schema(),
                    table.passes_cells(),
                    records.has_own_types(),
                )?);
            }
            begun.as_mut().expect("it has begun").write(&batch).map_err(failure)?;
        }
        Ok(())
    })?;
    begun.expect("a result has a part").close().map(drop).map_err(failure)
}

fn begin<'o, 'w>(
    out: &'o mut Out<'w>,
    schema: SchemaRef,
    passes_cells: bool,
    has_own_types: bool,
) -> Result<ArrowWriter<&'o mut Out<'w>>> {
    // Most IDs are written once, so a dictionary would only cost time.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(passes_cells)
        .set_max_row_group_bytes(passes_cells.then_some(64 << 20));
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
