//! The first phase: splitting the head into rows, under the delimiter that is given or fits.

use super::sample::Sample;
use super::separator;
use super::tools::{self, Tool};
use crate::detect::names::{self, Name};
use crate::detect::schema::starts_clustering;
use crate::message::{Error, Flag, Result, excerpt, phrase};
use crate::options::{Delimiter, Options};
use crate::source::Head;
use crate::text;

/// What a table must have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// At least two columns.
    Links,
    /// At least one, so blanks and pipes may well be part of an ID. They
    /// separate only if they did `beside` it, or if that reveals a header or numbers.
    Ids { beside: Option<Delimiter> },
}

impl Purpose {
    pub(super) fn least_width(self) -> usize {
        if self == Self::Links { 2 } else { 1 }
    }
}

/// How many fields most rows have.
pub(super) fn usual_width(sample: &Sample<'_>, purpose: Purpose) -> Result<usize> {
    let least = purpose.least_width();
    match sample.usual_width(least) {
        Some(width) => Ok(width),
        None if sample.rows.iter().all(|row| row.cells.is_empty()) => Ok(least),
        None => {
            let (row, line) = (excerpt(sample.rows[0].text.trim_ascii()), sample.rows[0].number);
            let error = Error::invalid(format_args!("a link has two ends, but {row} is one field"));
            let mut advice = phrase!["name the separator with ", Flag::DELIMITER];
            if sample.rows.iter().any(|row| row.before_blank) {
                let groups =
                    ", or if an empty line ends each group, put each group on one line and pass ";
                advice = phrase![advice, groups, Flag::FORMAT.text("groups")];
            }
            Err(error.advise(advice).at_line(line))
        }
    }
}

/// The delimiter that a first line like `sep=;` states, and what is below it.
pub(super) fn excel_delimiter(head: Head<'_>) -> (Option<Delimiter>, Head<'_>) {
    let line = text::lines(head.text).next().unwrap_or_default();
    let stated = (line.strip_prefix(b"\"").unwrap_or(line).split_at_checked(4))
        .filter(|(word, _)| word.eq_ignore_ascii_case(b"sep="))
        .and_then(|(_, rest)| rest.split_first())
        .filter(|(byte, rest)| rest.iter().all(|b| b == *byte || b"\",;\t\r\n".contains(b)))
        .and_then(|(&byte, _)| Delimiter::from_byte(byte));
    let below = Head { text: &head.text[line.len()..], lines_above: head.lines_above + 1, ..head };
    (stated, if stated.is_some() { below } else { head })
}

pub(super) fn is_result(head: Head<'_>, options: &Options) -> bool {
    options.stated_delimiter().is_none() && starts_clustering(head.text)
}

/// The rows of the head, and the tool whose layout they have, if that fixes their shape.
/// `stated` is the delimiter that the file itself names.
pub(super) fn rows<'a>(
    head: Head<'a>,
    stated: Option<Delimiter>,
    options: &Options,
    purpose: Purpose,
) -> Result<(Sample<'a>, Option<Tool>)> {
    // Any ID may stand in a result of ours.
    if is_result(head, options) {
        let head = Head { quotes: Some(true), ..head };
        let delimiter = Delimiter::from_byte(head.text[2]).expect("a comma or a tab");
        return Ok((Sample::new(head, delimiter, false), None));
    } else if purpose == Purpose::Links
        && let Some((sample, tool)) = tools::recognize(head, options)?
    {
        return Ok((sample, Some(tool)));
    }
    Ok((split(head, options.stated_delimiter().or(stated), options, purpose)?, None))
}

fn split<'a>(
    head: Head<'a>,
    given: Option<Delimiter>,
    options: &Options,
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
                        || row.filled().all(|cell| Name::new(cell).is_heading())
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
