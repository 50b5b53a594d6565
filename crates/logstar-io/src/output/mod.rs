//! [`Output`]: results to bytes.

mod arrow;
mod column;
mod destination;
mod formula;
mod parquet;
mod passed;
mod plain;
mod text;

use std::fmt;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use logstar::graph::{Clustering, Ids, Level};

pub(crate) use self::column::{EachPart, Table, Values};
use self::destination::Destination;
use self::formula::Formulas;
pub(crate) use self::passed::Passed;
use crate::message::{Error, Nobody, Observer, Result, path_name};
use crate::source::{ArrowStream, Compression};
use crate::threads::{self, Pool};

/// Where a result goes, and in what form.
///
/// ```
/// use logstar_io::Output;
///
/// let folder = tempfile::tempdir()?;
/// let mut components = logstar::graph::Components::new();
/// components.add_link("b", "a")?;
///
/// let path = folder.path().join("clusters.tsv");
/// Output::path(&path)?.write_sorted_clustering(&components.finish()?)?;
/// assert_eq!(std::fs::read(path)?, b"id\tcomponent\na\ta\nb\ta\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Output<'a> {
    name: String,
    destination: Destination<'a>,
    form: Form<'a>,
    compression: Option<Compression>,
    escape_formulas: bool,
    integer_ids: bool,
    threads: Option<NonZero<usize>>,
    observer: &'a dyn Observer,
}

enum Form<'a> {
    Delimited(u8),
    /// An ending that suits a summary or a plot, but not rows.
    Text(String),
    Parquet,
    Arrow(&'a mut ArrowStream),
}

const FOREIGN_ENDINGS: [&str; 20] = [
    "xlsx", "xls", "ods", "zip", "bz2", "xz", "lz4", "feather", "arrow", "avro", "orc", "npy",
    "npz", "mtx", "pkl", "sqlite", "html", "xml", "graphml", "gexf",
];

fn no_rows_as(ending: &str) -> Error {
    Error::invalid(format_args!(
        "logstar does not write rows as .{ending}; use .csv, .tsv or .parquet"
    ))
}

impl<'a> Output<'a> {
    /// CSV to the process's standard output.
    pub fn stdout() -> Self {
        Self::writer("standard output", io::stdout())
    }

    /// CSV to any writer, with the name that messages will call it. It needs no
    /// buffer.
    pub fn writer(name: impl Into<String>, writer: impl Write + Send + 'a) -> Self {
        Self::new(name.into(), Destination::Stream(Box::new(writer)))
    }

    /// Replaces `table` with the rows. IDs are large strings, or large binaries if any is not
    /// UTF-8. Counts are `i64`, and weights `f64`.
    pub fn arrow(name: impl Into<String>, table: &'a mut ArrowStream) -> Self {
        Self { form: Form::Arrow(table), ..Self::writer(name, io::sink()) }
    }

    /// A file, which is replaced only once the result is complete. The ending
    /// picks the form: `.tsv` or `.tab`, `.parquet` or `.pq`, or else CSV; then `.gz` or `.zst`.
    ///
    /// # Errors
    ///
    /// If the file could not be written, so that this is known before the work, or if the
    /// ending is that of another format, such as `.xlsx`. `.json` and `.svg` are refused
    /// only when rows are written.
    pub fn path(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        let name = path_name(&path);
        let destination = Destination::path(path).map_err(|e| Error::from(e).in_file(&name))?;
        let lower = name.to_lowercase();
        let (rest, compression) = match lower.rsplit_once('.') {
            Some((rest, "gz" | "gzip")) => (rest, Some(Compression::Gzip)),
            Some((rest, "zst" | "zstd")) => (rest, Some(Compression::Zstd)),
            _ => (&lower[..], None),
        };
        let form = match rest.rsplit_once('.').map_or("", |(_, ending)| ending) {
            "tsv" | "tab" => Form::Delimited(b'\t'),
            "parquet" | "pq" => Form::Parquet,
            ending @ ("json" | "jsonl" | "ndjson" | "svg") => Form::Text(ending.into()),
            ending if FOREIGN_ENDINGS.contains(&ending) => {
                return Err(no_rows_as(ending).in_file(&name));
            }
            _ => Form::Delimited(b','),
        };
        Ok(Self { form, compression, ..Self::new(name, destination) })
    }

    fn new(name: String, destination: Destination<'a>) -> Self {
        Self {
            name,
            destination,
            form: Form::Delimited(b','),
            compression: None,
            escape_formulas: false,
            integer_ids: false,
            threads: None,
            observer: &Nobody,
        }
    }

    /// Puts `'` before an ID that a spreadsheet would run as a formula, in place
    /// of warning about it. Parquet and Arrow are not affected.
    pub fn escape_formulas(mut self, escape: bool) -> Self {
        self.escape_formulas = escape;
        self
    }

    /// Writes IDs to Parquet and Arrow as `i64`. Any ID that is not just as an `i64` prints is
    /// then an error. Text is not affected.
    pub fn integer_ids(mut self, integers: bool) -> Self {
        self.integer_ids = integers;
        self
    }

    /// Uses at most this many threads, in place of one for each core.
    pub fn threads(mut self, threads: NonZero<usize>) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Reports warnings to `observer`.
    pub fn observer(mut self, observer: &'a dyn Observer) -> Self {
        self.observer = observer;
        self
    }

    /// Writes `id,component`, a row for each ID in order of first appearance.
    pub fn write_clustering(self, clustering: &Clustering) -> Result<(), Error> {
        let (ids, names) = (clustering.ids(), clustering.representatives());
        let columns =
            [("id", Values::AllIds(ids)), ("component", Values::Ids(ids, &|row| names[row]))];
        self.write_table(ids.len(), &columns)
    }

    /// The same, by component and then ID, at the added cost of [`Clustering::sorted`].
    pub fn write_sorted_clustering(self, clustering: &Clustering) -> Result<(), Error> {
        let (ids, names, order) =
            (clustering.ids(), clustering.representatives(), clustering.sorted());
        let columns = [
            ("id", Values::Ids(ids, &|row| order[row])),
            ("component", Values::Ids(ids, &|row| names[order[row] as usize])),
        ];
        self.write_table(ids.len(), &columns)
    }

    /// Writes `id`, a row for each ID in the order of their numbers.
    pub fn write_ids(self, ids: &Ids) -> Result<(), Error> {
        self.write_table(ids.len(), &[("id", Values::AllIds(ids))])
    }

    /// Writes `threshold,components,largest,singletons`.
    pub fn write_levels(self, levels: &[Level<f64>]) -> Result<(), Error> {
        let columns = [
            ("threshold", Values::Floats(&|row| levels[row].threshold)),
            ("components", Values::Counts(&|row| levels[row].components)),
            ("largest", Values::Counts(&|row| levels[row].largest)),
            ("singletons", Values::Counts(&|row| levels[row].singletons)),
        ];
        self.write_table(levels.len(), &columns)
    }

    /// Fails if the ending asks for a form that `what` cannot have.
    pub(crate) fn require_plain(&self, what: &str) -> Result<()> {
        if !matches!(self.form, Form::Delimited(_) | Form::Text(_)) || self.compression.is_some() {
            let cause = format!("{what} is neither Parquet nor compressed; use another ending");
            return Err(Error::invalid(cause).in_file(&self.name));
        }
        Ok(())
    }

    /// Fails if the file that would be replaced is one of `paths`, or a part of such a folder. It is
    /// for the command, and no part of the stable interface.
    #[doc(hidden)]
    pub fn apart_from(self, what: &str, paths: &[&Path]) -> Result<Self, Error> {
        if paths.iter().any(|path| self.destination.replaces(path)) {
            let error = Error::invalid(format_args!("{what} would be replaced"));
            return Err(error.advise("write to another file").in_file(&self.name));
        }
        Ok(self)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn write_with(
        self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let written = self.destination.write(self.compression, |out| write(out));
        let lost = written.map_err(|error| error.in_file(&self.name))?.join(" or ");
        if !lost.is_empty() {
            self.observer
                .warn(&self.name, &format!("the file was replaced, and could not keep its {lost}"));
        }
        Ok(())
    }

    /// Writes `text` as it is, compressed if the ending says so. The output must
    /// not be Parquet or Arrow.
    pub fn write_text(self, text: &str) -> Result<(), Error> {
        if !matches!(self.form, Form::Delimited(_) | Form::Text(_)) {
            return Err(Error::invalid("only rows can be written in this form").in_file(&self.name));
        }
        self.write_with(|out| Ok(out.write_all(text.as_bytes())?))
    }

    pub(crate) fn write_table(self, rows: usize, columns: &[(&str, Values<'_>)]) -> Result<()> {
        self.write_parts(|write| write(&Table { rows, columns, has_header: true }))
    }

    /// Writes the rows as `make` gives them, in one part or more.
    pub(crate) fn write_parts(
        mut self,
        make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    ) -> Result<()> {
        let Self { observer, integer_ids, threads, .. } = self;
        let (name, formulas) = (self.name.clone(), Formulas::new(self.escape_formulas));
        let form = std::mem::replace(&mut self.form, Form::Parquet);
        let mut thing = "ID";
        let result = self.write_with(|out| match form {
            Form::Delimited(delimiter) => {
                let mut writer =
                    text::Writer::new(out, delimiter, &formulas, threads::workers(threads));
                make(&mut |table| {
                    thing = if table.passes_cells() { "cell" } else { thing };
                    writer.write(table)
                })
            }
            Form::Text(ending) => Err(no_rows_as(&ending)),
            Form::Parquet => parquet::write(out, make, integer_ids),
            Form::Arrow(stream) => {
                let (pool, mut batches) = (Pool::new(threads)?, Vec::new());
                make(&mut |table| {
                    pool.install(|| arrow::append(&mut batches, table, integer_ids))
                })?;
                *stream = pool.install(|| arrow::stream(batches));
                Ok(())
            }
        });
        if let Some(warning) = formulas.warning(thing) {
            observer.warn(&name, &warning.worded(observer.wording()));
        }
        result
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}
