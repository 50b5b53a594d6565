//! A labelled matrix of distances or similarities. Each filled cell off the diagonal is a link.
//!
//! The labels are read first. Rows are then streamed on all cores, and a cell costs only its
//! parsing, so memory follows the labels.

mod grid;
mod labels;
mod unlabelled;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use self::grid::{ColumnLabels, Grid, Triangle};
use self::labels::MatrixLabels;
pub(super) use self::unlabelled::with_row_labels;
use super::source::{Identified, Selected, Source};
use crate::detect::{Graph, GraphForm, Schema, starts_clustering};
use crate::message::{Error, Flag, Report, Result, count, excerpt, phrase};
use crate::options::{Format, Options};
use crate::pieces::tally::Tally;
use crate::pieces::{Body, CellList, MatrixCell, TextFormat, Wanted};
use crate::source::{Head, Text};
use crate::text::{Field, Marks, Rows, is_missing, is_number};

/// Whoever names a column means a table.
pub(super) fn may_be(head: Head<'_>, options: &Options) -> bool {
    options.format == Some(Format::Matrix)
        || matches!(options.format, None | Some(Format::Csv | Format::Tsv))
            && options.source.is_none()
            && options.target.is_none()
            && !starts_clustering(head.text)
}

/// Its layout, if the text has the shape of a matrix. It must if one `is_asked` for.
pub(super) fn find(head: Head<'_>, options: &Options, is_asked: bool) -> Result<Option<Grid>> {
    match Grid::find(head, options, is_asked) {
        None if is_asked => Err(Error::invalid(
            "this is no labelled matrix: each row must be a label and then numbers, as many as a \
             square or a triangle has",
        )),
        grid => Ok(grid),
    }
}

pub(super) fn open<'a>(
    text: Text<'a>,
    grid: Grid,
    options: &Options,
    report: &mut Report,
) -> Result<Identified<'a>> {
    if grid.lacks_first_row {
        let error = Error::invalid("this is a dist object as R prints it, which leaves out a row");
        return Err(error.advise("save it with write.csv(as.matrix(d))"));
    }
    let part = match grid.part {
        Triangle::Whole => "matrix",
        Triangle::Lower { .. } => "lower triangle of a matrix",
        Triangle::Upper { .. } => "upper triangle of a matrix",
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
    let graph = Graph { form: GraphForm::Matrix, is_bipartite: false, weights: Ok(grid.weights) };
    Ok(Identified::new(Schema { graph: Some(graph), ..Schema::default() }, (text, grid)))
}

impl<'a> Source<'a> for (Text<'a>, Grid) {
    fn select(self: Box<Self>, _: &Wanted, table: Selected<'_>) -> Result<Body<'a>> {
        let (mut text, grid) = *self;
        let [mut columns, mut rows] = <[MatrixLabels; 2]>::default();
        if let ColumnLabels::Header { labels, .. } = &grid.columns {
            labels
                .iter()
                .try_for_each(|label| labels::add(&mut columns, label))
                .map_err(|error| error.at_line(grid.lines_above))?;
        }
        let is_square = !matches!(grid.columns, ColumnLabels::Header { is_square: false, .. });
        let head = text.head();
        if matches!(grid.columns, ColumnLabels::Header { is_square: true, .. }) {
            text.pass_over(grid.start);
        } else if table.is_preview && !head.complete {
            return Err(Error::enough());
        } else {
            let labels = if is_square { &mut columns } else { &mut rows };
            match labels::scan(labels, &mut text, &grid, table.options)? {
                Some(copy) => text = copy,
                None => text.pass_over(grid.start),
            }
        }
        let (rows, columns) = (if is_square { columns.clone() } else { rows }, columns.all);
        table.report.choices.push(format!("{} x {}", rows.all.len(), columns.len()));
        if let ColumnLabels::Rows(Some(declared)) = grid.columns
            && declared != rows.all.len() as u64
        {
            return Err(cut_off(declared, rows.all.len() as u64));
        }
        let seen = rows.all.iter().map(|_| AtomicBool::new(false)).collect();
        let lines_above = grid.lines_above;
        let format = Box::new(MatrixRows { grid, rows, columns, seen });
        Ok(Body::Text { chunks: text.chunks.into(), lines_above, format })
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

struct MatrixRows {
    grid: Grid,
    rows: MatrixLabels,
    columns: Vec<Vec<u8>>,
    seen: Vec<AtomicBool>,
}

impl TextFormat for MatrixRows {
    fn parse(&self, text: &[u8], marks: &mut Marks, cells: &mut CellList) -> Result<Tally> {
        let delimiter = self.grid.splitter.delimiter;
        let (mut rows, mut fields, mut tally) =
            (Rows::new(text, marks.find(text, delimiter), delimiter), Vec::new(), Tally::default());
        while let Some(row) = rows.next(&mut fields)? {
            if fields.iter().any(|field| !field.is_empty(text)) {
                self.push(text, &fields, &mut cells.matrix)
                    .map_err(|error| error.at_line(row.line))?;
                tally.rows += 1;
            }
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    fn finish(&self, tally: &Tally, _: bool, _: &mut Report) -> Result<[Range<u64>; 2]> {
        let seen = self.seen.iter().filter(|seen| seen.load(Ordering::Relaxed)).count();
        if seen < self.seen.len() {
            return Err(cut_off(self.seen.len() as u64, seen as u64));
        } else if tally.rows > seen as u64 {
            return Err(Error::invalid("the matrix has a row twice"));
        }
        Ok(Default::default())
    }

    fn labels(&self) -> Option<[&[Vec<u8>]; 2]> {
        Some([&self.rows.all, &self.columns])
    }
}

impl MatrixRows {
    fn push(&self, text: &[u8], fields: &[Field], filled: &mut Vec<MatrixCell>) -> Result<()> {
        let (label, cells) = self.grid.splitter.label(text, fields);
        let Some(row) = self.rows.places.get(&*label).map(|&row| row as usize) else {
            return Err(Error::invalid(format_args!(
                "the row {} has no column in the matrix",
                excerpt(&label)
            )));
        };
        self.seen[row].store(true, Ordering::Relaxed);
        let columns = self.grid.part.columns(row, self.columns.len());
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
        for (column, cell) in columns.zip(cells) {
            let cell = cell.value(text);
            if cell.is_empty() {
                continue;
            }
            match self.grid.notation.weight(&cell) {
                Ok(-1.0) if self.grid.marks_gaps => {}
                Ok(weight) => filled.push((row as u32, column as u32, weight)),
                // The diagonal may hold anything.
                Err(_) if is_missing(&cell) || self.columns[column] == *label => {}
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
