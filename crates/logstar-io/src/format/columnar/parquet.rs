//! One Parquet file.

use std::fs::File;

use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::basic::LogicalType;

use super::batches::{BATCH_ROWS, Records, Store};
use super::schema;
use super::table::Columnar;
use crate::format::guard::guarded;
use crate::layout::{Column, SAMPLE_ROWS};
use crate::message::{Error, Observer, Result};

/// The first bytes of a Parquet file. A table's first ID could be `PAR1` too,
/// but no control character follows that.
pub(crate) fn is_parquet(start: &[u8]) -> bool {
    matches!(start, [b'P', b'A', b'R', b'1', 0..=8 | 14..=31, ..])
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format_args!("the Parquet data is cut off or damaged ({cause})"))
}

/// A file whose footer has been read.
struct ParquetFile<'a> {
    file: File,
    metadata: ArrowReaderMetadata,
    observer: &'a dyn Observer,
}

pub(crate) fn open(file: File, observer: &dyn Observer) -> Result<Columnar<'_>> {
    /// No choice looks further along.
    const SAMPLED_COLUMNS: usize = 100;
    // Without Arrow's own schema, categories, views and large strings all come as strings.
    let plainly = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = guarded(damaged, || ArrowReaderMetadata::load(&file, plainly))?;
    let pairs = metadata.metadata().file_metadata().key_value_metadata();
    let pandas = pairs.into_iter().flatten().find(|pair| pair.key == "pandas");
    let mut columns =
        schema::describe(metadata.schema().fields(), pandas.and_then(|pair| pair.value.as_deref()));
    let file = ParquetFile { file, metadata, observer };
    let uuids = file.uuids();
    for (index, column) in columns.iter_mut().enumerate() {
        if !column.is_opaque && (index < SAMPLED_COLUMNS || column.is_index) {
            // Damage is an error later, if the column is used.
            _ = file.sample(index, column, uuids.contains(&index));
        }
    }
    Ok(Columnar::new(Box::new(file), columns, false))
}

impl ParquetFile<'_> {
    fn reader(&self, columns: &[usize], batch_rows: usize) -> Result<ParquetRecordBatchReader> {
        let mask = ProjectionMask::roots(self.metadata.parquet_schema(), columns.iter().copied());
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.file.try_clone()?,
            self.metadata.clone(),
        );
        guarded(damaged, || builder.with_projection(mask).with_batch_size(batch_rows).build())
    }

    /// Gives a column its first cells, or only a few if they are whole documents.
    fn sample(&self, index: usize, column: &mut Column, is_uuid: bool) -> Result<()> {
        const ENOUGH_BYTES: usize = 4 << 20;
        let (mut reader, mut bytes) = (self.reader(&[index], SAMPLE_ROWS / 10)?, 0);
        while column.cells.len() < SAMPLE_ROWS
            && bytes < ENOUGH_BYTES
            && !column.is_opaque
            && let Some(batch) = guarded(damaged, || reader.next().transpose())?
        {
            bytes += batch.get_array_memory_size();
            batch.columns().iter().for_each(|array| schema::sample(column, array, is_uuid));
        }
        Ok(())
    }
}

impl Store for ParquetFile<'_> {
    fn uuids(&self) -> Vec<usize> {
        let fields = self.metadata.parquet_schema().root_schema().get_fields();
        let is_uuid = |&column: &usize| {
            fields[column].get_basic_info().logical_type_ref() == Some(&LogicalType::Uuid)
        };
        (0..fields.len()).filter(is_uuid).collect()
    }

    fn is_raw(&self) -> bool {
        false
    }

    fn records(&mut self, used: &[usize]) -> Result<Records<'_>> {
        let (size, observer) = (self.file.metadata()?.len(), self.observer);
        let declared = self.metadata.metadata().file_metadata().num_rows().unsigned_abs();
        let mut reader = self.reader(used, BATCH_ROWS)?;
        let mut rows = 0;
        Ok(Box::new(move || match guarded(damaged, || reader.next().transpose())? {
            Some(records) => {
                let len = records.num_rows() as u64;
                rows += len;
                observer.advanced(size.saturating_mul(len) / declared.max(1));
                Ok(Some(records))
            }
            None if rows == declared => Ok(None),
            None => Err(damaged(format_args!("it declares {declared} rows and has {rows}"))),
        }))
    }
}
