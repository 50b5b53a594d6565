//! [`Table`]: the shape of a delimited text, whatever its columns are for.

use std::ops::RangeInclusive;

use super::header::{Evidence, evidence, heads_ids, omits_row_names};
use super::sample::{self, Line, Sample};
use super::{Column, Head, doubts, is_prose, names, preamble, separator};
use crate::error::{Error, Result, excerpt};
use crate::report::Report;
use crate::text::{self, Field, Notation};
use crate::{Decimal, Delimiter, Format, ReadOptions};

/// What a table must have.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// At least two columns.
    Links,
    /// At least one, so blanks and pipes may well be part of an ID. They
    /// separate only if they did `beside` it, or if that reveals a header or numbers.
    Ids { beside: Option<Delimiter> },
}

pub(crate) struct Table {
    pub(crate) delimiter: Delimiter,
    /// The bytes of the head above the first row of data.
    pub(crate) start: usize,
    /// The lines of the file above it.
    pub(crate) lines_above: u64,
    pub(crate) header_line: Option<u64>,
    /// The first line above the table that is neither blank nor a comment.
    pub(crate) title: Option<String>,
    /// None if the file has no rows at all.
    pub(crate) columns: Vec<Column>,
    /// How many fields a row has, not counting empty ones beyond the end.
    pub(crate) width: RangeInclusive<usize>,
    /// The file has comments at the top, and so may have more.
    pub(crate) commented: bool,
    /// It says, as KONECT files do, that its columns are separate ID spaces.
    pub(crate) bipartite: bool,
    /// The first row would be a line of counts if this many rows followed it.
    pub(crate) suspected_count: Option<u64>,
    pub(crate) warnings: Vec<String>,
}

impl Table {
    pub(crate) fn describe(&self, report: &mut Report) {
        report.say(format!("{}-separated", self.delimiter));
        if let Some(title) = &self.title {
            report.say(format!("skipped {title}"));
        }
        report.say(self.header_line.map_or("no header".into(), |n| format!("header on line {n}")));
        report.warnings.extend_from_slice(&self.warnings);
    }

    pub(crate) fn detect(whole: Head<'_>, options: &ReadOptions, purpose: Purpose) -> Result<Self> {
        let (stated, head) = excel_delimiter(whole);
        let by_format = match options.format {
            Some(Format::Csv) => Some(Delimiter::COMMA),
            Some(Format::Tsv) => Some(Delimiter::TAB),
            _ => None,
        };
        let sample = split(head, options.delimiter.or(by_format).or(stated), options, purpose)?;
        let least = if matches!(purpose, Purpose::Links) { 2 } else { 1 };
        let usual_width = match sample.usual_width(least) {
            Some(width) => width,
            None if sample.rows.iter().all(|row| row.cells.is_empty()) => least,
            None => return Err(one_column(&sample)),
        };
        let first = preamble::first_row(&sample, usual_width, options)?;
        let (titles, mut rows) = sample.rows.split_at(first);
        let top = rows.first().map_or(head.text.len(), |row| row.start);
        let comments = &sample.comments[..sample.comments.partition_point(|c| c.start < top)];

        let mut warnings = Vec::new();
        if let Some(row) =
            titles.last().filter(|row| row.width == usual_width && preamble::counts(row).is_some())
        {
            let shown = excerpt(row.text.trim_ascii());
            warnings.push(format!(
                "{shown} was skipped as counts; if it is a link, pass --skip {}",
                row.number - 1
            ));
        }
        // Any line can be an ID, so in a list of them these are only guesses.
        if let (Purpose::Ids { .. }, Some(last)) = (purpose, titles.last()) {
            warnings.push(format!(
                "the lines up to {} were skipped as a title; if they are rows, pass --skip 0 or \
                 --delimiter",
                last.number
            ));
        }
        let (mut start, mut header) = (top, None);
        if let [row, below @ ..] = rows {
            let found = evidence(row, below, options);
            let heads_ids = matches!(purpose, Purpose::Ids { .. }) && heads_ids(row, below);
            if options.header.unwrap_or(found >= Evidence::Kinds || heads_ids)
                && !row.cells.is_empty()
            {
                let rests_on_one_cell = found < Evidence::Kinds
                    && !row.cell(0).is_empty()
                    && !names::is_heading(row.cell(0));
                if rests_on_one_cell && options.header.is_none() {
                    let row = excerpt(row.text.trim_ascii());
                    warnings.push(format!(
                        "{row} was read as a header; if it is a row, pass --no-header"
                    ));
                }
                (start, header, rows) = (top + row.text.len(), Some(row.clone()), below);
            } else if found == Evidence::Mixed && options.header.is_none() {
                let row = excerpt(row.text.trim_ascii());
                warnings.push(format!("{row} was read as data; if it is a header, pass --header"));
            }
        }
        if header.is_none() && options.header != Some(false) {
            header =
                comments.last().and_then(|last| commented_header(last, &sample, rows, options));
        }
        if header.is_none() {
            warnings.extend(hashtags(comments, &sample, rows.first())?);
        }
        if let Some(header) = &mut header
            && omits_row_names(header, rows, options)
        {
            header.cells.insert(0, String::new());
            header.width += 1;
        }

        if matches!(purpose, Purpose::Links) && options.target.is_none() && !options.bipartite {
            warnings.extend(doubts::about_the_ends(header.as_ref(), rows));
        }

        let shape = header.as_ref().or(rows.first().filter(|row| !row.cells.is_empty()));
        let most = shape.map_or(if rows.is_empty() { 0 } else { usual_width }, |row| row.width);
        let used =
            header.iter().chain(rows).map(Line::trimmed_width).filter(|&width| width <= most);
        let fewest = header.as_ref().map_or(used.max().unwrap_or(0), Line::trimmed_width);
        let may_count = |(row, table): (&Line<'_>, _)| preamble::may_count(row, table);
        let unsure = header.is_none() && options.skip.is_none() && !sample.complete;
        Ok(Self {
            delimiter: sample.delimiter,
            start: whole.text.len() - head.text.len() + start,
            lines_above: head.lines_above + text::line_count(&head.text[..start]),
            header_line: header.as_ref().map(|header| header.number),
            title: titles.first().map(|title| excerpt(title.text.trim_ascii())),
            columns: profile(header.as_ref(), rows, most, sample.delimiter),
            width: fewest.max(least).min(most)..=most,
            commented: !comments.is_empty(),
            bipartite: comments.iter().any(|comment| konect_kind(comment) == Some("bip")),
            suspected_count: rows.split_first().filter(|_| unsure).and_then(may_count),
            warnings,
        })
    }
}

/// The delimiter that a first line like `sep=;` states, and what is below it.
fn excel_delimiter(head: Head<'_>) -> (Option<Delimiter>, Head<'_>) {
    let line = text::lines(head.text).next().unwrap_or_default();
    let stated = (line.strip_prefix(b"\"").unwrap_or(line).split_at_checked(4))
        .filter(|(word, _)| word.eq_ignore_ascii_case(b"sep="))
        .and_then(|(_, rest)| rest.split_first())
        .filter(|(byte, rest)| rest.iter().all(|b| b == *byte || b"\",;\t\r\n".contains(b)))
        .and_then(|(&byte, _)| Delimiter::from_byte(byte));
    let below = Head { text: &head.text[line.len()..], lines_above: head.lines_above + 1, ..head };
    (stated, if stated.is_some() { below } else { head })
}

fn split<'a>(
    head: Head<'a>,
    given: Option<Delimiter>,
    options: &ReadOptions,
    purpose: Purpose,
) -> Result<Sample<'a>> {
    let under = |delimiter| Sample::new(head, delimiter, !options.no_comments);
    if let Some(given) = given {
        return Ok(under(given));
    }
    let mut candidates = separator::USUAL.to_vec();
    if let Purpose::Ids { beside } = purpose {
        candidates.extend(beside.filter(|beside| !separator::USUAL.contains(beside)));
        let by_tabs = under(Delimiter::TAB);
        let width = by_tabs.usual_width(2);
        if width.is_some() && by_tabs.rows.iter().all(|row| Some(row.width) == width) {
            return Ok(by_tabs);
        }
        candidates.retain(|&delimiter| {
            let sample = under(delimiter);
            let named = sample.rows.iter().take(4).any(|row| {
                row.width > 1
                    && (row.filled().any(|cell| names::same(cell, "id"))
                        || row.filled().all(names::is_heading)
                        || row.filled().all(|cell| text::is_number(cell.as_bytes())))
            });
            let plausible = named
                || beside == Some(delimiter)
                || ![Delimiter::PIPE, Delimiter::BLANKS].contains(&delimiter);
            plausible && sample.usual_width(1) > Some(1)
        });
    }
    if let Some(sample) = separator::choose(head, &candidates, !options.no_comments)? {
        return Ok(sample);
    }
    // Comments alone may be a header, or rows of hashtags.
    let by_comments = separator::choose(head, &candidates, false).ok().flatten();
    let empty = under(Delimiter::COMMA).rows.is_empty();
    Ok(under(match (purpose, by_comments) {
        (_, Some(sample)) if empty => sample.delimiter,
        (Purpose::Links, _) => Delimiter::COMMA,
        // The least likely to stand in an ID further down.
        (Purpose::Ids { .. }, _) => Delimiter::TAB,
    }))
}

fn one_column(sample: &Sample<'_>) -> Error {
    let row = &sample.rows[0];
    Error::invalid(format_args!(
        "a link has two ends, but {} is one field; name the separator with --delimiter",
        excerpt(row.text.trim_ascii())
    ))
    .at_line(row.number)
}

/// `sym`, `asym` or `bip`, from a line like `% bip unweighted`.
fn konect_kind(comment: &Line<'_>) -> Option<&'static str> {
    let rest = comment.text.trim_ascii().strip_prefix(b"%")?.trim_ascii();
    let first = rest.split(u8::is_ascii_whitespace).next()?;
    ["sym", "asym", "bip"].into_iter().find(|kind| kind.as_bytes() == first)
}

/// The last comment above the table, if it is the header.
fn commented_header<'a>(
    comment: &Line<'a>,
    sample: &Sample<'_>,
    rows: &[Line<'_>],
    options: &ReadOptions,
) -> Option<Line<'a>> {
    let width = rows.first().map(|row| row.width);
    let fits = |header: &Line<'_>| width.is_none_or(|width| header.width == width);
    let header = [sample.delimiter, Delimiter::BLANKS]
        .into_iter()
        .find_map(|delimiter| Some((comment.uncommented(delimiter).filter(fits)?, delimiter)));
    // Any comment with the right number of words fits, and is text above numbers.
    let (header, delimiter) = header.filter(|_| konect_kind(comment).is_none())?;
    let is_header = match evidence(&header, rows, options) {
        Evidence::Names => true,
        Evidence::Kinds if delimiter == Delimiter::BLANKS => {
            header.filled().skip(2).any(|cell| names::same(cell, "weight"))
        }
        Evidence::Kinds => is_prose(comment.text) || header.filled().all(|c| !c.starts_with('#')),
        Evidence::Mixed | Evidence::None => false,
    };
    is_header.then_some(header)
}

/// A warning if a comment above the table may be a row such as `#rust,#go`, and
/// an error if there are no other rows.
fn hashtags(
    comments: &[Line<'_>],
    sample: &Sample<'_>,
    first_row: Option<&Line<'_>>,
) -> Result<Option<String>> {
    let is_like_a_row = |comment: &&Line<'_>| {
        let width = comment.uncommented(sample.delimiter).map_or(0, |row| row.width);
        !is_prose(comment.text) && first_row.map_or(width > 1, |row| row.width == width)
    };
    let Some(comment) = comments.iter().find(is_like_a_row) else { return Ok(None) };
    let (shown, line) = (excerpt(comment.text.trim_ascii()), comment.number);
    let doubt = format!("{shown} reads as a comment; if it is a row, pass --no-comments");
    match first_row {
        Some(_) => Ok(Some(format!("line {line}: {doubt}"))),
        None => Err(Error::invalid(format_args!("there are no rows: {doubt}")).at_line(line)),
    }
}

fn profile(
    header: Option<&Line<'_>>,
    rows: &[Line<'_>],
    width: usize,
    delimiter: Delimiter,
) -> Vec<Column> {
    // Where semicolons separate, it is because commas are decimal.
    let usual = if delimiter == Delimiter::SEMICOLON { Decimal::Comma } else { Decimal::Point };
    let mut leading = true;
    let describe = |index| {
        let name = header.map(|header| header.cell(index).trim().to_owned());
        let cells = sample::column(rows, index);
        let present = cells.clone().filter(|cell| !text::is_missing(cell));
        let numbers = present.clone().filter(|cell| text::is_number(cell)).count();
        let empty = cells.clone().all(<[u8]>::is_empty);
        let unnamed = name.as_deref().is_some_and(names::is_unnamed);
        let numbers_rows =
            leading && unnamed && rows.iter().all(|r| r.cell(index).parse::<u64>().is_ok());
        let is_filler =
            numbers_rows || (empty && (unnamed || name.is_none() && (leading || index > 1)));
        leading &= is_filler;
        Column {
            name: name.filter(|name| !name.is_empty()),
            numeric: 2 * numbers > present.count(),
            is_filler,
            is_index: false,
            notation: Notation::suggested_by(cells, usual),
        }
    };
    (0..width.min(sample::MAX_CELLS)).map(describe).collect()
}

/// How many of a blank-separated row's fields come before a trailing note: a
/// comment, or the `{'weight': 3}` that networkx writes, which counts as one.
pub(crate) fn width_before_note(text: &[u8], fields: &[Field]) -> usize {
    let note =
        fields.iter().enumerate().skip(2).find_map(|(index, field)| match *field.value(text) {
            _ if field.is_quoted() => None,
            [b'#' | b'%'] => Some(index),
            [b'{', ..] => Some(index + 1),
            _ => None,
        });
    note.unwrap_or(fields.len())
}
