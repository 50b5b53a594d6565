//! A folder of parts, as one table. The first part with rows speaks for all, and the rest must agree.

use std::path::Path;

use super::path_columns::WithPath;
use super::reader::{Graph, Request, Table, Visitor};
use crate::layout::{Column, Top};
use crate::message::{Error, Observer, Report, Result, count, path_name};
use crate::options::ReadOptions;
use crate::source::{self, Input, folder};

/// Reads one file.
type ReadFile = for<'a> fn(Input<'a>, Request<'a>, &mut dyn Visitor, &mut Report) -> Result<()>;

pub(super) fn read(
    folder: &Path,
    request: Request<'_>,
    visitor: &mut dyn Visitor,
    report: &mut Report,
    read_file: ReadFile,
) -> Result<()> {
    let paths = folder::find(folder)?;
    folder::refuse_stale(folder, &paths)?;
    if paths.is_empty() {
        return Err(Error::invalid(
            "a folder is read as the parts of one table, and this one has none",
        ));
    }
    let fields = super::json::columns_of_parts(&paths, request.options);
    let request = Request { fields: fields.as_deref(), ..request };
    let size = paths.iter().map(|path| path.metadata().map_or(0, |found| found.len())).sum();
    request.observer.opened(&path_name(folder), Some(size));
    let (progress, mut parts) = (
        Progress(request.observer),
        Parts {
            visitor: WithPath::new(visitor, folder, request.purpose),
            first: None,
            is_empty: false,
            is_only: false,
        },
    );

    for (path, input) in
        paths.iter().zip(source::in_turn(paths.iter().map(Input::path), request.pool))
    {
        let within = path.strip_prefix(folder).ok().and_then(Path::parent).unwrap_or(Path::new(""));
        let own = folder::partition_values(within).into_iter();
        let own = own.map(|(name, value)| Column::of_path(name, value, true));
        parts.visitor.partitions = own.collect();
        let options = parts.options(request.options);
        let request = Request { options: &options, observer: &progress, ..request };
        let (mut part, is_first) = (Report::part(), !report.has_kind());
        parts.is_only = is_first && Some(path) == paths.last();
        let mut result = read_file(input, request, &mut parts, &mut part);
        if parts.is_empty && result.is_ok() && !parts.is_only {
            continue;
        }
        if !is_first && result.is_ok() && part.choices != report.choices {
            let [own, first] = [&part.choices, &report.choices].map(|choices| choices.join("; "));
            result = Err(disagreement(&own, &first));
        }
        if is_first {
            part.qualify_kind(format!(" in {}", count(paths.len(), "part")));
        }
        report.absorb(part);
        result.map_err(|error| error.in_file(&path_name(path)))?;
    }
    Ok(())
}

fn disagreement(own: &str, first: &str) -> Error {
    Error::invalid(format_args!("this part has {own}, but the first has {first}"))
        .advise("name other files one by one")
}

/// Passes on the bytes read, which count towards those of the whole folder.
struct Progress<'a>(&'a dyn Observer);

impl Observer for Progress<'_> {
    fn advanced(&self, bytes: u64) {
        self.0.advanced(bytes);
    }
}

struct Parts<'v> {
    visitor: WithPath<'v>,
    /// That of the first part, without its columns.
    first: Option<Top>,
    /// The part being read has no rows, as Spark leaves for an empty partition.
    is_empty: bool,
    /// It is the last, and no other had rows. Any other empty part has no say in the columns.
    is_only: bool,
}

impl Parts<'_> {
    /// A later part may be too small to show its own shape.
    fn options(&self, given: &ReadOptions) -> ReadOptions {
        let mut options = given.clone();
        if let Some(Top { delimiter: delimiter @ Some(_), has_header, .. }) = self.first {
            options.delimiter = delimiter;
            options.header = options.header.or(has_header.then_some(true));
        }
        options
    }
}

impl Visitor for Parts<'_> {
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let top = table.top();
        self.is_empty = if top.columns.is_empty() { top.has_lines } else { top.has_no_rows() };
        let kind = |top: &Top| if top.has_lines { "text" } else { "typed columns" };
        match &self.first {
            Some(first) if kind(first) != kind(top) => {
                return Err(disagreement(kind(top), kind(first)));
            }
            None if !top.columns.is_empty() => {
                self.first = Some(Top { columns: Vec::new(), ..top.clone() })
            }
            _ => {}
        }
        if self.is_empty && !self.is_only && !top.columns.is_empty() {
            return Ok(());
        }
        self.visitor.table(table, options, report)
    }

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        self.is_empty = false;
        self.visitor.graph(graph, options, report)
    }
}
