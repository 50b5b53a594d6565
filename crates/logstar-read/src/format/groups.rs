//! One set of IDs on a line, as MCL writes its clusters and as in an adjacency list. The first
//! is linked to each of the others.

use std::ops::Range;

use super::source::{Identified, Selected, Source};
use crate::detect::{Column, Graph, GraphForm, SAMPLE_ROWS, Schema};
use crate::message::{Error, Flag, Report, Result, phrase};
use crate::options::{Delimiter, Format, Options};
use crate::pieces::tally::Tally;
use crate::pieces::{Body, CellList, TextFormat, Wanted};
use crate::source::{Head, Text};
use crate::text::{self, Marks, Rows, is_comment, is_footer, is_prose};

#[derive(Clone, Copy)]
struct SetRows {
    delimiter: Delimiter,
    has_comments: bool,
    /// Whether quotes enclose IDs, if that is known.
    quotes: Option<bool>,
}

pub(super) fn open<'a>(
    text: Text<'a>,
    options: &Options,
    report: &mut Report,
) -> Result<Identified<'a>> {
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
    let lines = text::lines(text.head().text).filter(|it| !is_remark(it, has_comments));
    let cells = lines.flat_map(|line| line.split(|byte| delimiter.bytes().contains(byte)));
    let ids = cells.map(|cell| String::from_utf8_lossy(cell.trim_ascii()).trim_matches('"').into());
    let columns = vec![Column { cells: ids.take(SAMPLE_ROWS).collect(), ..Column::default() }];
    let graph = Graph {
        form: GraphForm::Sets,
        is_bipartite: false,
        weights: Err("groups have none".into()),
    };
    let schema = Schema { columns, graph: Some(graph), ..Schema::default() };
    let rows = SetRows { delimiter, has_comments, quotes: text.head().quotes };
    Ok(Identified::new(schema, (text, rows)))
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

impl<'a> Source<'a> for (Text<'a>, SetRows) {
    /// A row has one slot, which is a list.
    fn select(self: Box<Self>, _: &Wanted, _: Selected<'_>) -> Result<Body<'a>> {
        let (text, rows) = *self;
        let lines_above = text.head().lines_above;
        Ok(Body::Text { chunks: text.chunks.into(), lines_above, format: Box::new(rows) })
    }
}

impl TextFormat for SetRows {
    fn parse(&self, text: &[u8], marks: &mut Marks, cells: &mut CellList) -> Result<Tally> {
        text::refuse_hole(text)?;
        let marks = marks.find_quoted(text, self.delimiter, self.quotes != Some(false));
        let mut rows = Rows::new(text, marks, self.delimiter);
        let (mut fields, mut tally) = (Vec::new(), Tally::default());
        while let Some(line) = text::lines(&text[rows.place()..]).next() {
            if is_remark(line, self.has_comments) {
                rows.skip_line(line.len());
                tally.comments += 1;
                continue;
            }
            let Some(row) = rows.next(&mut fields)? else { break };
            if self.quotes.is_none() {
                tally
                    .runaways
                    .see((text, self.delimiter), (row, rows.place()), &fields, |_, _| true);
            }
            let first = cells.items.len();
            for &field in &fields {
                let item = cells.field(text, field);
                cells.items.push(item);
            }
            cells.spans.push(cells.list(first));
            cells.end_rows(1, row.line);
            tally.rows += u64::from(fields.iter().any(|field| !field.is_empty(text)));
        }
        Ok(Tally { lines: rows.lines(), unfinished: text.len() - rows.place(), ..tally })
    }

    fn finish(&self, tally: &Tally, _: bool, report: &mut Report) -> Result<[Range<u64>; 2]> {
        tally.runaways.refuse()?;
        (report.rows, report.comments) = (Some(tally.rows), tally.comments);
        Ok(Default::default())
    }
}
