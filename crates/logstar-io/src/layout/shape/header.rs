//! Whether a row is the header of the rows below it.

use std::collections::BTreeMap;

use super::sample::{Line, all_numbers, column, recurs, row_numbers};
use super::split::Purpose;
use crate::layout::nature::makeup;
use crate::layout::{known, names};
use crate::message::{Flag, Message, excerpt, phrase};
use crate::options::ReadOptions;
use crate::text::{is_date, is_missing, is_number, is_truth};

/// Why a row is a header, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    None,
    /// Words that are unlike the few rows below, or that alone never recur.
    Words,
    /// Text above numbers, but also a number or nothing at one end, as a link would have.
    Mixed,
    /// Its cells are of another kind than those below.
    Kinds,
    /// It has known names, or one that a flag asks for.
    Names,
}

/// Takes the first of `rows` if it is their header, and adds any doubt about that.
pub(super) fn take<'a>(
    rows: &mut &[Line<'a>],
    options: &ReadOptions,
    purpose: Purpose,
    doubts: &mut Vec<Message>,
) -> Option<Line<'a>> {
    let (row, below) = rows.split_first()?;
    let (found, shown) = (evidence(row, below, options), excerpt(row.text.trim_ascii()));
    let names_ids =
        options.starts_with_ids && names::same(row.cell(0), "id") && !recurs(row.cell(0), below);
    let is_likely =
        found >= Evidence::Kinds || names_ids || purpose != Purpose::Links && heads_ids(row, below);
    if !options.header.unwrap_or(is_likely) || row.cells.is_empty() {
        if found > Evidence::None && options.header.is_none() {
            let advice = phrase![
                "if it is a header, pass ",
                Flag::HEADER.on(),
                ", or else ",
                Flag::HEADER.off()
            ];
            doubts.push(Message::new(format!("{shown} was read as data")).advise(advice));
        }
        if purpose != Purpose::Links && options.header.is_none() {
            doubts.extend(further_down(below, options));
        }
        return None;
    }
    let rests_on_one_cell =
        found < Evidence::Kinds && !row.cell(0).is_empty() && !names::is_heading(row.cell(0));
    if rests_on_one_cell && options.header.is_none() {
        let advice = phrase!["if it is a row, pass ", Flag::HEADER.off()];
        doubts.push(Message::new(format!("{shown} was read as a header")).advise(advice));
    }
    *rows = below;
    Some(row.clone())
}

/// A doubt if a row near the top of a list is more like a header than its first.
fn further_down(rows: &[Line<'_>], options: &ReadOptions) -> Option<Message> {
    let is_header = |&place: &usize| {
        let (row, below) = (&rows[place], &rows[place + 1..]);
        row.width > 1 && !below.is_empty() && evidence(row, below, options) >= Evidence::Kinds
    };
    let header = &rows[(0..rows.len().min(3)).find(is_header)?];
    let fact =
        format!("{} looks like a header, but was read as a row", excerpt(header.text.trim_ascii()));
    let advice = phrase![
        "if the table starts there, pass ",
        Flag::SKIP.number(header.number - 1),
        ", or else ",
        Flag::HEADER.off()
    ];
    Some(Message::new(fact).advise(advice))
}

/// Gives a header of R's `write.table` the cell that it lacks.
pub(super) fn restore_row_names(header: &mut Line<'_>, rows: &[Line<'_>], options: &ReadOptions) {
    if omits_row_names(header, rows, options) {
        header.cells.insert(0, String::new());
        header.width += 1;
    }
}

pub(super) fn evidence(row: &Line<'_>, below: &[Line<'_>], options: &ReadOptions) -> Evidence {
    if is_asked_for(row, options) || names_the_ends(row, below) || known::is_header(&row.cells) {
        return Evidence::Names;
    }
    // A header may be repeated, where files were joined.
    let below = &below[..below.iter().position(|r| r.cells == row.cells).unwrap_or(below.len())];
    let is_name = |cell: &str| {
        !is_number(cell.as_bytes()) && !is_missing(cell.as_bytes()) && !recurs(cell, below)
    };
    let cells = || row.cells.iter().map(String::as_str).take(1000);
    let headings = cells().filter(|cell| names::is_heading(cell) && is_name(cell)).count();
    let is_unnamed_index = row.width > 2
        && row.cell(0).is_empty()
        && !below.is_empty()
        && row_numbers(below, 0)
        && (cells().skip(1).all(is_name)
            || cells().skip(1).zip(0..).all(|(c, i)| c == i.to_string()));
    let is_marker = |cell: &str| !cell.is_empty() && is_missing(cell.as_bytes());
    let above_numbers = cells().zip(0..).any(|(cell, i)| all_numbers(below, i) && is_name(cell));

    let is_made_up = names::made_up_prefix(&row.cells).is_some_and(|prefix| {
        !below.iter().any(|other| other.filled().any(|c| c.starts_with(prefix)))
    });

    let is_unnamed_pair = row.width > 2
        && cells().take(2).all(str::is_empty)
        && cells().skip(2).all(|cell| !cell.is_empty())
        && below.first().is_some_and(|next| !next.cell(0).is_empty() && !next.cell(1).is_empty());

    if is_unnamed_index
        || is_unnamed_pair
        || is_made_up
        || omits_row_names(row, below, options)
        || headings >= row.width.clamp(1, 2)
    {
        Evidence::Kinds
    } else if !above_numbers {
        by_words(row, below)
    } else if cells().take(2).any(|cell| is_number(cell.as_bytes()) || is_marker(cell))
        || row.filled().count() == 1 && row.width > 1
    {
        Evidence::Mixed
    } else {
        Evidence::Kinds
    }
}

/// What there is to say for a row with no numbers below it.
fn by_words(row: &Line<'_>, below: &[Line<'_>]) -> Evidence {
    /// So many rows of one kind do not follow one of another by chance.
    const MANY_ROWS: usize = 10;
    let is_word = |cell: &str| {
        cell.starts_with(char::is_alphabetic)
            && cell.chars().all(|c| c.is_alphanumeric() || "_ .-".contains(c))
            && !is_missing(cell.as_bytes())
    };
    let cells = || row.cells.iter().map(String::as_str).take(100);
    if below.is_empty()
        || row.width < 2
        || !cells().all(|cell| is_word(cell) && !recurs(cell, below))
    {
        return Evidence::None;
    }
    let filled = |index| column(below, index).filter(|cell| !is_missing(cell));
    let is_above = |kind: fn(&[u8]) -> bool| {
        cells().zip(0..).any(|(cell, i)| {
            !kind(cell.as_bytes()) && filled(i).next().is_some() && filled(i).all(kind)
        })
    };
    // The sorts of character that every cell below has, and this lacks.
    let lacks = |index: usize| {
        let below =
            below.iter().map(|other| other.cell(index)).filter(|cell| !is_missing(cell.as_bytes()));
        below.map(makeup).reduce(|all, one| all & one).unwrap_or(0) & !makeup(row.cell(index))
    };
    let lacking =
        |sorts: u128| (0..cells().count()).filter(|&index| lacks(index) & sorts != 0).count();
    let has_heading = cells().any(names::is_heading);
    let is_typed = is_above(is_date) || is_above(is_truth);
    if is_typed && (below.len() > 2 || has_heading || lacking(!0) > 2)
        || lacking(!makeup("aA")) >= 2 && has_heading
    {
        Evidence::Kinds
    } else if is_typed || lacking(!0) >= 2 || below.len() >= MANY_ROWS && all_recur(below) {
        Evidence::Words
    } else {
        Evidence::None
    }
}

/// Whether every row has an ID in its first two cells that another row has too.
fn all_recur(rows: &[Line<'_>]) -> bool {
    let mut counts = BTreeMap::new();
    rows.iter()
        .flat_map(|row| [row.cell(0), row.cell(1)])
        .for_each(|id| *counts.entry(id).or_insert(0) += 1);
    rows.iter().all(|row| counts[row.cell(0)] > 1 || counts[row.cell(1)] > 1)
        && 2 * counts.len() <= rows.len()
}

/// In a list of IDs, one known name or R's and pandas' row numbers are enough.
pub(super) fn heads_ids(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    let is_indexed = row.width > 1 && row.cell(0).is_empty() && row_numbers(below, 0);
    is_indexed
        || names::is_heading(row.cell(0)) && !recurs(row.cell(0), below)
        || row.filled().find(|cell| names::same(cell, "id")).is_some_and(|id| !recurs(id, below))
}

/// Whether `row` has the shape that R's `write.table` gives a header: no cell for the
/// row names, which are below it.
pub(super) fn may_omit_row_names(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    let counts_up = below.iter().zip(1..).all(|(other, n)| other.cell(0) == n.to_string());
    row.width > 1
        && below.iter().all(|other| other.width == row.width + 1)
        && below.iter().any(|other| other.trimmed_width() > row.width)
        && (counts_up || row.quoted && row_numbers(below, 0))
        && !below
            .iter()
            .any(|other| other.cell(2).contains('.') && is_number(other.cell(2).as_bytes()))
        && !row.filled().take(100).any(|cell| is_number(cell.as_bytes()) || recurs(cell, below))
}

/// Whether it is such a header, and not a title above weighted links from 1, 2, 3.
pub(super) fn omits_row_names(row: &Line<'_>, below: &[Line<'_>], options: &ReadOptions) -> bool {
    may_omit_row_names(row, below)
        && (row.quoted
            || options.header == Some(true)
            || names::made_up_prefix(&row.cells).is_some()
            || !all_numbers(below, 1) && !all_numbers(below, 2))
}

fn is_asked_for(row: &Line<'_>, options: &ReadOptions) -> bool {
    options.column_names().any(|asked| row.cells.iter().any(|cell| names::same(cell, asked)))
}

fn names_the_ends(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    names::pairs(&row.cells).iter().any(|pair| {
        let Some(stem) = &pair.stem else { return true };
        // `user1`, `user2` above `user7` are IDs, but not above `user_58213`.
        let like_the_names = |cell: &str, name: &str| {
            let (plain_cell, plain_name) = (names::plain(cell), names::plain(name));
            let signs = |text: &str| text.replace(char::is_alphanumeric, "");
            let digits = |text: &str| text.contains(|c: char| c.is_ascii_digit());
            plain_cell.starts_with(stem) == plain_name.starts_with(stem)
                && plain_cell.contains(stem)
                && signs(cell) == signs(name)
                && digits(cell) == digits(name)
        };
        let mut others = below.iter().filter(|other| other.cells != row.cells);
        !others
            .any(|other| pair.columns.iter().any(|&i| like_the_names(other.cell(i), row.cell(i))))
    })
}
