//! One Parquet file, whose row groups are decoded on all workers.

use std::collections::HashSet;
use std::fs::File;
use std::io::{Read, Seek};

use arrow_schema::{DataType, FieldRef, Schema, SchemaRef, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::{ConvertedType, Encoding, LogicalType, Type};
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};
use parquet::file::reader::Length;

use super::describe;
use super::shared_file::SharedFile;
use super::store::{self, Store};
use super::wide::WideIntegers;
use crate::detect::{Column, SAMPLE_ROWS};
use crate::format::guard::guarded;
use crate::format::joined;
use crate::format::source::Identified;
use crate::message::{Error, Observer, Result, excerpt};
use crate::pieces::typed::{BATCH_ROWS, NextPart, NextRecords, PART_BYTES, TypedPart};

/// The first bytes of a Parquet file. A table's first ID could be `PAR1` too,
/// but no control character follows that.
pub(crate) fn is_parquet(start: &[u8]) -> bool {
    matches!(start, [b'P', b'A', b'R', b'1', 0..=8 | 14..=31, ..])
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::undecodable("Parquet", cause)
}

/// A file whose footer has been read.
struct ParquetFile<'a> {
    file: SharedFile,
    metadata: ArrowReaderMetadata,
    observer: &'a dyn Observer,
    /// For each column, about how many bytes a cell takes once decoded.
    cell_bytes: Vec<usize>,
    /// With the writer's own types, if those are wanted.
    typed: Option<ArrowReaderMetadata>,
    wide: WideIntegers,
}

pub(crate) fn open(file: File, observer: &dyn Observer) -> Result<Identified<'_>> {
    /// No choice looks further along.
    const SAMPLED_COLUMNS: usize = 100;
    let (mut whole, file) = (file.try_clone()?, SharedFile::new(file)?);
    // Without Arrow's own schema, categories, views and large strings all come as strings.
    let plainly = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = guarded(damaged, || {
        let footer = ParquetMetaDataReader::new().parse_and_finish(&file)?;
        in_microseconds(ArrowReaderMetadata::try_new(with_total(footer).into(), plainly)?)
    })?;
    // Places count from the start of their own file, so any file before it leaves a gap of its size.
    let chunks = metadata.metadata().row_groups().iter().flat_map(|group| group.columns());
    let end = |chunk: &ColumnChunkMetaData| {
        let start =
            chunk.dictionary_page_offset().filter(|&it| it > 0).unwrap_or(chunk.data_page_offset());
        start.saturating_add(chunk.compressed_size()).unsigned_abs()
    };
    let gap = file.len().saturating_sub(chunks.map(end).max().unwrap_or(0));
    whole.rewind()?;
    joined::refuse_seam(whole.take(gap), (b"\0PAR1PAR1\x15", 10), |_| true)?;
    let pairs = metadata.metadata().file_metadata().key_value_metadata();
    let note = |key| pairs?.iter().find(|pair| pair.key == key)?.value.as_deref();
    let wide = note("ARROW:schema").and_then(WideIntegers::of_encoded).unwrap_or_default();
    let mut columns = describe::describe(wide.schema(metadata.schema()).fields(), note("pandas"));
    let unstored = describe::unstored_index(note("pandas"));
    let cell_bytes = vec![0; columns.len()];
    let mut file = ParquetFile { file, metadata, observer, cell_bytes, typed: None, wide };
    let uuids = file.uuids();
    for (index, column) in columns.iter_mut().enumerate() {
        if !column.is_opaque && (index < SAMPLED_COLUMNS || column.is_index) {
            // Damage is an error later, if the column is used.
            file.cell_bytes[index] =
                file.sample(index, column, uuids.contains(&index)).unwrap_or(0);
        }
    }
    let mut found = store::open(file, columns, false);
    found.schema.unstored_index = unstored;
    Ok(found)
}

/// Spark's INT96 times would be read as nanoseconds, which end in 2262, and which Spark cannot read.
fn in_microseconds(metadata: ArrowReaderMetadata) -> parquet::errors::Result<ArrowReaderMetadata> {
    /// Takes one of `leaves` for each column at or below a field.
    fn coarse(field: &FieldRef, leaves: &mut dyn Iterator<Item = Type>) -> FieldRef {
        let kind = match field.data_type().clone() {
            DataType::Struct(fields) => {
                DataType::Struct(fields.iter().map(|it| coarse(it, leaves)).collect())
            }
            DataType::List(item) => DataType::List(coarse(&item, leaves)),
            DataType::LargeList(item) => DataType::LargeList(coarse(&item, leaves)),
            DataType::FixedSizeList(item, len) => {
                DataType::FixedSizeList(coarse(&item, leaves), len)
            }
            DataType::Map(entry, is_sorted) => DataType::Map(coarse(&entry, leaves), is_sorted),
            leaf => match (leaves.next(), leaf) {
                (Some(Type::INT96), DataType::Timestamp(_, zone)) => {
                    DataType::Timestamp(TimeUnit::Microsecond, zone)
                }
                (_, leaf) => leaf,
            },
        };
        field.as_ref().clone().with_data_type(kind).into()
    }
    let mut leaves =
        metadata.parquet_schema().columns().iter().map(|column| column.physical_type());
    if leaves.clone().all(|leaf| leaf != Type::INT96) {
        return Ok(metadata);
    }
    let fields =
        Vec::from_iter(metadata.schema().fields().iter().map(|field| coarse(field, &mut leaves)));
    let schema = Schema::new_with_metadata(fields, metadata.schema().metadata().clone());
    ArrowReaderMetadata::try_new(
        metadata.metadata().clone(),
        ArrowReaderOptions::new().with_schema(schema.into()),
    )
}

/// Some writers leave the total of rows at 0, and the decoder would then give none.
fn with_total(footer: ParquetMetaData) -> ParquetMetaData {
    let (about, groups) = (footer.file_metadata(), footer.row_groups());
    if about.num_rows() != 0 {
        return footer;
    }
    let about = FileMetaData::new(
        about.version(),
        groups.iter().fold(0, |total, group| group.num_rows().saturating_add(total)),
        about.created_by().map(String::from),
        about.key_value_metadata().cloned(),
        about.schema_descr_ptr(),
        about.column_orders().cloned(),
    );
    ParquetMetaData::new(about, groups.to_vec())
}

impl ParquetFile<'_> {
    fn builder(
        &self,
        metadata: &ArrowReaderMetadata,
        columns: &[usize],
    ) -> ParquetRecordBatchReaderBuilder<SharedFile> {
        let mask = ProjectionMask::roots(metadata.parquet_schema(), columns.iter().copied());
        ParquetRecordBatchReaderBuilder::new_with_metadata(self.file.clone(), metadata.clone())
            .with_projection(mask)
    }

    /// With strings left where they lie in their pages, or in their dictionary.
    fn without_copies(&self) -> Option<ArrowReaderMetadata> {
        let (stored, schema) = (self.metadata.metadata(), self.metadata.schema());
        let columns = stored.row_groups().first().into_iter().flat_map(|group| group.columns());
        let coded: HashSet<_> = columns
            .filter(|column| has_only_codes(column))
            .map(|column| column.column_path().parts())
            .collect();
        let is_coded = |name: &String| coded.contains(std::slice::from_ref(name));
        let field = |field: &FieldRef| match field.data_type() {
            DataType::Utf8 if is_coded(field.name()) => field.as_ref().clone().with_data_type(
                DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into()),
            ),
            DataType::Utf8 => field.as_ref().clone().with_data_type(DataType::Utf8View),
            _ => field.as_ref().clone(),
        };
        let schema = Schema::new(schema.fields().iter().map(field).collect::<Vec<_>>());
        let options = ArrowReaderOptions::new().with_schema(schema.into());
        guarded(damaged, || ArrowReaderMetadata::try_new(stored.clone(), options)).ok()
    }

    /// `len` rows of a row group after its first `skip`.
    fn records(
        &self,
        builder: ParquetRecordBatchReaderBuilder<SharedFile>,
        skip: u64,
        len: u64,
        is_last: bool,
    ) -> NextRecords<'static> {
        let builder = if skip > 0 { builder.with_offset(skip as usize) } else { builder };
        let mut builder = Some(if is_last { builder } else { builder.with_limit(len as usize) });
        let (mut reader, mut rows, wide) = (None, 0, self.wide.clone());
        Box::new(move || {
            if let Some(builder) = builder.take() {
                reader = Some(guarded(damaged, || builder.build())?);
            }
            let records =
                guarded(damaged, || reader.as_mut().and_then(Iterator::next).transpose())?;
            rows += records.as_ref().map_or(0, |records| records.num_rows() as u64);
            if rows > len || records.is_none() && rows < len {
                return Err(damaged("a row group has not the rows that it declares"));
            }
            records.map(|records| wide.spell(records)).transpose()
        })
    }

    /// Only the rows that a group declares are read, so each of its columns must declare as many.
    fn check_row_counts(&self, used: &[usize]) -> Result<()> {
        let schema = self.metadata.parquet_schema();
        let is_read = |leaf: usize| {
            used.binary_search(&schema.get_column_root_idx(leaf)).is_ok()
                && schema.column(leaf).max_rep_level() == 0
        };
        for group in self.metadata.metadata().row_groups() {
            let mut columns = group.columns().iter().zip(0..schema.num_columns());
            if let Some((column, _)) = columns
                .find(|&(column, leaf)| is_read(leaf) && column.num_values() != group.num_rows())
            {
                let (declared, found) = (group.num_rows(), column.num_values());
                return Err(damaged(format_args!(
                    "a row group declares {declared} rows and has {found}"
                )));
            }
        }
        Ok(())
    }

    /// The decoder would drop their months.
    fn refuse_intervals(&self, used: &[usize]) -> Result<()> {
        let schema = self.metadata.parquet_schema();
        let mut read = (0..schema.num_columns())
            .filter(|&leaf| used.contains(&schema.get_column_root_idx(leaf)));
        match read.find(|&leaf| schema.column(leaf).converted_type() == ConvertedType::INTERVAL) {
            Some(leaf) => {
                let name = excerpt(schema.get_column_root(leaf).name());
                Err(Error::invalid(format_args!("column {name} is an INTERVAL, which is not read"))
                    .advise("cast it to text, or drop it"))
            }
            None => Ok(()),
        }
    }

    /// Gives a column its first cells, or only a few if they are whole documents. Returns the
    /// bytes of one.
    fn sample(&self, index: usize, column: &mut Column, is_uuid: bool) -> Result<usize> {
        const ENOUGH_BYTES: usize = 4 << 20;
        let builder = self.builder(&self.metadata, &[index]).with_batch_size(SAMPLE_ROWS / 10);
        let (mut reader, mut bytes) = (guarded(damaged, || builder.build())?, 0);
        while column.cells.len() < SAMPLE_ROWS
            && bytes < ENOUGH_BYTES
            && !column.is_opaque
            && let Some(batch) = guarded(damaged, || reader.next().transpose())?
        {
            let batch = self.wide.spell(batch)?;
            bytes += batch.get_array_memory_size();
            batch.columns().iter().for_each(|array| describe::sample(column, array, is_uuid));
        }
        Ok(bytes / column.cells.len().max(1))
    }
}

impl<'a> Store<'a> for ParquetFile<'a> {
    fn uuids(&self) -> Vec<usize> {
        let fields = self.metadata.parquet_schema().root_schema().get_fields();
        let is_uuid = |&column: &usize| {
            fields[column].get_basic_info().logical_type_ref() == Some(&LogicalType::Uuid)
        };
        (0..fields.len()).filter(is_uuid).collect()
    }

    fn keep_types(&mut self) -> Result<SchemaRef> {
        if !self.wide.0.is_empty() {
            // The writer's schema cannot be decoded.
            return Ok(self.wide.schema(self.typed.insert(self.metadata.clone()).schema()));
        }
        let stored = self.metadata.metadata().clone();
        let typed = guarded(damaged, || {
            in_microseconds(ArrowReaderMetadata::try_new(stored, ArrowReaderOptions::new())?)
        })?;
        Ok(self.typed.insert(typed).schema().clone())
    }

    fn parts(self, used: &[usize], short: bool) -> Result<NextPart<'a>> {
        /// A longer row group is shared out. Each cut costs the decoding of a page twice.
        const MAX_ROWS: usize = 3 << 16;
        self.check_row_counts(used)?;
        self.refuse_intervals(used)?;
        let row_bytes: usize = used.iter().map(|&column| self.cell_bytes[column]).sum();
        let most = (PART_BYTES / row_bytes.max(1)).clamp(1, MAX_ROWS) as u64;
        let batch = most.min(BATCH_ROWS as u64);
        let (file, used) = (self, used.to_vec());
        let (stored, metadata) = (
            file.metadata.metadata().clone(),
            file.typed.clone().or_else(|| file.without_copies()).unwrap_or(file.metadata.clone()),
        );
        let declared = stored.file_metadata().num_rows().unsigned_abs();
        let columns = used.clone();
        let mut parts = (0..stored.num_row_groups()).flat_map(move |group| {
            let stored = stored.row_group(group);
            let rows = stored.num_rows().unsigned_abs();
            // A page of long rows may hold many parts.
            let is_shared =
                rows > most && (most == batch || has_large_dictionary(stored, &columns));
            let size = match (short, is_shared) {
                (true, _) => batch,
                (_, true) => most.next_multiple_of(batch),
                _ => rows.div_ceil(rows.div_ceil(most).max(1)).max(1),
            };
            (0..rows)
                .step_by(size as usize)
                .map(move |skip| (group, skip, size.min(rows - skip), rows, is_shared))
        });
        let mut whole: NextRecords<'_> = Box::new(|| Ok(None));
        let mut seen = 0;
        Ok(Box::new(move || {
            let Some((group, skip, rows, of, is_shared)) = parts.next() else {
                let fault = || damaged(format_args!("it declares {declared} rows and has {seen}"));
                return if seen == declared { Ok(None) } else { Err(fault()) };
            };
            seen += rows;
            file.observer.advanced(file.file.len().saturating_mul(rows) / declared.max(1));
            let builder = file.builder(&metadata, &used).with_row_groups(vec![group]);
            let builder = builder.with_batch_size(batch as usize);
            let records = if is_shared {
                if skip == 0 {
                    whole = file.records(builder, 0, of, true);
                }
                // One more finds the end of the group, or its fault.
                let count = rows.div_ceil(batch) + u64::from(skip + rows == of);
                let mut batches =
                    Vec::from_iter((0..count).map_while(|_| whole().transpose())).into_iter();
                Box::new(move || batches.next().transpose())
            } else {
                file.records(builder, skip, rows, skip + rows == of)
            };
            Ok(Some(TypedPart {
                rows,
                row_bytes,
                done: Some(seen as f64 / declared.max(seen) as f64),
                records,
            }))
        }))
    }
}

/// Then one reader decodes the whole group, since each would have to decode the dictionary.
fn has_large_dictionary(group: &RowGroupMetaData, used: &[usize]) -> bool {
    /// About twice the limit of writers that have one.
    const LARGE: i64 = 2 << 20;
    group.columns().iter().zip(0..group.schema_descr().num_columns()).any(|(column, leaf)| {
        // polars gives no place for the dictionary, and some writers give 0.
        let stored = match column.dictionary_page_offset().filter(|&it| it > 0) {
            Some(start) => column.data_page_offset().saturating_sub(start),
            None if column.encodings().any(|it| it == Encoding::RLE_DICTIONARY) => {
                column.compressed_size()
            }
            None => 0,
        };
        let growth = column.uncompressed_size() / column.compressed_size().max(1);
        used.contains(&group.schema_descr().get_column_root_idx(leaf))
            && stored.saturating_mul(growth.max(1)) > LARGE
    })
}

/// Whether all its rows are codes into a dictionary. Not every writer says so.
fn has_only_codes(column: &ColumnChunkMetaData) -> bool {
    let is_only_codes = |mask: &parquet::basic::EncodingMask| {
        mask.is_only(Encoding::RLE_DICTIONARY) || mask.is_only(Encoding::PLAIN_DICTIONARY)
    };
    let has_dictionary = column.dictionary_page_offset().is_some();
    column.page_encoding_stats_mask().map_or(has_dictionary, is_only_codes)
}
