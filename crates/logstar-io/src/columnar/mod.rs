//! Parquet and Arrow, from a table to batches of the columns that are wanted.

mod cells;
mod extents;
mod guard;
mod parquet;
mod parts;
mod stream;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Fields;

pub(crate) use self::cells::{IdCells, WeightCells};
use self::parquet::ParquetFile;
pub(crate) use self::parquet::is_parquet;
pub use self::stream::ArrowStream;
use crate::Observer;
use crate::detect::{Column, is_unnamed};
use crate::error::{Error, Result, count, excerpt};
use crate::report::Report;
use crate::text::Notation;

const BATCH_ROWS: usize = 4096;

pub(crate) enum Columnar {
    File(File),
    Folder(PathBuf),
    Stream(ArrowStream),
}

impl Columnar {
    /// Has `read` say which columns of each part it uses, and return its number of rows.
    /// It must say the same of them all.
    pub(crate) fn each_part(
        self,
        observer: &dyn Observer,
        report: &mut Report,
        mut read: impl FnMut(Part, &mut Report) -> Result<u64>,
    ) -> Result<()> {
        let rows = match self {
            Self::File(file) => {
                report.say("Parquet");
                read(ParquetFile::open(file, &[])?, report)?
            }
            Self::Folder(folder) => each_file(&folder, observer, report, read)?,
            Self::Stream(stream) => {
                report.say("Arrow");
                read(Part { columns: stream.columns(), store: Store::Stream(stream) }, report)?
            }
        };
        report.say(count(rows, "row"));
        Ok(())
    }
}

fn each_file(
    folder: &Path,
    observer: &dyn Observer,
    report: &mut Report,
    mut read: impl FnMut(Part, &mut Report) -> Result<u64>,
) -> Result<u64> {
    let paths = parts::find(folder)?;
    let size = paths.iter().map(|path| path.metadata().map_or(0, |found| found.len())).sum();
    observer.opened(&folder.display().to_string(), Some(size));
    report.say(format!("Parquet in {}", count(paths.len(), "part")));
    let (mut rows, mut first_columns) = (0, None);
    for path in &paths {
        let mut read_part = || {
            let keys = parts::partition_keys(path.strip_prefix(folder).unwrap_or(path));
            let mut columns = Report::default();
            rows += read(ParquetFile::open(File::open(path)?, &keys)?, &mut columns)?;
            if first_columns.is_none() {
                report.warnings.append(&mut columns.warnings);
            }
            let (own, first) =
                (columns.description(), first_columns.get_or_insert(columns.description()));
            if own != *first {
                return Err(Error::invalid(format_args!(
                    "this part has {own}, but the first has {first}"
                )));
            }
            Ok(())
        };
        read_part().map_err(|error: Error| error.in_file(&path.display().to_string()))?;
    }
    report.say(first_columns.unwrap_or_default());
    Ok(rows)
}

/// A file or a stream, with its schema read.
pub(crate) struct Part {
    store: Store,
    /// Those that are stored, then those that only a file's path holds.
    pub(crate) columns: Vec<Column>,
}

enum Store {
    File(Box<ParquetFile>),
    Stream(ArrowStream),
}

/// `pandas` is the metadata of that name, which says what was a frame's index.
fn describe(fields: &Fields, pandas: Option<&str>) -> Vec<Column> {
    let pandas: serde_json::Value = serde_json::from_str(pandas.unwrap_or("")).unwrap_or_default();
    let mut leading = fields.iter().any(|field| !is_unnamed(field.name()));
    let mut describe = |name: &String, numeric| {
        leading &= numeric && is_unnamed(name);
        let is_filler = leading || name.starts_with("__index_level_");
        let mut index = pandas["index_columns"].as_array().into_iter().flatten();
        let is_index = index.any(|known| known == name);
        Column { name: Some(name.clone()), numeric, is_filler, is_index, notation: Notation::POINT }
    };
    fields.iter().map(|field| describe(field.name(), field.data_type().is_numeric())).collect()
}

impl Part {
    /// Decodes only the `used` columns.
    pub(crate) fn batches(
        self,
        used: impl Iterator<Item = usize>,
        observer: &dyn Observer,
    ) -> Result<Batches<'_>> {
        let mut used: Vec<_> = used.collect();
        used.sort_unstable();
        used.dedup();
        let is_raw = matches!(self.store, Store::Stream(_));
        let (uuids, next) = match self.store {
            Store::File(file) => (file.uuids(), file.records(&used, &self.columns, observer)?),
            Store::Stream(stream) => (stream.uuids(), stream.records(used.clone())),
        };
        Ok(Batches { next, rows: 0, shared: Shared { used, uuids, is_raw }.into() })
    }
}

/// Gives up to [`BATCH_ROWS`] more rows of the used columns.
type Records<'a> = Box<dyn FnMut() -> Result<Option<RecordBatch>> + Send + 'a>;

pub(crate) struct Batches<'a> {
    next: Records<'a>,
    /// So far.
    pub(crate) rows: u64,
    shared: Arc<Shared>,
}

/// What holds for all batches of a part.
struct Shared {
    /// The part's columns that a batch has, ascending.
    used: Vec<usize>,
    uuids: Vec<usize>,
    /// Bytes are IDs as they stand. In a file they have to be text, as its results will be.
    is_raw: bool,
}

impl Batches<'_> {
    pub(crate) fn next(&mut self) -> Result<Option<Batch>> {
        let Some(records) = (self.next)()? else { return Ok(None) };
        let rows_before = self.rows;
        self.rows += records.num_rows() as u64;
        Ok(Some(Batch { records, rows_before, shared: self.shared.clone() }))
    }
}

/// Some rows. Columns are given by their place in the part.
pub(crate) struct Batch {
    records: RecordBatch,
    rows_before: u64,
    shared: Arc<Shared>,
}

impl Batch {
    fn place(&self, column: usize) -> usize {
        self.shared.used.partition_point(|&used| used < column)
    }

    pub(crate) fn cells(&self, column: usize) -> IdCells {
        IdCells {
            array: cells::decoded(self.records.column(self.place(column))),
            is_uuid: self.shared.uuids.contains(&column),
            is_raw: self.shared.is_raw,
        }
    }

    /// The number in the part, from 1, of a row of this batch.
    pub(crate) fn row_number(&self, row: usize) -> u64 {
        self.rows_before + row as u64 + 1
    }

    /// Says in `cause` where the fault is.
    pub(crate) fn blame(&self, column: usize, row: Option<usize>, cause: Error) -> Error {
        let name = excerpt(self.records.schema().field(self.place(column)).name());
        let row = row.map(|row| format!("row {}, ", self.row_number(row)));
        cause.prefixed(format_args!("{}column {name}", row.unwrap_or_default()))
    }
}
