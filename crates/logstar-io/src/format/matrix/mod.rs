//! A labelled matrix of distances or similarities. Each filled cell off the diagonal is a link.
//!
//! The labels are numbered first. Rows are then streamed on all cores, and a cell costs only its
//! parsing, so memory follows the labels.

mod grid;
mod labels;
mod unlabelled;

use std::sync::atomic::{AtomicBool, Ordering};

use logstar::graph::Interner;

use self::grid::{Columns, Grid, Part};
pub(super) use self::unlabelled::labelled;
use super::batch::{LinkList, WeightLimits};
use super::reader::{Graph, GraphWeights, Pump, Request};
use super::selection::Selection;
use super::tally::Tally;
use crate::layout::starts_clustering;
use crate::message::{Error, Flag, Report, Result, count, excerpt, phrase};
use crate::options::{Format, ReadOptions};
use crate::source::{Head, Text};
use crate::text::{Field, Marks, Rows, is_missing, is_number};

pub(super) struct Matrix<'t, 'a> {
    text: &'t mut Text<'a>,
    grid: Grid,
    request: Request<'t>,
}

/// Whoever names a column means a table.
pub(super) fn may_be(head: Head<'_>, options: &ReadOptions) -> bool {
    options.format == Some(Format::Matrix)
        || matches!(options.format, None | Some(Format::Csv | Format::Tsv))
            && options.source.is_none()
            && options.target.is_none()
            && !starts_clustering(head.text)
}

/// The matrix, if the text has the shape of one. It must if one `is_asked` for.
pub(super) fn open<'t, 'a>(
    text: &'t mut Text<'a>,
    request: Request<'t>,
    is_asked: bool,
    report: &mut Report,
) -> Result<Option<Matrix<'t, 'a>>> {
    let options = request.options;
    let Some(grid) = Grid::find(text.head(), options, is_asked) else {
        let fault = "this is no labelled matrix: each row must be a label and then numbers, as many as a square or a triangle has";
        return if is_asked { Err(Error::invalid(fault)) } else { Ok(None) };
    };
    if grid.lacks_first_row {
        let error = Error::invalid("this is a dist object as R prints it, which leaves out a row");
        return Err(error.advise("save it with write.csv(as.matrix(d))"));
    }
    let part = match grid.part {
        Part::Whole => "matrix",
        Part::Lower { .. } => "lower triangle of a matrix",
        Part::Upper { .. } => "upper triangle of a matrix",
    };
    if !report.has_kind() {
        report.pin(Flag::DELIMITER.text(grid.splitter.delimiter.name()));
    }
    report.say(if report.has_kind() {
        part.into()
    } else {
        format!("{}-separated {part}", grid.splitter.delimiter)
    });
    report.pin(Flag::FORMAT.text(Format::Matrix));
    options.skip.into_iter().for_each(|lines| report.pin(Flag::SKIP.number(lines)));
    if grid.numbers_two_sets && !options.bipartite {
        let fault = Error::invalid("the rows and the columns are two sets, and both are numbered");
        return Err(fault.advise(phrase!["pass ", Flag::BIPARTITE.on()]));
    }
    Ok(Some(Matrix { text, grid, request }))
}

impl Graph for Matrix<'_, '_> {
    fn weights(&self) -> GraphWeights {
        self.grid.weights
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        let Self { text, grid, request } = self;
        let (mut columns, mut rows, mut copy) = (Interner::new(), Interner::new(), None);
        if let Columns::Header { labels, .. } = &grid.columns {
            labels
                .iter()
                .try_for_each(|label| labels::add(&mut columns, label))
                .map_err(|error| error.at_line(grid.lines_above))?;
        }
        let is_square = !matches!(grid.columns, Columns::Header { is_square: false, .. });
        let head = text.head();
        if matches!(grid.columns, Columns::Header { is_square: true, .. }) {
            text.pass_over(grid.start);
        } else if !pump.wants_all() && !head.complete {
            return Err(Error::enough());
        } else {
            copy = labels::scan(
                if is_square { &mut columns } else { &mut rows },
                text,
                grid,
                request.options,
                request.chunk_size,
            )?;
            if copy.is_none() {
                text.pass_over(grid.start);
            }
        }
        let rows = if is_square { &columns } else { &rows };
        report.choices.push(format!("{} x {}", rows.len(), columns.len()));
        if let Columns::Rows(Some(declared)) = grid.columns
            && declared != rows.len() as u64
        {
            return Err(cut_off(declared, rows.len() as u64));
        }

        let prefixes = selection.prefixes();
        let parser = Parser {
            grid,
            row_numbers: pump.number(&prefixes[0], rows.ids())?,
            column_numbers: pump.number(&prefixes[1], columns.ids())?,
            seen: (0..rows.len()).map(|_| AtomicBool::new(false)).collect(),
            rows,
            limits: &selection.limits,
        };
        let parse = |text: &[u8], marks: &mut _, links: &mut _| parser.parse(text, marks, links);
        let tally = match &mut copy {
            Some(copy) => pump.text(&mut copy.chunks, grid.lines_above, &parse)?,
            None => pump.text(&mut text.chunks, grid.lines_above, &parse)?,
        };
        let seen = parser.seen.iter().filter(|seen| seen.load(Ordering::Relaxed)).count();
        if seen < rows.len() {
            return Err(cut_off(rows.len() as u64, seen as u64));
        } else if tally.rows > seen as u64 {
            return Err(Error::invalid("the matrix has a row twice"));
        }
        Ok(())
    }
}

fn cut_off(declared: u64, found: u64) -> Error {
    let fact = format!(
        "the matrix has {} and {}: it is cut off or wrong",
        count(declared, "column"),
        count(found, "row")
    );
    Error::invalid(fact)
        .advise(phrase!["if it is a table of links, pass ", Flag::FORMAT.text(Format::Table)])
}

struct Parser<'a> {
    grid: &'a Grid,
    rows: &'a Interner,
    /// The job's number for each label.
    row_numbers: Vec<u32>,
    column_numbers: Vec<u32>,
    seen: Vec<AtomicBool>,
    limits: &'a WeightLimits,
}

impl Parser<'_> {
    fn parse(&self, text: &[u8], marks: &mut Marks, links: &mut LinkList) -> Result<Tally> {
        let delimiter = self.grid.splitter.delimiter;
        let (mut rows, mut fields, mut tally) =
            (Rows::new(text, marks.find(text, delimiter), delimiter), Vec::new(), Tally::default());
        while let Some(row) = rows.next(&mut fields)? {
            if fields.iter().any(|field| !field.is_empty(text)) {
                self.push(text, &fields, links).map_err(|error| error.at_line(row.line))?;
                tally.rows += 1;
            }
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    fn push(&self, text: &[u8], fields: &[Field], links: &mut LinkList) -> Result<()> {
        let (label, cells) = self.grid.splitter.label(text, fields);
        let Some(row) = self.rows.get(&label).map(|row| row as usize) else {
            return Err(Error::invalid(format_args!(
                "the row {} has no column in the matrix",
                excerpt(&label)
            )));
        };
        self.seen[row].store(true, Ordering::Relaxed);
        let columns = &self.column_numbers[self.grid.part.columns(row, self.column_numbers.len())];
        if cells
            .get(columns.len()..)
            .is_none_or(|beyond| beyond.iter().any(|cell| !cell.is_empty(text)))
        {
            let (label, found) = (excerpt(&label), count(cells.len(), "cell"));
            return Err(Error::invalid(format_args!(
                "the row {label} has {found} where the matrix has {}",
                columns.len()
            )));
        }
        let source = self.row_numbers[row];
        for (&target, cell) in columns.iter().zip(cells).filter(|(target, _)| **target != source) {
            let cell = cell.value(text);
            if cell.is_empty() {
                continue;
            }
            match self.grid.notation.weight(&cell) {
                Ok(-1.0) if self.grid.marks_gaps => {}
                Ok(weight) => links.push_numbered((source, target), self.limits, weight),
                Err(_) if is_missing(&cell) => {}
                Err(fault) if is_number(&cell) => return Err(fault),
                Err(_) => {
                    return Err(Error::invalid(format_args!(
                        "the cell {} is no number",
                        excerpt(&cell)
                    )));
                }
            }
        }
        Ok(())
    }
}
