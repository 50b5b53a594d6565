//! One set of IDs on a line, as MCL writes its clusters and as in an adjacency list. The first
//! is linked to each of the others.

use std::borrow::Cow;

use super::batch::LinkList;
use super::reader::{Graph, Pump};
use super::row::Row;
use super::selection::Selection;
use super::span::Span;
use super::tally::Tally;
use crate::layout::SAMPLE_ROWS;
use crate::message::{Error, Flag, Report, Result, phrase};
use crate::options::{Delimiter, Format, ReadOptions};
use crate::source::{Head, Text};
use crate::text::{self, Field, Marks, Rows, is_comment, is_footer, is_prose};

pub(super) struct Groups<'t, 'a> {
    text: &'t mut Text<'a>,
    delimiter: Delimiter,
    has_comments: bool,
}

pub(super) fn open<'t, 'a>(
    text: &'t mut Text<'a>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Groups<'t, 'a>> {
    if options.header == Some(true) {
        return Err(Error::invalid("groups have no header")
            .advise(phrase!["pass over one with ", Flag::SKIP.number(1)]));
    }
    let has_comments = !options.no_comments;
    let delimiter = options.delimiter.map_or_else(|| detect(text.head(), has_comments), Ok)?;
    report.say(format!("{delimiter}-separated groups"));
    report.pin(Flag::FORMAT.text(Format::Groups));
    report.pin(Flag::DELIMITER.text(delimiter.name()));
    options.skip.into_iter().for_each(|lines| report.pin(Flag::SKIP.number(lines)));
    Ok(Groups { text, delimiter, has_comments })
}

/// The first of a tab, a comma and a blank that any line has.
fn detect(head: Head<'_>, has_comments: bool) -> Result<Delimiter> {
    let rows = text::lines(head.text)
        .filter(|line| !is_remark(line, has_comments))
        .map(<[u8]>::trim_ascii);
    let has = |sign: &[u8]| rows.clone().any(|row| memchr::memmem::find(row, sign).is_some());
    let mut found = [Delimiter::TAB, Delimiter::COMMA, Delimiter::BLANKS]
        .into_iter()
        .filter(|it| has(&it.bytes()[..1]));
    let (first, second) = (found.next(), found.next());
    let rival = match (first, second) {
        // Between tabs an ID may well have blanks, and so may one after a comma and a blank.
        (Some(first), Some(Delimiter::BLANKS)) if first == Delimiter::TAB || has(b", ") => None,
        (Some(_), second) => second,
        (None, _) => {
            [Delimiter::SEMICOLON, Delimiter::PIPE].into_iter().find(|it| has(&it.bytes()[..1]))
        }
    };
    let first = first.unwrap_or(Delimiter::BLANKS);
    let Some(rival) = rival else { return Ok(first) };
    let [first, rival] = [first, rival].map(|it| Flag::DELIMITER.text(it.name()));
    Err(Error::invalid("the IDs could be split in two ways")
        .advise(phrase!["pass ", first, " or ", rival]))
}

/// A line like `# note` or `(2 rows)`, or the command that networkx puts first.
fn is_remark(line: &[u8], has_comments: bool) -> bool {
    let is_command = || line.starts_with(b"#/") || line.trim_ascii_end().ends_with(b".py");
    is_footer(line) || has_comments && is_comment(line) && (is_prose(line) || is_command())
}

impl Graph for Groups<'_, '_> {
    fn sample(&self) -> Vec<String> {
        let lines =
            text::lines(self.text.head().text).filter(|it| !is_remark(it, self.has_comments));
        let cells = lines.flat_map(|line| line.split(|byte| self.delimiter.bytes().contains(byte)));
        let ids =
            cells.map(|cell| String::from_utf8_lossy(cell.trim_ascii()).trim_matches('"').into());
        ids.take(SAMPLE_ROWS).collect()
    }

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()> {
        if selection.limits.is_some() && !selection.may_lack_weights {
            return Err(Error::invalid("weights are needed, but groups have none"));
        }
        let Self { delimiter, has_comments, .. } = *self;
        let lines_above = self.text.head().lines_above;
        let parse = |text: &[u8], marks: &mut Marks, links: &mut LinkList| {
            text::refuse_hole(text)?;
            let (mut rows, mut fields, mut tally) = (
                Rows::new(text, marks.find(text, delimiter), delimiter),
                Vec::new(),
                Tally::default(),
            );
            while let Some(line) = text::lines(&text[rows.place()..]).next() {
                if is_remark(line, has_comments) {
                    rows.skip_line(line.len());
                    tally.comments += 1;
                    continue;
                }
                let Some(row) = rows.next(&mut fields)? else { break };
                // The first with an ID is linked to the others.
                let is_empty = |field: &&Field| {
                    let cell = field.value(text);
                    selection.cells[0]
                        .id(&cell, field.is_quoted(), |_, _| {})
                        .is_ok_and(|id| id.is_empty())
                };
                let ids = &fields[fields.iter().take_while(is_empty).count()..];
                let Some((&first, others)) = ids.split_first() else { continue };
                tally.rows += 1;
                for other in others.iter().map(Some).chain(others.is_empty().then_some(None)) {
                    let pair = Pair { text, ends: [Some(first), other.copied()] };
                    selection.push(pair, links).map_err(|error| error.at_line(row.line))?;
                }
            }
            Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
        };
        let tally = pump.text(&mut self.text.chunks, lines_above, &parse)?;
        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    text: &'a [u8],
    ends: [Option<Field>; 2],
}

impl<'a> Row<'a> for Pair<'a> {
    #[inline(always)]
    fn cell(self, column: usize) -> (Cow<'a, [u8]>, Option<Span>) {
        match self.ends.get(column) {
            Some(Some(field)) => (field.value(self.text), field.range(self.text).map(Span::new)),
            _ => Default::default(),
        }
    }

    fn is_quoted(self, column: usize) -> bool {
        self.ends[column].is_some_and(Field::is_quoted)
    }
}
