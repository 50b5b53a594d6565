//! A table as psql, mysql, sqlite, sqlcmd, DuckDB, Spark or Markdown prints it, made into CSV
//! line for line. Such programs also shorten and wrap what they print, which is an error here.

mod style;

use self::style::Style;
use crate::detect::{Purpose, starts_clustering};
use crate::message::{Error, Result, count, excerpt};
use crate::source::{Head, Text};
use crate::text::{self, stated_rows, write_field};

/// Its style, if a text is a printed table.
pub(super) fn find(head: Head<'_>, purpose: Purpose) -> Option<Style> {
    Style::find(head, purpose).filter(|_| !starts_clustering(head.text))
}

pub(super) fn as_csv(mut text: Text<'_>, style: Style, chunk_size: usize) -> Result<Text<'_>> {
    let lines_above = text.head().lines_above;
    let mut printed = Printed { style, lines: 0, rows: 0, run: 0, runs: 0, has_long_run: false };
    let (mut chunk, mut blanks) = (Vec::new(), lines_above as usize);
    let convert = move |csv: &mut Vec<u8>| {
        csv.resize(std::mem::take(&mut blanks), b'\n');
        let more = text.chunks.next(&mut chunk)?;
        for line in text::lines(&chunk) {
            printed.convert(String::from_utf8_lossy(line).trim_end_matches(['\r', '\n']), csv)?;
            csv.push(b'\n');
        }
        Ok(more)
    };
    Text::converted(convert, 0, chunk_size)
}

struct Printed {
    style: Style,
    lines: usize,
    /// Below the header.
    rows: u64,
    /// The rows since a rule or a blank line, and how many such runs there have been.
    run: u64,
    runs: u64,
    has_long_run: bool,
}

impl Printed {
    fn convert(&mut self, line: &str, csv: &mut Vec<u8>) -> Result<()> {
        let below_header = self.lines.checked_sub(self.style.titles);
        self.lines += 1;
        if below_header.is_none_or(|below| below == 1 && self.style.has_types) {
            return Ok(());
        } else if line.trim().is_empty() || style::rule(line.trim_end()).is_some() {
            self.run = 0;
            return Ok(());
        } else if let Some(stated) = stated_rows(line.trim()) {
            let fault = || {
                Error::invalid(format_args!(
                    "this line counts {}, but there are {}",
                    count(stated, "row"),
                    self.rows
                ))
            };
            return if stated == self.rows { Ok(()) } else { Err(fault()) };
        }
        let unfit = |fault| {
            Error::invalid(format_args!("{} {fault}", excerpt(line.trim())))
                .advise("export the table as CSV")
        };
        let cells =
            self.style.cells(line).ok_or_else(|| unfit("does not fit the printed table"))?;
        if cells.iter().zip(&self.style.columns).any(|(cell, room)| is_shortened(cell, room.len()))
        {
            return Err(unfit("has been shortened for printing"));
        }
        if below_header != Some(0) || !self.style.has_header {
            (self.rows, self.runs, self.run) =
                (self.rows + 1, self.runs + u64::from(self.run == 0), self.run + 1);
            self.has_long_run |= self.run > 1;
        }
        if self.has_long_run && self.runs > 1 {
            return Err(unfit("is in a second table, or in one whose cells are wrapped"));
        }
        for (cell, place) in cells.iter().zip(0..) {
            csv.extend((place > 0).then_some(b','));
            write_field(csv, cell.trim());
        }
        Ok(())
    }
}

/// Whether a padded cell ends as DuckDB and Spark end one that is too long, or psql one that goes on.
fn is_shortened(cell: &str, room: usize) -> bool {
    let text = cell.trim();
    text.ends_with('…')
        || text == "·"
        || text.ends_with("...") && text.chars().count() == 20
        || cell.starts_with(' ') && cell.ends_with('+') && cell.chars().count() >= room
}
