//! The labels of a matrix's rows. A cell may link to a row far below it, so where no header
//! lists them they take a pass of their own.

use std::collections::HashMap;
use std::io::{Seek, Write};

use super::grid::{self, Grid};
use crate::message::{Error, Result, excerpt};
use crate::options::Options;
use crate::source::Text;
use crate::text::{self, Marks, Rows};

/// Those of the rows or of the columns, in order.
#[derive(Clone, Default)]
pub(super) struct MatrixLabels {
    pub(super) all: Vec<Vec<u8>>,
    pub(super) places: HashMap<Vec<u8>, u32>,
}

/// Adds a label, which must be new.
pub(super) fn add(labels: &mut MatrixLabels, label: &[u8]) -> Result<()> {
    if label.is_empty() {
        Err(Error::invalid("a label of the matrix is empty"))
    } else if labels.places.insert(label.into(), labels.all.len() as u32).is_some() {
        Err(Error::invalid(format_args!("the matrix has the label {} twice", excerpt(label))))
    } else {
        labels.all.push(label.into());
        Ok(())
    }
}

/// Adds those of some whole lines.
pub(super) fn add_rows(labels: &mut MatrixLabels, lines: &[u8], grid: &Grid) -> Result<()> {
    /// The rest of a line need not be split.
    const MAX_LABEL: usize = 4096;
    let (mut marks, mut fields, mut start) = (Marks::default(), Vec::new(), Vec::new());
    for (line, number) in text::lines(lines).zip(1..) {
        start.splice(.., line[..line.len().min(MAX_LABEL)].iter().copied().chain([b'\n']));
        let delimiter = grid.splitter.delimiter;
        _ = Rows::new(&start, marks.find(&start, delimiter), delimiter).next(&mut fields);
        if fields.iter().any(|field| !field.is_empty(&start)) {
            add(labels, &grid.splitter.label(&start, &fields).0)
                .map_err(|error| error.at_line(number))?;
        }
    }
    Ok(())
}

/// Reads all the labels below the head's first `grid.start` bytes. A file is opened again for
/// that. Anything else is used up, so it is copied to a file with no name, which is returned.
pub(super) fn scan(
    labels: &mut MatrixLabels,
    text: &mut Text<'_>,
    grid: &Grid,
    options: &Options,
) -> Result<Option<Text<'static>>> {
    if let Some(mut again) = if grid.is_wrapped { None } else { text.again(options)? } {
        again.pass_over(grid.start);
        return again.each_chunk(|chunk| add_rows(labels, chunk.text, grid)).map(|()| None);
    }
    let (mut copy, mut row) = (tempfile::tempfile()?, Vec::new());
    copy.write_all(&b"\n".repeat(grid.lines_above as usize))?;
    let (mut lines, mut lines_above) = (0, grid.lines_above);
    // A wrapped row becomes one line and some blank ones, so that lines keep their numbers.
    let mut flush = |row: &mut Vec<u8>, lines: &mut u64| -> Result<()> {
        row.extend((0..*lines).map(|_| b'\n'));
        add_rows(labels, row, grid).map_err(|error| error.at_line_of_file(lines_above + 1))?;
        lines_above += std::mem::take(lines);
        Ok(copy.write_all(&std::mem::take(row))?)
    };
    text.pass_over(grid.start);
    text.each_chunk(|chunk| {
        for (line, number) in text::lines(chunk.text).zip(1..) {
            if !(grid.is_wrapped && grid::continues(line)) {
                flush(&mut row, &mut lines)?;
            } else if row.len() > text::MAX_ROW {
                return Err(text::row_too_long().at_line(number));
            }
            row.extend(line.iter().filter(|byte| !b"\r\n".contains(byte)));
            lines += 1;
        }
        Ok(())
    })?;
    flush(&mut row, &mut lines)?;
    copy.rewind()?;
    Text::of(copy, grid.lines_above, options.chunk_size()).map(Some)
}
