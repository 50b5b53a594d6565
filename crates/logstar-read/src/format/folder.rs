//! A folder of parts, as one table. The first part with rows speaks for all, and the rest must agree.

use std::path::{Path, PathBuf};

use super::json;
use super::source::Request;
use crate::detect::{Column, Schema};
use crate::message::{Error, Report, Result, count, path_name};
use crate::options::Options;
use crate::source::folder;

pub(super) struct Folder {
    root: PathBuf,
    pub(super) paths: Vec<PathBuf>,
    /// Those of all the parts, if they are JSON and differ in theirs.
    pub(super) fields: Option<Vec<Column>>,
    /// How many parts have been begun.
    begun: usize,
    /// That of the first part, without its columns.
    first: Option<Schema>,
    /// The part being read has no rows, as Spark leaves for an empty partition. It then has no say in
    /// the columns, unless it is the last and no other had rows.
    is_void: bool,
}

impl Folder {
    pub(super) fn open(root: &Path, request: Request<'_>) -> Result<Self> {
        let paths = folder::find(root)?;
        folder::refuse_stale(root, &paths)?;
        if paths.is_empty() {
            return Err(Error::invalid(
                "a folder is read as the parts of one table, and this one has none",
            ));
        }
        let size = paths.iter().map(|path| path.metadata().map_or(0, |found| found.len())).sum();
        request.observer.opened(&path_name(root), Some(size));
        let fields = json::columns_of_parts(&paths, request.options);
        Ok(Self { root: root.into(), paths, fields, begun: 0, first: None, is_void: false })
    }

    /// Goes on to the next part, which may be too small to show its own shape. Returns the columns
    /// of its folders.
    pub(super) fn begin(&mut self, options: &mut Options) -> Vec<Column> {
        if let Some(Schema { delimiter: delimiter @ Some(_), has_header, .. }) = self.first {
            options.delimiter = delimiter;
            options.header = options.header.or(has_header.then_some(true));
        }
        let within = self.paths[self.begun].strip_prefix(&self.root).ok().and_then(Path::parent);
        let own = folder::partition_values(within.unwrap_or(Path::new(""))).into_iter();
        (self.begun, self.is_void) = (self.begun + 1, false);
        own.map(|(name, value)| Column::of_path(name, value, true)).collect()
    }

    /// Fails if that part is of another kind than the first. `report` is the folder's.
    pub(super) fn admit(&mut self, schema: &Schema, report: &Report) -> Result<()> {
        if schema.graph.is_some() {
            return Ok(());
        }
        let is_empty =
            if schema.columns.is_empty() { schema.has_lines } else { schema.has_no_rows() };
        self.is_void = is_empty && (report.has_kind() || self.begun < self.paths.len());
        let kind = |schema: &Schema| if schema.has_lines { "text" } else { "typed columns" };
        match &self.first {
            Some(first) if kind(first) != kind(schema) => {
                return Err(disagreement(kind(schema), kind(first)));
            }
            None if !schema.columns.is_empty() => {
                self.first = Some(Schema { columns: Vec::new(), ..schema.clone() })
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether that part need not be read. One that shows no columns may yet have rows that do not fit.
    pub(super) fn skips(&self, schema: &Schema) -> bool {
        self.is_void && !schema.columns.is_empty()
    }

    /// Adds that part's report to the folder's, and fails if it was read in another way than the first.
    pub(super) fn close(
        &self,
        mut own: Report,
        mut result: Result<()>,
        report: &mut Report,
    ) -> Result<()> {
        if self.is_void && result.is_ok() {
            return result;
        } else if !report.has_kind() {
            own.qualify_kind(format!(" in {}", count(self.paths.len(), "part")));
        } else if result.is_ok() && own.choices != report.choices {
            let [own, first] = [&own.choices, &report.choices].map(|choices| choices.join("; "));
            result = Err(disagreement(&own, &first));
        }
        report.absorb(own);
        result.map_err(|error| error.in_file(&path_name(&self.paths[self.begun - 1])))
    }
}

fn disagreement(own: &str, first: &str) -> Error {
    Error::invalid(format_args!("this part has {own}, but the first has {first}"))
        .advise("name other files one by one")
}
