//! [`Output`]: results to bytes.

mod arrow;
mod column;
mod compress;
mod destination;
mod in_order;
mod json;
mod parquet;
mod passed;
mod plain;
mod text;
mod texts;
mod workbook;

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use logstar::graph::{Clustering, Ids};
use logstar_read::Pool;
use logstar_read::message::{Error, Nobody, Result, path_name};
use logstar_read::options::Options;
use logstar_read::source::{ArrowStream, Compression};
use logstar_read::text::Escape;
use rayon::prelude::*;

pub(crate) use self::column::{EachPart, ResultTable, Values};
use self::destination::Destination;
pub use self::destination::{STDIN, Together};
pub(crate) use self::passed::Passed;
pub(crate) use self::texts::Texts;

/// Where a result goes, and in what form.
pub struct Output<'a> {
    name: String,
    destination: Destination<'a>,
    form: OutputForm<'a>,
    compression: Option<Compression>,
    escape: Escape,
    integer_ids: bool,
    sort: bool,
    threads: Option<NonZero<usize>>,
    /// If this is given, it puts a file in place. Otherwise that is done as soon as it is complete.
    pub together: Option<&'a Together>,
}

enum OutputForm<'a> {
    Delimited(u8),
    /// An ending that suits a summary, a plot or a page, but not rows.
    Text(String),
    JsonLines,
    Workbook(Option<workbook::ChoiceList>),
    Parquet,
    Arrow(&'a mut ArrowStream),
}

const FOREIGN_ENDINGS: [&str; 18] = [
    "xls", "ods", "zip", "bz2", "xz", "lz4", "feather", "arrow", "avro", "orc", "npy", "npz",
    "mtx", "pkl", "sqlite", "xml", "graphml", "gexf",
];

fn no_rows_as(ending: &str) -> Error {
    Error::invalid(format_args!(
        "logstar does not write rows as .{ending}; use .csv, .tsv, .jsonl, .xlsx or .parquet"
    ))
}

impl<'a> Output<'a> {
    /// CSV to the process's standard output.
    pub fn stdout(options: &Options) -> Self {
        Self::new("standard output".into(), Destination::stdout(), options)
    }

    /// CSV to any writer, with the name that messages will call it. It needs no
    /// buffer.
    pub fn writer(
        name: impl Into<String>,
        writer: impl Write + Send + 'a,
        options: &Options,
    ) -> Self {
        Self::new(name.into(), Destination::Stream(Box::new(writer), None), options)
    }

    /// Replaces `table` with the rows. IDs are large strings, or large binaries if any is not
    /// UTF-8. Counts are `i64`, and weights `f64`.
    pub fn arrow(name: impl Into<String>, table: &'a mut ArrowStream, options: &Options) -> Self {
        Self { form: OutputForm::Arrow(table), ..Self::writer(name, io::sink(), options) }
    }

    /// A file, which is replaced only once the result is complete. The ending
    /// picks the form: `.tsv` or `.tab`, `.jsonl` or `.ndjson`, `.xlsx`, `.parquet` or `.pq`, or else
    /// CSV. `.gz` or `.zst` may follow that of a text.
    ///
    /// # Errors
    ///
    /// If the file could not be written, so that this is known before the work, or if the
    /// ending is that of another format, such as `.xls`. `.json`, `.svg` and `.html` are refused
    /// only when rows are written.
    pub fn path(path: impl Into<PathBuf>, options: &Options) -> Result<Self, Error> {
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
            "tsv" | "tab" => OutputForm::Delimited(b'\t'),
            ending @ ("parquet" | "pq" | "xlsx") if compression.is_some() => {
                let fact =
                    format_args!("a .{ending} file is compressed inside, and opens only as such");
                return Err(Error::invalid(fact)
                    .advise(format!("end the name with .{ending}"))
                    .in_file(&name));
            }
            "parquet" | "pq" => OutputForm::Parquet,
            "xlsx" => OutputForm::Workbook(None),
            "jsonl" | "ndjson" => OutputForm::JsonLines,
            ending @ ("json" | "svg" | "html" | "htm") => OutputForm::Text(ending.into()),
            ending if FOREIGN_ENDINGS.contains(&ending) => {
                return Err(no_rows_as(ending).in_file(&name));
            }
            _ => OutputForm::Delimited(b','),
        };
        Ok(Self { form, compression, ..Self::new(name, destination, options) })
    }

    fn new(name: String, destination: Destination<'a>, options: &Options) -> Self {
        Self {
            name,
            destination,
            form: OutputForm::Delimited(b','),
            compression: None,
            escape: match options.escape_formulas {
                None => Escape::Formulas,
                Some(true) => Escape::Signs,
                Some(false) => Escape::Nothing,
            },
            integer_ids: options.integer_ids,
            sort: options.sort,
            threads: options.threads,
            together: None,
        }
    }

    /// Writes `id,component`, a row for each ID in order of first appearance, unless they are to be sorted.
    pub fn write_clustering(self, clustering: &Clustering) -> Result<(), Error> {
        let (ids, names) = (clustering.ids(), clustering.representatives());
        if !self.sort {
            let columns =
                [("id", Values::AllIds(ids)), ("component", Values::Ids(ids, &|row| names[row]))];
            return self.write_table(ids.len(), &columns);
        }
        let (order, names): (_, Vec<_>) = Pool::new(self.threads)?.install(|| {
            let order = clustering.sorted();
            let names = order.par_iter().map(|&number| names[number as usize]).collect();
            (order, names)
        });
        let columns = [
            ("id", Values::Ids(ids, &|row| order[row])),
            ("component", Values::Ids(ids, &|row| names[row])),
        ];
        self.write_table(ids.len(), &columns)
    }

    /// Writes `id`, a row for each ID in the order of their numbers.
    pub fn write_ids(self, ids: &Ids) -> Result<(), Error> {
        self.write_table(ids.len(), &[("id", Values::AllIds(ids))])
    }

    /// Fails if the ending asks for a form that `what` cannot have.
    pub(crate) fn require_plain(&self, what: &str) -> Result<()> {
        if !matches!(self.form, OutputForm::Delimited(_) | OutputForm::Text(_))
            || self.compression.is_some()
        {
            let cause =
                format!("{what} has its own form, and is not compressed; use another ending");
            return Err(Error::invalid(cause).in_file(&self.name));
        }
        Ok(())
    }

    /// Fails if the file that would be replaced or added to is one of `paths`, or a part of such a folder.
    pub fn apart_from(self, what: &str, paths: &[&Path]) -> Result<Self, Error> {
        if let Some(path) = paths.iter().find(|path| self.destination.replaces(path)) {
            let error =
                Error::invalid(format_args!("{what} would be replaced ({})", path_name(path)));
            return Err(error.advise("write to another file").in_file(&self.name));
        }
        Ok(self)
    }

    /// Whether [`apart_from`](Self::apart_from) would fail for `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        self.destination.replaces(path)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_json_lines(&self) -> bool {
        matches!(self.form, OutputForm::JsonLines)
    }

    pub(crate) fn is_page(&self) -> bool {
        matches!(&self.form, OutputForm::Text(ending) if ending.starts_with("htm"))
    }

    /// In a workbook, someone is to fill a column with one of these.
    pub(crate) fn offer_choices(&mut self, column: u16, choices: &'static [&'static str]) {
        if let OutputForm::Workbook(list) = &mut self.form {
            *list = Some((column, choices));
        }
    }

    pub(crate) fn write_with(
        self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let pool = Pool::new(self.threads)?;
        self.write_on(&pool, write)
    }

    fn write_on(
        self,
        pool: &Pool,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let written = self.destination.write(|out| match self.compression {
            Some(kind) => compress::compress(out, kind, pool, |out| write(out)),
            None => write(out),
        });
        let alone = Together::default();
        if let Some(file) = written.map_err(|error| error.in_file(&self.name))? {
            self.together.unwrap_or(&alone).add(self.name, file);
        }
        alone.finish(&Nobody)
    }

    /// Writes `text` as it is, compressed if the ending says so. The output must
    /// not be Parquet, Arrow or a workbook.
    pub fn write_text(self, text: &str) -> Result<(), Error> {
        if !matches!(
            self.form,
            OutputForm::Delimited(_) | OutputForm::Text(_) | OutputForm::JsonLines
        ) {
            return Err(Error::invalid("only rows can be written in this form").in_file(&self.name));
        }
        self.write_with(|out| Ok(out.write_all(text.as_bytes())?))
    }

    pub(crate) fn write_table(self, rows: usize, columns: &[(&str, Values<'_>)]) -> Result<()> {
        self.write_parts(|write| {
            write(&ResultTable { rows, columns, has_header: true, is_whole: true })
        })
    }

    /// Writes the rows as `make` gives them, in one part or more.
    pub(crate) fn write_parts(
        mut self,
        make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    ) -> Result<()> {
        let Self { escape, integer_ids, sort, .. } = self;
        let pool = &Pool::new(self.threads)?;
        let form = std::mem::replace(&mut self.form, OutputForm::Parquet);
        self.write_on(pool, |out| match form {
            OutputForm::Delimited(delimiter) => {
                let mut writer = text::Writer::new(out, delimiter, escape, pool);
                make(&mut |table| writer.write(table))
            }
            OutputForm::JsonLines => make(&mut |table| json::write(out, table, pool)),
            OutputForm::Workbook(choices) => workbook::write(out, make, choices),
            OutputForm::Text(ending) => Err(no_rows_as(&ending)),
            OutputForm::Parquet => {
                parquet::write(out, make, parquet::IdForm { integer_ids, is_sorted: sort }, pool)
            }
            OutputForm::Arrow(stream) => {
                let mut batches = Vec::new();
                make(&mut |table| {
                    pool.install(|| arrow::append(&mut batches, table, integer_ids))
                })?;
                *stream = pool.install(|| arrow::stream(batches));
                Ok(())
            }
        })
    }
}
