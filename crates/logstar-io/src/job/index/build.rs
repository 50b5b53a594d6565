//! [`IndexTable`]: rows in, an index file out.

use std::fmt;
use std::num::NonZero;

use logstar::perfect::{BuildError, IndexBuilder, OnDuplicate};

use super::schema::{SEPARATOR, Schema};
use crate::format::{self, EachRow, Graph, Request, Table, Visitor};
use crate::layout::{self, IdChoice, Purpose, Top};
use crate::message::{Error, Flag, Nobody, Observer, Report, Result, excerpt, phrase};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::{CHUNK_SIZE, Input};
use crate::text;
use crate::threads::Pool;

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

    /// Reports progress, the layout and notes to `observer`.
    pub fn observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// Writes the index, and returns its number of keys. The same table gives the same bytes,
    /// unless its keys were made to defeat eight seeds in a row. Expected linear time.
    pub fn write(self, output: Output<'_>) -> Result<u64, Error> {
        output.require_plain("an index")?;
        let Self { input, options, on_duplicate, threads, observer } = self;
        let (name, mut rows) = (input.name().to_owned(), Entries::default());
        let purpose = Purpose::Ids { beside: None };
        let request = Request {
            pool: None,
            fields: None,
            options: &options,
            purpose,
            is_beside_others: false,
            chunk_size: CHUNK_SIZE,
            observer,
        };
        Report::of(&name, observer, |report| format::read(input, request, &mut rows, report))?;

        let prepared = Pool::new(threads)?.install(|| rows.builder.prepare(on_duplicate));
        let prepared = prepared.map_err(|error| rows.failure(error).in_file(&name))?;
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
    has_lines: bool,
    /// Those of the earlier parts of a folder.
    rows_before: u64,
    key: usize,
    /// The table is a result of ours, with `'` before formulas.
    is_escaped: bool,
    value: Vec<u8>,
}

impl Entries {
    /// Chooses the key, and stores what `get` will need to know of the columns.
    fn begin(&mut self, top: &Top, options: &ReadOptions, report: &mut Report) -> Result<()> {
        let Top { columns, has_header, .. } = top;
        if !columns.is_empty() {
            if self.origins.is_empty() || self.key >= columns.len() {
                self.key = IdChoice::new(Flag::KEY, options.key.as_deref()).column(top)?;
            }
            report.choices.push(format!("IDs in {}", top.label(self.key)));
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
        let plain: fn(&[u8]) -> &[u8] = if self.is_escaped { text::unescaped } else { |cell| cell };
        if (0..width).any(|column| field(column).as_ref() == text::UNCALCULATED.as_bytes()) {
            return Err(format::uncalculated());
        }
        self.value.clear();
        for column in (0..width).filter(|&column| column != self.key) {
            self.value.extend_from_slice(plain(field(column).as_ref()));
            self.value.push(SEPARATOR);
        }
        self.value.pop();
        if !field(self.key).as_ref().is_empty() {
            self.builder.push(plain(field(self.key).as_ref()), &self.value)?;
            self.origins.try_reserve(1).map_err(|_| logstar::CapacityError::OutOfMemory)?;
            self.origins.push(origin);
        } else if self.value.iter().any(|&byte| byte != SEPARATOR) {
            return Err(Error::invalid("the key is empty").advise(phrase!["see ", Flag::KEY]));
        }
        Ok(())
    }

    fn failure(&self, error: BuildError) -> Error {
        let BuildError::Duplicate { first, second, .. } = error else {
            return Error::too_large(error);
        };
        let key = excerpt(self.builder.key(first).unwrap_or_default());
        let unit = if self.has_lines { "line" } else { "row" };
        let [first, second] = [first, second].map(|entry| self.origins[entry]);
        Error::invalid(format_args!(
            "the key {key} is on {unit} {first} and again on {unit} {second}"
        ))
        .advise(phrase!["choose with ", Flag::ON_DUPLICATE.text("first"), " or last"])
    }
}

impl Visitor for Entries {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let top = table.top();
        if top.columns.is_empty() && self.rows_before > 0 {
            return Ok(());
        }
        self.begin(top, options, report)?;
        self.is_escaped = top.is_escaped;
        self.has_lines = top.has_lines && !report.is_part();
        if top.delimiter.is_none() || report.is_part() {
            report.choices.push(layout::list_columns(&top.columns));
        }
        let (before, width) = (self.rows_before, top.columns.len());
        let (key, counts_lines, mut rows) = (self.key, self.has_lines, 0);
        let each: &mut EachRow<'_> = &mut |line, cell| {
            rows += 1;
            self.push(if counts_lines { line } else { before + rows }, width, cell)
        };
        table.rows(key, each, report)?;
        self.rows_before += rows;
        Ok(())
    }

    fn graph(&mut self, _: &mut dyn Graph, _: &ReadOptions, _: &mut Report) -> Result<()> {
        Err(Error::invalid("an index is made of a table, and this is a graph"))
    }
}
