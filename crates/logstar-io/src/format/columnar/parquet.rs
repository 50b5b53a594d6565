//! One Parquet file.

use std::fs::File;

use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::LogicalType;

use super::batches::{BATCH_ROWS, Records, Store};
use super::guard::{damaged, guarded};
use super::schema::describe;
use super::table::Columnar;
use crate::layout::Column;
use crate::message::{Error, Observer, Result, excerpt};

/// The first bytes of a Parquet file. A table's first ID could be `PAR1` too,
/// but no control character follows that.
pub(crate) fn is_parquet(start: &[u8]) -> bool {
    matches!(start, [b'P', b'A', b'R', b'1', 0..=8 | 14..=31, ..])
}

/// A file whose footer has been read.
struct ParquetFile<'a> {
    file: File,
    metadata: ArrowReaderMetadata,
    /// The columns that only its path holds.
    in_path: Vec<String>,
    observer: &'a dyn Observer,
}

pub(crate) fn open<'a>(
    file: File,
    partition_keys: &[String],
    observer: &'a dyn Observer,
) -> Result<Columnar<'a>> {
    // Without Arrow's own schema, categories, views and large strings all come as strings.
    let plainly = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = guarded(|| ArrowReaderMetadata::load(&file, plainly))?;
    let pairs = metadata.metadata().file_metadata().key_value_metadata();
    let pandas = pairs.into_iter().flatten().find(|pair| pair.key == "pandas");
    let fields = metadata.schema().fields();
    let mut columns = describe(fields, pandas.and_then(|pair| pair.value.as_deref()));
    let in_path: Vec<_> =
        partition_keys.iter().filter(|key| fields.find(key).is_none()).cloned().collect();
    columns
        .extend(in_path.iter().map(|key| Column { name: Some(key.clone()), ..Column::default() }));
    Ok(Columnar { columns, store: Box::new(ParquetFile { file, metadata, in_path, observer }) })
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
        let Self { file, metadata, in_path, observer } = self;
        let (schema, size) = (metadata.parquet_schema(), file.metadata()?.len());
        let stored = schema.root_schema().get_fields().len();
        if let Some(&key) = used.iter().find(|&&column| column >= stored) {
            let key = excerpt(&in_path[key - stored]);
            return Err(Error::invalid(format_args!(
                "the folder is partitioned by {key}, which is needed; write it without that partitioning"
            )));
        }
        let declared = metadata.metadata().file_metadata().num_rows().unsigned_abs();
        let mask = ProjectionMask::roots(schema, used.iter().copied());
        let builder =
            ParquetRecordBatchReaderBuilder::new_with_metadata(file.try_clone()?, metadata.clone());
        let mut reader =
            guarded(|| builder.with_projection(mask).with_batch_size(BATCH_ROWS).build())?;
        let mut rows = 0;
        Ok(Box::new(move || match guarded(|| reader.next().transpose())? {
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
