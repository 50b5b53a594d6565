//! A matrix as a table of numbers, perhaps below a title or a header and beside row names.
//!
//! A row or column that is wrongly kept or dropped mostly changes a shape, and so ends in an
//! error. But a spoilt row of A spoils that row of C, so none that could be one goes unsaid.

use super::digits::Digits;
use super::numbers::{MatrixEntries, MatrixEntry, oversized};
use super::stored::StoredMatrix;
use crate::message::{Error, Flag, Report, Result, count, excerpt, phrase};
use crate::options::{Decimal, Delimiter, Options};
use crate::pieces::tally::require_closed;
use crate::source::{Head, Text};
use crate::text::{self, Field, Marks, Notation, Rows, is_comment, is_prose};

fn is_number(cell: &[u8]) -> bool {
    text::is_number(cell) || MatrixEntry::parse(cell, Notation::POINT).is_ok()
}

/// What R, a database or a spreadsheet writes where it has no number.
fn is_missing(cell: &[u8]) -> bool {
    let words: [&[u8]; 5] = [b"NA", b"N/A", b"#N/A", b"NULL", b"None"];
    let is_code = |code: &[u8]| code.iter().all(|byte| matches!(byte, b'A'..=b'Z' | b'/' | b'0'));
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || matches!(cell, [b'#', code @ .., b'!' | b'?'] if is_code(code))
}

/// The cells of one line, without empty ones at the end.
fn split(line: &[u8], delimiter: Delimiter) -> Vec<Vec<u8>> {
    let (mut marks, mut fields) = (Marks::default(), Vec::new());
    _ = Rows::new(line, marks.find(line, delimiter), delimiter).next(&mut fields);
    trimmed(line, &fields).iter().map(|field| field.value(line).into()).collect()
}

fn trimmed<'a>(text: &[u8], fields: &'a [Field]) -> &'a [Field] {
    &fields[..fields.iter().rposition(|field| !field.is_empty(text)).map_or(0, |last| last + 1)]
}

/// The delimiter and the decimal mark, judged by the last rows of the head.
fn layout(head: Head<'_>, options: &Options) -> (Delimiter, Notation) {
    use Delimiter as D;
    let lines = text::lines(head.text)
        .filter(|line| !is_comment(line) && line.iter().any(u8::is_ascii_alphanumeric));
    let lines: Vec<_> = lines.collect();
    let lines = &lines[lines.len().saturating_sub(20)..];
    let usual = [D::TAB, D::SEMICOLON, D::PIPE, D::COMMA, D::BLANKS];
    let is_row = |cells: &Vec<Vec<u8>>| {
        let is_name_or_number =
            |cell: &[u8]| is_number(cell) || !cell.first().is_some_and(u8::is_ascii_digit);
        cells.len() > 1
            && is_name_or_number(&cells[0])
            && cells[1..].iter().all(|cell| is_number(cell))
    };
    let score = |&delimiter: &D| {
        let rows = lines.iter().map(|line| split(line, delimiter)).filter(is_row).count();
        (rows, lines.last().is_some_and(|last| last.contains(&delimiter.bytes()[0])))
    };
    let stated = options.stated_delimiter();
    let delimiter = stated.or_else(|| usual.into_iter().rev().max_by_key(score)).unwrap_or(D::TAB);

    let cells: Vec<_> = lines.iter().flat_map(|line| split(line, delimiter)).collect();
    let otherwise = if delimiter == D::SEMICOLON { Decimal::Comma } else { Decimal::Point };
    let suggested = || Notation::suggested_by(cells.iter().map(Vec::as_slice), otherwise);
    (delimiter, suggested().under(options))
}

struct NumberTable<'a> {
    options: &'a Options,
    notation: Notation,
    /// The last line above the numbers, its width, and whether it is above row names.
    header: Option<(u64, usize, bool)>,
    /// The fields of a row, and how many of them are its name. The first row sets both.
    width: usize,
    names: usize,
    rows: usize,
    numbers: MatrixEntries,
    digits: Digits,
    /// The line of an integer that was too long, and whether any entry is not an integer.
    oversized: Option<u64>,
    has_floats: bool,
    /// The first row's name, if only its being no number made the first column one of names.
    first_name: Option<String>,
    /// The first line of only separators below a row, and whether a row is below it too.
    hole: Option<(u64, bool)>,
}

impl NumberTable<'_> {
    /// Whether a line that starts like a comment is one.
    fn is_remark(&self, line: &[u8], delimiter: Delimiter) -> bool {
        let cells = split(line, delimiter);
        let has_shape = self.rows > 0 && cells.len() == self.width && !is_prose(line);
        !has_shape && !cells.first().is_some_and(|cell| is_missing(cell))
    }

    fn add(&mut self, text: &[u8], all: &[Field], line: u64) -> Result<()> {
        let mut fields = trimmed(text, all);
        if fields.is_empty() {
            if self.rows > 0 && all.len() > 1 {
                self.hole.get_or_insert((line, false));
            }
            return Ok(());
        } else if self.rows == 0 && !self.begin(text, fields, line) {
            return Ok(());
        }
        self.hole.iter_mut().for_each(|hole| hole.1 = true);
        if (fields.len()..=all.len()).contains(&self.width) {
            fields = &all[..self.width];
        }
        if let Some(name) = self.first_name.as_ref().filter(|_| is_number(&fields[0].value(text))) {
            return Err(Error::invalid(format_args!(
                "this row starts with a number, but the first with {name}, which is none"
            )));
        }
        if fields.len() != self.width {
            let found = count(fields.len(), "field");
            return Err(Error::invalid(format_args!(
                "this row has {found} where the first has {}",
                self.width
            ))
            .advise(phrase!["see ", Flag::SKIP, " and ", Flag::DELIMITER]));
        }
        for field in &fields[self.names..] {
            let written = field.value(text);
            let cell = MatrixEntry::parse(&written, self.notation)?;
            match cell {
                MatrixEntry::Integer(_) => {}
                MatrixEntry::Oversized(_) => _ = self.oversized.get_or_insert(line),
                _ => self.has_floats = true,
            }
            let mark = if self.notation.decimal == Decimal::Comma { b',' } else { b'.' };
            self.digits.see(&written, &cell.parts(), mark);
            self.numbers.push(cell)?;
        }
        self.rows += 1;
        Ok(())
    }

    /// Whether the numbers start with this row.
    fn begin(&mut self, text: &[u8], fields: &[Field], line: u64) -> bool {
        let numeric = |field: &Field| is_number(&field.value(text)) && !field.is_empty(text);
        let (has_corner, is_labelled) = (fields[0].is_empty(text), !numeric(&fields[0]));
        let is_entry = |field: &Field| numeric(field) || is_missing(&field.value(text));
        let has_entries = fields.len() > 1 && fields[1..].iter().all(is_entry);
        let is_header = match (self.options.header, self.header) {
            (Some(true), None) => true,
            (Some(_), _) => false,
            (None, _) => has_corner || !is_entry(&fields[0]) && !has_entries,
        };
        if is_header {
            self.header = Some((line, fields.len(), has_corner || is_labelled && has_entries));
            return false;
        }
        // pandas leaves the cell above the row names empty, and R leaves it out.
        let is_named = self.header.is_some_and(|(_, width, has_corner)| {
            has_corner || width + 1 == fields.len() && fields[0].is_quoted()
        });
        let fits = self.header.is_some_and(|(_, width, _)| width + 1 >= fields.len());
        if !is_named && fits && !is_entry(&fields[0]) {
            self.first_name = Some(excerpt(fields[0].value(text)));
        }
        (self.width, self.names) =
            (fields.len(), usize::from(is_named || self.first_name.is_some()));
        true
    }
}

pub(super) fn read(
    text: &mut Text<'_>,
    options: &Options,
    report: &mut Report,
) -> Result<StoredMatrix> {
    let (delimiter, notation) = layout(text.head(), options);
    report.say(format!("{delimiter}-separated"));
    let numbers = MatrixEntries::Integers(Vec::new());
    let mut table = NumberTable {
        options,
        notation,
        header: None,
        width: 0,
        names: 0,
        rows: 0,
        numbers,
        digits: Digits::NONE,
        oversized: None,
        has_floats: false,
        first_name: None,
        hole: None,
    };
    let (mut marks, mut fields) = (Marks::default(), Vec::new());
    text.each_chunk(|chunk| {
        let text = chunk.text;
        let mut rows = Rows::new(text, marks.find(text, delimiter), delimiter);
        while let Some(line) = text::lines(&text[rows.place()..]).next() {
            if is_comment(line) && !options.no_comments && table.is_remark(line, delimiter) {
                rows.skip_line(line.len());
                continue;
            }
            let Some(row) = rows.next(&mut fields)? else {
                return require_closed(line).map_err(|error| error.below(rows.lines()));
            };
            let added = table.add(text, &fields, chunk.lines_above + row.line);
            added.map_err(|error| error.at_line(row.line))?;
        }
        Ok(())
    })?;

    let NumberTable { header, width, names, rows, numbers, .. } = table;
    if let Some(line) = table.oversized.filter(|_| !table.has_floats) {
        return Err(oversized().at_line(line));
    } else if rows == 0 {
        return Err(
            Error::invalid("there is no row of numbers").advise(phrase!["see ", Flag::DELIMITER])
        );
    }
    header.into_iter().for_each(|(line, ..)| report.say(format!("header on line {line}")));
    if let Some((line, true)) = table.hole {
        let fault = Error::invalid("this line has only separators, and may be a row");
        return Err(fault.advise("fill it in, or remove it").at_line(line));
    }
    if names > 0 {
        report.say("row names");
    }
    if notation.decimal == Decimal::Comma && table.has_floats {
        report.say("decimal commas");
    }
    report.say(format!("{rows} x {} {}", width - names, numbers.kind()));
    Ok(StoredMatrix::Dense {
        numbers,
        shape: [rows, width - names],
        by_columns: false,
        digits: table.digits,
    })
}
