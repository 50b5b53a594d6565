//! [`SecondReading`]: the tables again, for the rows that stay.

use logstar_read::message::{Error, Nobody, Report, Result};
use logstar_read::source::Input;
use logstar_read::{Batch, CellUse, Request, RowUse, Table, Wanted};

use crate::job::Job;
use crate::passed_columns::PassedColumns;
use crate::write::{EachPart, Output, ResultTable, Values};

pub struct SecondReading<'a> {
    pub(super) job: Job<'a>,
    /// As the first reading found them: the column that shows a stray row, and how many rows.
    pub(super) tables: Vec<(usize, u64)>,
    /// For each row.
    pub(super) keeps: Vec<bool>,
}

/// What is left to read.
struct Rest<'r> {
    tables: std::slice::Iter<'r, (usize, u64)>,
    keeps: &'r [bool],
    /// Those of the first table.
    names: Option<Vec<String>>,
    is_json_lines: bool,
    /// It is the output's, and is not to be blamed on a table.
    failure: Option<Error>,
}

fn changed() -> Error {
    Error::invalid("the table changed while it was read")
}

impl Output<'_> {
    /// Writes the rows that stay, as they are and in their order.
    pub fn write_unique(
        self,
        SecondReading { mut job, tables, keeps }: SecondReading<'_>,
    ) -> Result<()> {
        // Each piece is written before the next is read, so it should keep all workers busy.
        job.options.chunk_size = Some(4 * job.options.chunk_size());
        let (is_json_lines, inputs) = (self.is_json_lines(), std::mem::take(&mut job.inputs));
        let mut rest = Rest {
            tables: tables.iter(),
            keeps: &keeps,
            names: None,
            is_json_lines,
            failure: None,
        };
        self.write_parts(|write| {
            let read = |input: Input<'_>| {
                let name = input.name().to_owned();
                Report::of(&name, &Nobody, |report| {
                    let tables =
                        logstar_read::open(input, Request::of_records(&job.options, &Nobody))?;
                    tables.for_each(report, |table| rest.copy(table, write))
                })
            };
            let result = inputs.into_iter().try_for_each(read);
            rest.failure.take().map_or(result, Err)?;
            if rest.keeps.is_empty() { Ok(()) } else { Err(changed()) }
        })
    }
}

impl Rest<'_> {
    fn copy(&mut self, table: &mut Table<'_>, write: &mut EachPart<'_>) -> Result<()> {
        let (schema, &(id, rows)) = (&table.schema, self.tables.next().ok_or_else(changed)?);
        if schema.columns.is_empty() {
            return Ok(());
        }
        let are_lines = self.is_json_lines
            && schema.has_objects
            && schema.columns.iter().all(|it| it.in_path.is_none());
        let mut wanted = Wanted { rows: RowUse::Whole, id, counts_rows: true, ..Wanted::default() };
        let names = if are_lines {
            vec![String::new()]
        } else {
            schema.result_names([], &mut table.report)
        };
        wanted.columns.extend(
            (0..names.len())
                .map(|column| (column, if are_lines { CellUse::Line } else { CellUse::Passed })),
        );
        if !self.is_json_lines && *self.names.get_or_insert_with(|| names.clone()) != names {
            return Err(Error::invalid("its columns are not those of the first table, so one file cannot have the rows of both")
                .advise("write .jsonl"));
        }
        let (has_header, is_escaped) = (schema.has_header, schema.is_escaped);
        let mut pieces = table.select(&wanted)?;
        let passed = PassedColumns {
            slots: 0..names.len(),
            id,
            is_escaped,
            are_objects: are_lines,
            json: Vec::new(),
            types: pieces.types.take(),
        };
        let mut keeps = self.keeps.split_off(..rows as usize).expect("they were counted");
        let mut copy = |batch: Option<&Batch>| {
            let own = keeps.split_off(..batch.map_or(0, Batch::row_count)).ok_or_else(changed)?;
            let rows = Vec::from_iter((0..own.len()).filter(|&row| own[row]));
            let cells = passed.of_rows(batch, &rows)?;
            let columns = Vec::from_iter(
                names.iter().map(String::as_str).zip(cells.iter().map(Values::Passed)),
            );
            write(&ResultTable { rows: rows.len(), columns: &columns, has_header, is_whole: false })
                .map_err(|error| {
                    self.failure = Some(error);
                    Error::cancelled()
                })
        };
        while let Some(batch) = pieces.next_batch(&mut table.report)? {
            copy(Some(batch))?;
        }
        // The result has its columns even so.
        (rows == 0).then(|| copy(None)).transpose()?;
        if keeps.is_empty() { Ok(()) } else { Err(changed()) }
    }
}
