//! [`Output`]: results to bytes.

mod arrow;
mod column;
mod destination;
mod json;
mod parquet;
mod passed;
mod plain;
mod text;
mod workbook;

use std::fmt;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use logstar::graph::{Clustering, Ids, Level};

pub(crate) use self::column::{EachPart, Table, Values};
use self::destination::Destination;
pub use self::destination::Together;
pub(crate) use self::passed::Passed;
use crate::message::{Error, Nobody, Observer, Result, path_name};
use crate::source::{ArrowStream, Compression};
use crate::text::Escape;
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
    escape: Escape,
    together: Option<&'a Together>,
    integer_ids: bool,
    threads: Option<NonZero<usize>>,
    observer: &'a dyn Observer,
}

enum Form<'a> {
    Delimited(u8),
    /// An ending that suits a summary or a plot, but not rows.
    Text(String),
    JsonLines,
    Workbook,
    Parquet,
    Arrow(&'a mut ArrowStream),
}

const FOREIGN_ENDINGS: [&str; 19] = [
    "xls", "ods", "zip", "bz2", "xz", "lz4", "feather", "arrow", "avro", "orc", "npy", "npz",
    "mtx", "pkl", "sqlite", "html", "xml", "graphml", "gexf",
];

fn no_rows_as(ending: &str) -> Error {
    Error::invalid(format_args!(
        "logstar does not write rows as .{ending}; use .csv, .tsv, .jsonl, .xlsx or .parquet"
    ))
}

impl<'a> Output<'a> {
    /// CSV to the process's standard output.
    pub fn stdout() -> Self {
        Self::new("standard output".into(), Destination::stdout())
    }

    /// CSV to any writer, with the name that messages will call it. It needs no
    /// buffer.
    pub fn writer(name: impl Into<String>, writer: impl Write + Send + 'a) -> Self {
        Self::new(name.into(), Destination::Stream(Box::new(writer), None))
    }

    /// Replaces `table` with the rows. IDs are large strings, or large binaries if any is not
    /// UTF-8. Counts are `i64`, and weights `f64`.
    pub fn arrow(name: impl Into<String>, table: &'a mut ArrowStream) -> Self {
        Self { form: Form::Arrow(table), ..Self::writer(name, io::sink()) }
    }

    /// A file, which is replaced only once the result is complete. The ending
    /// picks the form: `.tsv` or `.tab`, `.jsonl` or `.ndjson`, `.xlsx`, `.parquet` or `.pq`, or else
    /// CSV. `.gz` or `.zst` may follow that of a text.
    ///
    /// # Errors
    ///
    /// If the file could not be written, so that this is known before the work, or if the
    /// ending is that of another format, such as `.xls`. `.json` and `.svg` are refused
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
            ending @ ("parquet" | "pq" | "xlsx") if compression.is_some() => {
                let fact =
                    format_args!("a .{ending} file is compressed inside, and opens only as such");
                return Err(Error::invalid(fact)
                    .advise(format!("end the name with .{ending}"))
                    .in_file(&name));
            }
            "parquet" | "pq" => Form::Parquet,
            "xlsx" => Form::Workbook,
            "jsonl" | "ndjson" => Form::JsonLines,
            ending @ ("json" | "svg") => Form::Text(ending.into()),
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
            escape: Escape::default(),
            together: None,
            integer_ids: false,
            threads: None,
            observer: &Nobody,
        }
    }

    /// Says which cells of CSV and TSV get `'` in front, so that a spreadsheet takes them for text.
    pub fn escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// Leaves it to `together` to put a file in place.
    pub fn among(self, together: &'a Together) -> Self {
        Self { together: Some(together), ..self }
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
            let cause =
                format!("{what} has its own form, and is not compressed; use another ending");
            return Err(Error::invalid(cause).in_file(&self.name));
        }
        Ok(())
    }

    /// Fails if the file that would be replaced or added to is one of `paths`, or a part of such a folder. It is
    /// for the command, and no part of the stable interface.
    #[doc(hidden)]
    pub fn apart_from(self, what: &str, paths: &[&Path]) -> Result<Self, Error> {
        if let Some(path) = paths.iter().find(|path| self.destination.replaces(path)) {
            let error =
                Error::invalid(format_args!("{what} would be replaced ({})", path_name(path)));
            return Err(error.advise("write to another file").in_file(&self.name));
        }
        Ok(self)
    }

    /// Whether [`apart_from`](Self::apart_from) would fail for `path`.
    #[doc(hidden)]
    pub fn replaces(&self, path: &Path) -> bool {
        self.destination.replaces(path)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_json_lines(&self) -> bool {
        matches!(self.form, Form::JsonLines)
    }

    pub(crate) fn write_with(
        self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let written = self.destination.write(self.compression, |out| write(out));
        let alone = Together::default();
        if let Some(file) = written.map_err(|error| error.in_file(&self.name))? {
            self.together.unwrap_or(&alone).add(self.name, file);
        }
        alone.finish(self.observer)
    }

    /// Writes `text` as it is, compressed if the ending says so. The output must
    /// not be Parquet, Arrow or a workbook.
    pub fn write_text(self, text: &str) -> Result<(), Error> {
        if !matches!(self.form, Form::Delimited(_) | Form::Text(_) | Form::JsonLines) {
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
        let Self { escape, integer_ids, threads, .. } = self;
        let form = std::mem::replace(&mut self.form, Form::Parquet);
        self.write_with(|out| match form {
            Form::Delimited(delimiter) => {
                let mut writer =
                    text::Writer::new(out, delimiter, escape, threads::workers(threads));
                make(&mut |table| writer.write(table))
            }
            Form::JsonLines => make(&mut |table| json::write(out, table)),
            Form::Workbook => workbook::write(out, make),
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
        })
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}
