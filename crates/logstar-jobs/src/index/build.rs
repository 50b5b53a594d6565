//! `index build`: rows in, an index file out.

use logstar::perfect::{BuildError, IndexBuilder};
use logstar_read::detect::{self, IdChoice, Schema};
use logstar_read::message::{Error, Flag, Report, Result, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::{CellUse, Pool, Request, RowUse, Table, Wanted, text};

use super::schema::{RowLayout, SEPARATOR};
use crate::engine::cell_rules::uncalculated;
use crate::job::Job;
use crate::write::Output;

impl Job<'_> {
    /// Writes an index of the one input, which is held in memory meanwhile, and returns its number of
    /// keys. The same table gives the same bytes, unless its keys were made to defeat eight seeds in
    /// a row. Expected linear time.
    pub fn build_index(self, output: Output<'_>) -> Result<u64> {
        output.require_plain("an index")?;
        let Self { inputs, options, observer, .. } = self;
        let Ok([input]) = <[_; 1]>::try_from(inputs) else {
            return Err(Error::invalid("an index is made of one table"));
        };
        let (name, mut rows) = (input.name().to_owned(), IndexEntries::default());
        Report::of(&name, observer, |report| {
            logstar_read::open(input, Request::of_records(&options, observer))?
                .for_each(report, |table| rows.add(table))?;
            Ok(())
        })?;

        let on_duplicate = options.on_duplicate.unwrap_or_default();
        let prepared = Pool::new(options.threads)?.install(|| rows.builder.prepare(on_duplicate));
        let prepared = prepared.map_err(|error| rows.failure(error).in_file(&name))?;
        output.write_with(|out| Ok(prepared.write_to(out)?))?;
        Ok(prepared.len() as u64)
    }
}

#[derive(Default)]
struct IndexEntries {
    builder: IndexBuilder,
    /// The line or row of each entry.
    origins: Vec<u64>,
    has_lines: bool,
    /// So far, in all the parts of a folder.
    rows: u64,
    key: usize,
    /// The table is a result of ours, with `'` before formulas.
    is_escaped: bool,
    value: Vec<u8>,
}

impl IndexEntries {
    /// Chooses the key, and stores what `get` will need to know of the columns.
    fn begin(&mut self, schema: &Schema, options: &Options, report: &mut Report) -> Result<()> {
        let Schema { columns, has_header, .. } = schema;
        if !columns.is_empty() {
            if self.origins.is_empty() || self.key >= columns.len() {
                self.key = IdChoice::new(Flag::KEY, options.key.as_deref()).column(schema)?;
            }
            report.choices.push(format!("IDs in {}", schema.label(self.key)));
        }
        let names = columns.iter().map(|column| column.name.clone().unwrap_or_default());
        let layout = RowLayout {
            header: has_header.then(|| names.collect()),
            width: columns.len().max(1),
            key: self.key,
        };
        self.builder.set_metadata(layout.encode());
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
            return Err(uncalculated());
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

    fn add(&mut self, table: &mut Table<'_>) -> Result<()> {
        let Table { schema, options, report, .. } = table;
        if schema.graph.is_some() {
            return Err(Error::invalid("an index is made of a table, and this is a graph"));
        } else if schema.columns.is_empty() && self.rows > 0 {
            return Ok(());
        }
        self.begin(schema, options, report)?;
        self.is_escaped = schema.is_escaped;
        self.has_lines = schema.has_lines && !report.is_part();
        if schema.delimiter.is_none() || report.is_part() {
            report.choices.push(detect::list_columns(&schema.columns));
        }
        let width = schema.columns.len();
        let purpose = |column| if column == self.key { CellUse::Id } else { CellUse::Utf8 };
        let columns = (0..width.max(usize::from(schema.has_lines))).map(|it| (it, purpose(it)));
        let wanted = Wanted {
            columns: columns.collect(),
            rows: RowUse::Whole,
            id: self.key,
            ..Wanted::default()
        };
        let mut pieces = table.select(&wanted)?;
        while let Some(batch) = pieces.next_batch(&mut table.report)? {
            for row in (0..batch.row_count()).map(|row| batch.row(row)) {
                self.rows += 1;
                let origin = if self.has_lines { row.origin() } else { self.rows };
                let pushed = self.push(origin, width, |column| row.cell(column));
                pushed.map_err(|fault| row.place(row.blame(self.key, fault)))?;
            }
        }
        Ok(())
    }
}
