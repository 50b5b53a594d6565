//! One set of IDs on a line, as MCL writes its clusters and as in an adjacency list. The first
//! is linked to each of the others.

use std::borrow::Cow;

use super::batch::LinkList;
use super::reader::{Graph, Pump};
use super::row::Row;
use super::selection::Selection;
use super::span::Span;
use super::tally::Tally;
use crate::message::{Error, Flag, Message, Report, Result, phrase};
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
    let delimiter = options.delimiter.unwrap_or_else(|| detect(text.head(), has_comments, report));
    report.say(format!("{delimiter}-separated groups"));
    report.pin(Flag::FORMAT.text(Format::Groups));
    report.pin(Flag::DELIMITER.text(delimiter.name()));
    options.skip.into_iter().for_each(|lines| report.pin(Flag::SKIP.number(lines)));
    Ok(Groups { text, delimiter, has_comments })
}

/// The first of a tab, a comma and a blank that any line has.
fn detect(head: Head<'_>, has_comments: bool, report: &mut Report) -> Delimiter {
    let rows = text::lines(head.text)
        .filter(|line| !is_remark(line, has_comments))
        .map(<[u8]>::trim_ascii);
    let has = |sign: &[u8]| rows.clone().any(|row| memchr::memmem::find(row, sign).is_some());
    let mut found = [Delimiter::TAB, Delimiter::COMMA, Delimiter::BLANKS]
        .into_iter()
        .filter(|it| has(&it.bytes()[..1]));
    let (first, second) = (found.next(), found.next());
    let doubt = match (first, second) {
        // Between tabs an ID may well have blanks, and so may one after a comma and a blank.
        (Some(first), Some(Delimiter::BLANKS)) if first == Delimiter::TAB || has(b", ") => None,
        (Some(first), Some(second)) => {
            Some(format!("IDs were split at each {first}, and not at each {second}"))
        }
        (None, _) if has(b";") || has(b"|") => {
            Some("no line has a tab, a comma or a blank, so each is one ID".into())
        }
        _ => None,
    };
    report.warnings.extend(doubt.map(|fact| {
        Message::new(fact).advise(phrase!["name the separator with ", Flag::DELIMITER])
    }));
    first.unwrap_or(Delimiter::BLANKS)
}

/// A line like `# note` or `(2 rows)`, or the command that networkx puts first.
fn is_remark(line: &[u8], has_comments: bool) -> bool {
    let is_command = || line.starts_with(b"#/") || line.trim_ascii_end().ends_with(b".py");
    is_footer(line) || has_comments && is_comment(line) && (is_prose(line) || is_command())
}

impl Graph for Groups<'_, '_> {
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
                let Some(_) = rows.next(&mut fields)? else { break };
                fields.retain(|field| {
                    !selection.markers.is_missing(&field.value(text), field.is_quoted())
                });
                let Some((&first, others)) = fields.split_first() else { continue };
                tally.rows += 1;
                for other in others.iter().map(Some).chain(others.is_empty().then_some(None)) {
                    selection.push(Pair { text, ends: [Some(first), other.copied()] }, links)?;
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
