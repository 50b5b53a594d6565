//! Where the table starts: below a title, a URL or lines of counts, and never
//! below a row that could be a link.

use std::collections::BTreeSet;

use super::header::{Verdict, heads_ids, judge, may_omit_row_names, omits_row_names};
use super::sample::{Line, Sample, recurs};
use super::split::Purpose;
use crate::detect::names::Name;
use crate::detect::profile::makeup;
use crate::message::{Error, Flag, Phrase, Result, count, excerpt, phrase};
use crate::options::{Delimiter, Options};
use crate::text::is_number;

/// How far down a header is looked for.
const MAX_TITLES: usize = 40;

/// The index of the table's first row, which may be its header.
pub(super) fn first_row(
    sample: &Sample<'_>,
    width: usize,
    options: &Options,
    purpose: Purpose,
) -> Result<usize> {
    let rows = &sample.rows[..];
    if options.skip.is_some() {
        return Ok(0);
    }
    if width < 2 {
        return Ok(header_of_list(rows).filter(|_| options.header != Some(false)).unwrap_or(0));
    }
    if options.header != Some(false)
        && let Some(header) = header_below_titles(sample, width, options)?
    {
        return Ok(header);
    }
    let mut start = 0;
    while let [row, rest @ ..] = &rows[start..] {
        let table = &rest[rest.iter().take_while(|row| row.width != width).count()..];
        if table.is_empty() || row.cells.is_empty() {
            break;
        }
        if may_omit_row_names(row, rest) && rest.len() > 1 && options.header != Some(false) {
            return Err(Error::invalid("this is a title, or a header above R's row numbers")
                .advise(phrase!["pass ", Flag::SKIP.number(row.number), " or ", Flag::HEADER.on()])
                .at_line(row.number));
        }
        let all_seen = sample.complete.then_some(table.len());
        // In a table of records with no header, a line with too few cells may well be one.
        let may_skip = purpose == Purpose::Links || heads_ids(&table[0], &table[1..]);
        if may_skip && is_title(row, width, table, sample.delimiter)
            || purpose == Purpose::Links && is_counts(row, width, table, all_seen)
        {
            start += 1;
        } else if (row.trimmed_width()..=row.width).contains(&width)
            || options.header == Some(true)
            || options.allows_ragged_rows()
            // With too few rows to say which are wrong, the first sets the shape.
            || rest.len() < 2 * width.min(3) && row.width > width
        {
            break;
        } else {
            return Err(Error::invalid(format_args!(
                "{} has {} where the table has {width}",
                excerpt(row.text.trim_ascii()),
                count(row.width, "field")
            ))
            .advise(phrase![
                "if the table starts below it, pass ",
                Flag::SKIP.number(row.number),
                "; ",
                if purpose == Purpose::Links { ragged() } else { whole_lines() }
            ])
            .at_line(row.number));
        }
    }
    Ok(start)
}

pub(crate) fn groups() -> Phrase {
    phrase!["if each line lists a group, pass ", Flag::FORMAT.text("groups")]
}

/// For a table of records whose rows differ in width.
pub(crate) fn whole_lines() -> Phrase {
    phrase!["if each line is one cell, pass ", Flag::DELIMITER.text("tab")]
}

/// For a table of links whose rows differ in width.
pub(crate) fn ragged() -> Phrase {
    let positions = phrase![Flag::SOURCE, " and ", Flag::TARGET];
    phrase!["if rows may differ, give ", positions, " as positions; ", groups()]
}

/// Any line of a list can be an ID, so titles there take all of: words, a blank line, and a
/// known header.
fn header_of_list(rows: &[Line<'_>]) -> Option<usize> {
    let titles = rows.iter().take(MAX_TITLES).take_while(|row| has_words(row)).count();
    let (above, rest) = rows.split_at(titles);
    let (header, below) = rest.split_first()?;
    let has_own_header = above.first().is_some_and(|row| heads_ids(row, &rows[1..]));
    let is_header = Name::new(header.cell(0)).is_heading() && !recurs(header.cell(0), below);
    (above.last()?.before_blank && !has_own_header && is_header).then_some(titles)
}

fn has_words(row: &Line<'_>) -> bool {
    row.filled().any(|cell| cell.contains(' ') || cell.ends_with(':'))
}

/// A header with only titles above it, which may be none.
fn header_below_titles(
    sample: &Sample<'_>,
    width: usize,
    options: &Options,
) -> Result<Option<usize>> {
    let rows = &sample.rows[..];
    let mut link: Option<&Line<'_>> = None;
    let mut best = None;
    for (index, row) in rows.iter().enumerate().take(MAX_TITLES) {
        let below = &rows[index + 1..];
        if row.filled().count() < 2 {
            continue;
        }
        if link.is_none() && omits_row_names(row, below, options) {
            return Ok(Some(index));
        }
        let fits = row.trimmed_width() <= width && width <= row.width + 1;
        match (judge(row, below, options), link) {
            (Verdict::Named, None) if index == 0 && sample.delimiter != Delimiter::BLANKS => {
                return Ok(Some(0));
            }
            (Verdict::Named, None) if fits || row.width == row.trimmed_width().min(3) => {
                return Ok(Some(index));
            }
            (Verdict::Header, None) if fits && row.width >= width => {
                best.get_or_insert(index);
            }
            (Verdict::Named, Some(link)) if fits && best.is_none() && row.cells != link.cells => {
                return Err(doubt(link, row));
            }
            (Verdict::Header, Some(link))
                if fits && best.is_none() && (below.len() >= 5 || heads_ids(row, below)) =>
            {
                return Err(doubt(link, row));
            }
            _ => {}
        }
        let like_rows_below = row.filled().take(100).any(|cell| recurs(cell, below));
        if link.is_none() && row.width == width && (like_rows_below || !has_words(row)) {
            link = Some(row);
        } else if link.is_some() {
            break;
        }
    }
    Ok(best)
}

fn doubt(link: &Line<'_>, header: &Line<'_>) -> Error {
    let fact =
        format!("this looks like a header, but line {} above it looks like a link", link.number);
    let (skip, no_header) = (Flag::SKIP.number(header.number - 1), Flag::HEADER.off());
    let advice =
        phrase!["pass ", skip, " if the table starts here, or ", no_header, " if both are links"];
    Error::invalid(fact).advise(advice).at_line(header.number)
}

/// The numbers of a row that could be counts of vertices and links.
fn counts(row: &Line<'_>) -> Option<Vec<u64>> {
    let numbers: Option<Vec<u64>> = row.filled().map(|cell| cell.parse().ok()).collect();
    numbers.filter(|numbers| (1..=3).contains(&numbers.len()))
}

/// Whether `row` could be `n m` above `m` links between IDs up to `n`.
pub(super) fn may_count(row: &Line<'_>, table: &[Line<'_>]) -> Option<u64> {
    let (vertices, links) = match counts(row)?[..] {
        [vertices, links] => (vertices, links),
        [rows, columns, links] if rows == columns => (rows, links),
        _ => return None,
    };
    let in_range = |cell: &str| cell.parse().is_ok_and(|id: u64| id <= vertices);
    let ids_fit = table.iter().all(|row| in_range(row.cell(0)) && in_range(row.cell(1)));
    (ids_fit && links >= table.len().max(2) as u64).then_some(links)
}

fn is_counts(row: &Line<'_>, width: usize, table: &[Line<'_>], all_seen: Option<usize>) -> bool {
    let Some(numbers) = counts(row) else { return false };
    if row.width == 1 || row.width == width {
        return row.width == 1;
    }
    // Each link may be listed in both directions, or counted in both.
    let counts_links = |&n: &u64| match all_seen.map(|len| len as u64) {
        Some(len) => n == len || n == 2 * len || n.saturating_mul(2) == len,
        None => n >= table.len() as u64,
    };
    let ids =
        table.iter().flat_map(|row| row.cells.iter().take(2)).filter_map(|id| id.parse().ok());
    numbers.iter().any(counts_links) && ids.max() <= numbers.iter().copied().max()
}

/// A title has an empty line after it, or else is one field or prose, and unlike the IDs below.
fn is_title(row: &Line<'_>, width: usize, table: &[Line<'_>], delimiter: Delimiter) -> bool {
    let words = || row.filled().take(100).filter(|cell| !is_number(cell.as_bytes()));
    if words().next().is_none() || words().any(|cell| recurs(cell, table)) {
        return false;
    }
    let below = table.iter().skip(usize::from(table.len() > 1));
    let ids = BTreeSet::from_iter(below.flat_map(|row| row.filled().take(2)).map(makeup));
    let is_prose = has_words(row) || delimiter == Delimiter::BLANKS && row.width > width;
    let is_unlike = words().all(|cell| !ids.contains(&makeup(cell)));
    if row.width == width {
        // A spreadsheet pads a title to the table's width, which makes it a lone ID.
        return row.filled().count() == 1 && is_prose && (is_unlike || row.before_blank);
    }
    row.before_blank || is_unlike && (row.width == 1 || is_prose)
}
