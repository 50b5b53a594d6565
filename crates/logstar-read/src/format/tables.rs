//! [`open`]: from an input to its tables, of which a folder has several.

use super::columnar;
use super::folder::Folder;
use super::identify::identify;
use super::path_columns::PathColumns;
use super::source::{Identified, Probe, Request, Selected, Source};
use crate::detect::{self, Schema};
use crate::message::{Error, Report, Result};
use crate::options::Options;
use crate::pieces::{CellUse, Pieces, Wanted};
use crate::source::folder::refuse_stale;
use crate::source::{self, Input, Integrity};

/// No file is read until [`Tables::for_each`].
pub fn open<'a>(input: Input<'a>, request: Request<'a>) -> Result<Tables<'a>> {
    let (mut folder, mut path_columns) = (None, PathColumns::default());
    let inputs: Box<dyn Iterator<Item = Input<'a>>> = match input.as_path() {
        Some(path) if path.is_dir() => {
            let parts = folder.insert(Folder::open(path, request)?).paths.clone();
            path_columns = PathColumns::above(path);
            Box::new(source::in_turn(parts.into_iter().map(Input::part), request.pool))
        }
        path => {
            if let Some(path) = path {
                path.is_file().then(|| refuse_stale(path, &[path.into()])).transpose()?;
                path_columns = PathColumns::above(path.parent().unwrap_or(path));
            }
            Box::new([input].into_iter())
        }
    };
    Ok(Tables { request, inputs, folder, path_columns })
}

pub struct Tables<'a> {
    request: Request<'a>,
    inputs: Box<dyn Iterator<Item = Input<'a>> + 'a>,
    folder: Option<Folder>,
    path_columns: PathColumns,
}

/// One file, or a table in memory, whose top has been looked at.
pub struct Table<'a> {
    pub schema: Schema,
    /// Those that apply to it.
    pub options: Options,
    pub report: Report,
    source: Option<Box<dyn Source<'a> + 'a>>,
    is_preview: bool,
    integrity: Integrity,
    lines_are: Option<&'static str>,
}

impl<'a> Tables<'a> {
    /// Has `read` take each table in turn. `report` is that of the input.
    pub fn for_each(
        mut self,
        report: &mut Report,
        mut read: impl FnMut(&mut Table<'a>) -> Result<()>,
    ) -> Result<()> {
        while let Some(mut table) = self.next(report)? {
            let result = read(&mut table);
            self.close(table, result, report)?;
        }
        Ok(())
    }

    fn next(&mut self, report: &mut Report) -> Result<Option<Table<'a>>> {
        while let Some(input) = self.inputs.next() {
            let (mut table, mut found) = self.begin(input);
            if let (Ok(()), Some(folder)) = (&found, &mut self.folder) {
                found = folder.admit(&table.schema, report);
            }
            if found.is_ok() && !self.folder.as_ref().is_some_and(|it| it.skips(&table.schema)) {
                self.path_columns.add_to(&mut table.schema, &table.options, self.request.purpose);
                return Ok(Some(table));
            }
            self.close(table, found, report)?;
        }
        Ok(None)
    }

    /// Adds a table's report to the input's, and passes on the `result` of reading it, unless
    /// something about the file or the folder explains it or spoils it.
    fn close(&mut self, table: Table<'a>, result: Result<()>, report: &mut Report) -> Result<()> {
        let Table { report: own, integrity, lines_are, .. } = table;
        let placed = |error: Error| lines_are.into_iter().fold(error, Error::with_lines_as);
        let result = integrity.confirm(result.map_err(placed));
        match &mut self.folder {
            Some(folder) => folder.close(own, result, report),
            None => {
                *report = own;
                result
            }
        }
    }

    fn begin(&mut self, input: Input<'a>) -> (Table<'a>, Result<()>) {
        let Request { options, purpose, is_preview, .. } = self.request;
        let (mut options, mut report) = (options.clone(), Report::default());
        if let Some(folder) = &mut self.folder {
            (self.path_columns.partitions, report) = (folder.begin(&mut options), Report::part());
        }
        let fields = self.folder.as_ref().and_then(|folder| folder.fields.as_deref());
        let mut probe = Probe { options, purpose, fields, report, lines_are: None };
        let mut integrity = Integrity::default();
        let (schema, source, found) =
            match open_one(input, self.request, &mut probe, &mut integrity) {
                Ok(Identified { schema, source }) => (schema, Some(source), Ok(())),
                Err(fault) => (Schema::default(), None, Err(fault)),
            };
        let Probe { options, report, lines_are, .. } = probe;
        (Table { schema, options, report, source, is_preview, integrity, lines_are }, found)
    }
}

fn open_one<'a>(
    input: Input<'a>,
    request: Request<'a>,
    probe: &mut Probe<'_>,
    integrity: &mut Integrity,
) -> Result<Identified<'a>> {
    /// No file of these kinds has no bytes, even if it has no rows.
    const NEVER_EMPTY: [&str; 8] =
        ["parquet", "pq", "arrow", "feather", "xlsx", "gz", "bgz", "zst"];
    let input = match input.into_arrow() {
        Ok(table) => {
            probe.report.say("Arrow");
            return columnar::in_memory(table);
        }
        Err(input) => input,
    };
    let ending = input.as_path().and_then(|path| Some(path.extension()?.to_str()?.to_lowercase()));
    let opened = input.open(request.observer)?;
    if let Some(ending) = ending.filter(|it| NEVER_EMPTY.contains(&it.as_str()))
        && opened.start.is_empty()
        && opened.compression.is_none()
    {
        let fact = format_args!("this file is empty, which no whole .{ending} file is");
        return Err(Error::invalid(fact).advise("write it again"));
    }
    // Our own output, fed back beside other files, is not laid out as they are.
    if request.is_beside_others && detect::starts_clustering(&opened.start) {
        probe.options = probe.options.about_cells();
    }
    *integrity = opened.integrity.clone();
    identify(opened, probe, request.observer)
}

impl<'a> Table<'a> {
    /// Begins to read some columns. It can be called once.
    pub fn select(&mut self, wanted: &Wanted) -> Result<Pieces<'a>> {
        let Self { schema, options, report, source, is_preview, .. } = self;
        let in_path = |&(column, purpose): &(usize, CellUse)| {
            let column = schema.columns.get(column).filter(|_| purpose.is_of_a_column())?;
            Some(column.in_path.as_ref()?.value.clone())
        };
        let mut stored = wanted.clone();
        stored.columns.retain(|it| in_path(it).is_none());
        let source = source.take().expect("a table is read once");
        let body = source
            .select(&stored, Selected { schema, options, report, is_preview: *is_preview })?;
        Ok(Pieces::new(body, stored, wanted.columns.iter().map(in_path).collect(), *is_preview))
    }
}
