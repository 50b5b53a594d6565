//! [`IndexTable`]: rows in, an index file out.

use std::fmt;
use std::num::NonZero;

use logstar::perfect::{BuildError, IndexBuilder, OnDuplicate};

use super::schema::{SEPARATOR, Schema};
use crate::columnar::Columnar;
use crate::detect::{self, Column, Purpose, Table};
use crate::error::{Error, Result, count, excerpt};
use crate::observer::Nobody;
use crate::pool::Pool;
use crate::report::Report;
use crate::shape::RowShape;
use crate::source::{Source, Text};
use crate::tally::Progress;
use crate::text::Marks;
use crate::{Input, Observer, Output, ReadOptions, text};

/// A table to be made into an index file. The table is held in memory meanwhile.
///
/// ```
/// use logstar_io::{IndexFile, IndexTable, Input, Output};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("legs.idx");
/// let table = Input::reader("legs", &b"id,legs\nant,6\ncat,4\n"[..]);
/// IndexTable::new(table).write(Output::path(&path)?)?;
///
/// let index = IndexFile::open(path)?;
/// let mut csv = Vec::new();
/// Output::writer("found", &mut csv).write_rows(&index.look_up(&["cat", "eel"])?)?;
/// assert_eq!(csv, b"id,legs\ncat,4\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct IndexTable<'a> {
    input: Input<'a>,
    options: ReadOptions,
    on_duplicate: OnDuplicate,
    threads: Option<NonZero<usize>>,
    observer: &'a dyn Observer,
}

impl<'a> IndexTable<'a> {
    /// The table in `input`, which is text or Parquet. One of one column is a set.
    pub fn new(input: Input<'a>) -> Self {
        let (options, on_duplicate) = Default::default();
        Self { input, options, on_duplicate, threads: None, observer: &Nobody }
    }

    /// Overrides detection. [`ReadOptions::key`] picks the key column.
    pub fn options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Keeps one row of a repeated key, in place of failing.
    pub fn on_duplicate(self, on_duplicate: OnDuplicate) -> Self {
        Self { on_duplicate, ..self }
    }

    /// Uses at most this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZero<usize>) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Reports progress, the layout and warnings to `observer`.
    pub fn observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// Writes the index, and returns its number of keys. The same table always gives
    /// the same bytes. Linear time.
    pub fn write(self, output: Output<'_>) -> Result<u64, Error> {
        output.require_plain("an index")?;
        let Self { input, options, on_duplicate, threads, observer } = self;
        let (name, mut rows) = (input.name().to_owned(), Entries::default());
        let unit = Report::of(&name, observer, |report| {
            match Source::open(input, |_| &options, text::CHUNK_SIZE, observer)? {
                Source::Columnar(table) => {
                    rows.read_columnar(table, &options, observer, report).map(|()| "row")
                }
                Source::Text(mut text) => {
                    let result = rows.read_text(&mut text, &options, report);
                    text.report_encoding(report);
                    result.map(|()| "line")
                }
            }
        })?;

        let prepared = Pool::new(threads)?.install(|| rows.builder.prepare(on_duplicate));
        let prepared = prepared.map_err(|error| rows.failure(error, unit).in_file(&name))?;
        output.write_with(|out| Ok(prepared.write_to(out)?))?;
        Ok(prepared.len() as u64)
    }
}

impl fmt::Debug for IndexTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexTable").field("input", &self.input).finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Entries {
    builder: IndexBuilder,
    /// The line or row of each entry.
    origins: Vec<u64>,
    key: usize,
    value: Vec<u8>,
}

impl Entries {
    /// Chooses the key, and stores what `get` will need to know of the columns.
    fn begin(
        &mut self,
        columns: &[Column],
        has_header: bool,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        if !columns.is_empty() {
            let (key, description) = detect::id_column(columns, options.key.as_deref())?;
            self.key = key;
            report.say(description);
        }
        let names = columns.iter().map(|column| column.name.clone().unwrap_or_default());
        let schema = Schema {
            header: has_header.then(|| names.collect()),
            width: columns.len().max(1),
            key: self.key,
        };
        self.builder.set_metadata(schema.encode());
        Ok(())
    }

    fn push<T: AsRef<[u8]>>(
        &mut self,
        origin: u64,
        width: usize,
        field: impl Fn(usize) -> T,
    ) -> Result<()> {
        self.value.clear();
        for column in (0..width).filter(|&column| column != self.key) {
            self.value.extend_from_slice(field(column).as_ref());
            self.value.push(SEPARATOR);
        }
        self.value.pop();
        if !field(self.key).as_ref().is_empty() {
            self.builder.push(field(self.key), &self.value)?;
            self.origins.try_reserve(1).map_err(|_| logstar::CapacityError::OutOfMemory)?;
            self.origins.push(origin);
        } else if self.value.iter().any(|&byte| byte != SEPARATOR) {
            return Err(Error::invalid("the key is empty; see --key"));
        }
        Ok(())
    }

    fn read_text(
        &mut self,
        text: &mut Text<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let table = Table::detect(text.head(), options, Purpose::Ids { beside: None })?;
        table.describe(report);
        self.begin(&table.columns, table.header_line.is_some(), options, report)?;
        let shape = RowShape::of(&table, self.key + 1, options).without_notes();
        let width = table.columns.len();
        if width < *table.width.end() {
            return Err(Error::too_large(format_args!(
                "there are more than the limit of {width} columns"
            )));
        }
        text.chunks.skip(table.start);

        let (mut chunk, mut marks) = (Vec::new(), Marks::default());
        let mut progress = Progress::below(table.lines_above);
        while text.chunks.next(&mut chunk).map_err(|error| error.below(progress.lines()))? {
            progress.resume(&mut chunk);
            let tally = shape.each_row(&chunk, &mut marks, |line, fields| {
                let field = |column: usize| {
                    fields.get(column).map(|field| field.value(&chunk)).unwrap_or_default()
                };
                self.push(progress.lines() + line, width, field)
            });
            progress.advance(&chunk, tally)?;
        }
        progress.finish()?;
        report.say(count(self.origins.len(), "row"));
        Ok(())
    }

    fn read_columnar(
        &mut self,
        table: Columnar,
        options: &ReadOptions,
        observer: &dyn Observer,
        report: &mut Report,
    ) -> Result<()> {
        let mut rows_before = 0;
        table.each_part(observer, report, |part, report| {
            self.begin(&part.columns, true, options, report)?;
            report.say(detect::list_columns(&part.columns));
            let (width, mut text) = (part.columns.len(), Vec::new());
            let mut batches = part.batches(0..width, observer)?;
            while let Some(batch) = batches.next()? {
                text.clear();
                let columns = (0..width).map(|column| {
                    let cells = batch.cells(column);
                    let spans = if column == self.key {
                        cells.append("", &mut text)
                    } else {
                        cells.append_any(&mut text)
                    };
                    spans.map_err(|(row, cause)| batch.blame(column, row, cause))
                });
                let columns: Vec<_> = columns.collect::<Result<_>>()?;
                for (row, _) in columns[self.key].iter().enumerate() {
                    let pushed = self.push(rows_before + batch.row_number(row), width, |column| {
                        columns[column][row].of(&text)
                    });
                    pushed.map_err(|cause| batch.blame(self.key, Some(row), cause))?;
                }
            }
            rows_before += batches.rows;
            Ok(batches.rows)
        })
    }

    fn failure(&self, error: BuildError, unit: &str) -> Error {
        match error {
            BuildError::Duplicate { first, second, .. } => Error::invalid(format_args!(
                "the key {} is on {unit} {} and again on {unit} {}; choose with --on-duplicate first or last",
                excerpt(self.builder.key(first).unwrap_or_default()),
                self.origins[first],
                self.origins[second]
            )),
            other => Error::too_large(other),
        }
    }
}
