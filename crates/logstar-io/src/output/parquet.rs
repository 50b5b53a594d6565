//! Parquet. IDs are strings, since they are text, even where all are digits.

use std::io::{self, Write};

use arrow_schema::SchemaRef;
use parquet::arrow::arrow_writer::{ArrowWriter, ArrowWriterOptions};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

use super::arrow::{records, with_strings};
use super::column::EachPart;
use crate::message::{Error, Result};

const BATCH_ROWS: usize = 4096;

type Out<'a> = &'a mut (dyn Write + Send);

pub(super) fn write(
    out: Out<'_>,
    make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    integer_ids: bool,
) -> Result<()> {
    let (mut out, mut begun) = (Some(out), None);
    make(&mut |table| {
        for start in (0..table.rows.max(1)).step_by(BATCH_ROWS) {
            let batch = with_strings(&records(table, start..start + BATCH_ROWS, integer_ids)?)?;
            if let Some(out) = out.take() {
                begun = Some(begin(out, batch.schema())?);
            }
            begun.as_mut().expect("it has begun").write(&batch).map_err(failure)?;
        }
        Ok(())
    })?;
    begun.expect("a result has a part").close().map(drop).map_err(failure)
}

fn begin(out: Out<'_>, schema: SchemaRef) -> Result<ArrowWriter<Out<'_>>> {
    // Most IDs are written once, so a dictionary would only cost time.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false);
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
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
