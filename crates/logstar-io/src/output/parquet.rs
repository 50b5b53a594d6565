//! Parquet. IDs are strings, since they are text, even where all are digits.

use std::io::{self, Write};

use parquet::arrow::arrow_writer::{ArrowWriter, ArrowWriterOptions};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

use super::arrow::{records, with_strings};
use super::column::Table;
use crate::message::{Error, Result};

const BATCH_ROWS: usize = 4096;

pub(super) fn write(
    out: &mut (dyn Write + Send),
    table: &Table<'_>,
    integer_ids: bool,
) -> Result<()> {
    let batch = |start| with_strings(&records(table, start..start + BATCH_ROWS, integer_ids)?);
    // Most IDs are written once, so a dictionary would only cost time.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false);
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
    let mut writer =
        ArrowWriter::try_new_with_options(out, batch(0)?.schema(), options).map_err(failure)?;
    for start in (0..table.rows).step_by(BATCH_ROWS) {
        writer.write(&batch(start)?).map_err(failure)?;
    }
    writer.close().map(drop).map_err(failure)
}

fn failure(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast::<io::Error>().map_or_else(Error::invalid, |cause| (*cause).into())
        }
        other => Error::invalid(other),
    }
}
