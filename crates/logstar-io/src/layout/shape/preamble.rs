//! Where the table starts: below a title, a URL or lines of counts, and never
//! below a row that could be a link.

use std::collections::BTreeSet;

use super::header::{Evidence, evidence, heads_ids, may_omit_row_names, omits_row_names};
use super::sample::{Line, Sample, all_numbers, recurs};
use super::split::Purpose;
use crate::layout::nature::makeup;
use crate::message::{Error, Flag, Message, Phrase, Result, count, excerpt, phrase};
use crate::options::{Delimiter, ReadOptions};
use crate::text::is_number;

/// How far down a header is looked for.
const MAX_TITLES: usize = 40;

/// The index of the table's first row, which may be its header.
pub(super) fn first_row(sample: &Sample<'_>, width: usize, options: &ReadOptions) -> Result<usize> {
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
        if is_counts(row, width, table, all_seen) || is_title(row, width, table, sample.delimiter) {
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
                groups()
            ])
            .at_line(row.number));
        }
    }
    Ok(start)
}

/// A warning for each guess that skipping `titles` rests on.
pub(super) fn doubts(
    titles: &[Line<'_>],
    rows: &[Line<'_>],
    width: usize,
    purpose: Purpose,
) -> Vec<Message> {
    let Some(last) = titles.last() else { return Vec::new() };
    let of_counts = (last.width == width && counts(last).is_some()).then(|| {
        Message::new(format!("{} was skipped as counts", excerpt(last.text.trim_ascii())))
            .advise(phrase!["if it is a link, pass ", Flag::SKIP.number(last.number - 1)])
    });
    // Any line can be an ID, so in a list of them titles are only guesses.
    let of_ids = (purpose != Purpose::Links).then(|| {
        Message::new(format!("the lines up to {} were skipped as a title", last.number)).advise(
            phrase!["if they are rows, pass ", Flag::SKIP.number(0), " or ", Flag::DELIMITER],
        )
    });
    let is_group = |title: &&Line<'_>| purpose == Purpose::Links && lists_ids(title, rows);
    let of_groups = titles.iter().find(is_group).map(|title| {
        Message::new(format!(
            "{} was skipped as a title, but looks like IDs",
            excerpt(title.text.trim_ascii())
        ))
        .advise(phrase![groups(), ", or else ", Flag::SKIP.number(last.number)])
    });
    [of_counts, of_ids, of_groups].into_iter().flatten().collect()
}

/// Whether each cell of a title is text that is made like an ID of the rows below.
fn lists_ids(title: &Line<'_>, rows: &[Line<'_>]) -> bool {
    let ids: BTreeSet<_> = rows
        .iter()
        .skip(usize::from(rows.len() > 1))
        .flat_map(|row| row.filled().take(2))
        .map(makeup)
        .collect();
    counts(title).is_none()
        && title.filled().all(|cell| ids.contains(&makeup(cell)))
        && !title.before_blank
}

pub(crate) fn groups() -> Phrase {
    phrase!["if each line lists a group, pass ", Flag::FORMAT.text("groups")]
}

/// Any line of a list can be an ID, so titles there take all of: words, a blank line, and a
/// known header.
fn header_of_list(rows: &[Line<'_>]) -> Option<usize> {
    let titles = rows.iter().take(MAX_TITLES).take_while(|row| has_words(row)).count();
    let (above, rest) = rows.split_at(titles);
    let (header, below) = rest.split_first()?;
    let has_own_header = above.first().is_some_and(|row| heads_ids(row, &rows[1..]));
    (above.last()?.before_blank && !has_own_header && heads_ids(header, below)).then_some(titles)
}

fn has_words(row: &Line<'_>) -> bool {
    row.filled().any(|cell| cell.contains(' ') || cell.ends_with(':'))
}

/// A header with only titles above it, which may be none.
fn header_below_titles(
    sample: &Sample<'_>,
    width: usize,
    options: &ReadOptions,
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
        match (evidence(row, below, options), link) {
            (Evidence::Names, None) if index == 0 && sample.delimiter != Delimiter::BLANKS => {
                return Ok(Some(0));
            }
            (Evidence::Names, None) if fits || row.width == row.trimmed_width().min(3) => {
                return Ok(Some(index));
            }
            (Evidence::Kinds, None) if fits && row.width >= width => {
                best.get_or_insert(index);
            }
            (Evidence::Names, Some(link)) if fits && best.is_none() && row.cells != link.cells => {
                return Err(doubt(link, row));
            }
            (Evidence::Kinds, Some(link)) if fits && best.is_none() && below.len() >= 5 => {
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
    if row.width == 1 {
        return true;
    }
    if row.width == width {
        let links = may_count(row, table);
        return row.filled().count() > 1 && all_seen.is_some_and(|len| links == Some(len as u64));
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

fn is_title(row: &Line<'_>, width: usize, table: &[Line<'_>], delimiter: Delimiter) -> bool {
    if row.width == 1 {
        return true;
    }
    let mut words = row.filled().filter(|cell| !is_number(cell.as_bytes()));
    if words.clone().next().is_none() || words.by_ref().take(100).any(|cell| recurs(cell, table)) {
        return false;
    }
    let spaced = |row: &Line<'_>| row.cells.iter().take(2).any(|cell| cell.contains(' '));
    let unlike_ids = spaced(row) && !table.iter().any(spaced);
    if row.width == width {
        // A spreadsheet pads a title to the table's width, which makes it a lone ID.
        return row.filled().count() == 1 && (unlike_ids || (spaced(row) && row.before_blank));
    }
    let above_numbers = all_numbers(table, 0) && !is_number(row.cell(0).as_bytes());
    let sentence = delimiter == Delimiter::BLANKS
        && row.width > width
        && !row.filled().any(|cell| cell.contains('.') && is_number(cell.as_bytes()));
    unlike_ids || above_numbers || sentence || row.before_blank
}
