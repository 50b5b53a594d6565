//! Whether a row is the header of the rows below it.

use std::collections::BTreeMap;

use super::sample::{Line, all_numbers, column, recurs, row_numbers};
use super::split::Purpose;
use crate::detect::known;
use crate::detect::names::{self, Name, NameMatch};
use crate::detect::profile::makeup;
use crate::message::{Error, Flag, Message, Result, excerpt, phrase};
use crate::options::Options;
use crate::text::{is_date, is_missing, is_number, is_truth};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Data,
    Unclear,
    /// Its cells are of another kind than those below.
    Header,
    /// It has known names, or one that a flag asks for.
    Named,
}

/// Takes the first of `rows` if it is their header.
pub(super) fn take<'a>(
    rows: &mut &[Line<'a>],
    options: &Options,
    purpose: Purpose,
) -> Result<Option<Line<'a>>> {
    let Some((row, below)) = rows.split_first().filter(|(row, _)| !row.cells.is_empty()) else {
        return Ok(None);
    };
    let has_ids = purpose != Purpose::Links || options.starts_with_ids;
    let verdict = match options.header {
        Some(true) => Verdict::Header,
        Some(false) => Verdict::Data,
        None if has_ids && heads_ids(row, below) => Verdict::Header,
        None => judge(row, below, options),
    };
    if verdict > Verdict::Data && !options.verbatim && row.cells != ["id", "component"] {
        refuse_second(row, below)?;
    }
    match verdict {
        Verdict::Data => Ok(None),
        Verdict::Unclear => {
            let shown = excerpt(row.text.trim_ascii());
            let error = Error::invalid(format_args!("{shown} could be a header or a row"));
            let advice = phrase!["pass ", Flag::HEADER.on(), " or ", Flag::HEADER.off()];
            Err(error.advise(advice).at_line(row.number))
        }
        Verdict::Header | Verdict::Named => {
            *rows = below;
            Ok(Some(row.clone()))
        }
    }
}

/// Fails if the row below a header may be its units, or the true header.
fn refuse_second(header: &Line<'_>, rows: &[Line<'_>]) -> Result<()> {
    let Some((row, below @ [_, ..])) = rows.split_first() else { return Ok(()) };
    let is_bracketed = |cell: &str| matches!(cell.as_bytes(), [b'(', .., b')'] | [b'[', .., b']']);
    let mut cells = row.cells.iter().take(100).zip(0..);
    let is_above_numbers = below.len() > 1
        && cells
            .any(|(cell, index)| index > 1 && is_name(cell, below) && all_numbers(below, index));
    let is_odd = is_above_numbers && row.filled().take(100).all(|cell| !is_number(cell.as_bytes()))
        || row.filled().all(is_bracketed) && !below[0].filled().any(is_bracketed)
        || row.filled().any(|cell| cell == "id") && row.filled().all(|cell| is_name(cell, below));
    let has_ends = !row.cell(0).is_empty() || !row.cell(1).is_empty();
    let is_like_ids = |index| {
        let makeup = makeup(row.cell(index));
        row.cell(index).contains(char::is_numeric)
            && below.iter().any(|other| self::makeup(other.cell(index)) == makeup)
    };
    if !is_odd
        || !has_ends
        || row.cells == header.cells
        || is_like_ids(0)
        || recurs(row.cell(1), below)
    {
        return Ok(());
    }
    let fact = format!("{} is unlike the rows below it", excerpt(row.text.trim_ascii()));
    let advice = phrase![
        "if it is the header pass ",
        Flag::SKIP.number(row.number - 1),
        ", or if it has units, ",
        Flag::SKIP.number(row.last_line()),
        " ",
        Flag::HEADER.off()
    ];
    Err(Error::from(Message::new(fact).advise(advice).or_verbatim()).at_line(row.number))
}

/// Gives a header of R's `write.table` the cell that it lacks.
pub(super) fn restore_row_names(header: &mut Line<'_>, rows: &[Line<'_>], options: &Options) {
    if omits_row_names(header, rows, options) {
        header.cells.insert(0, String::new());
        header.width += 1;
    }
}

fn is_name(cell: &str, below: &[Line<'_>]) -> bool {
    ![is_number, is_missing, is_date, is_truth].iter().any(|is| is(cell.as_bytes()))
        && !recurs(cell, below)
}

pub(super) fn judge(row: &Line<'_>, below: &[Line<'_>], options: &Options) -> Verdict {
    // A header may be repeated, where files were joined.
    let below = &below[..below.iter().position(|r| r.cells == row.cells).unwrap_or(below.len())];
    if options.column_names().any(|asked| row.cells.iter().any(|cell| names::same(cell, asked))) {
        Verdict::Named
    } else if row.filled().any(|cell| cell.contains('.') && is_number(cell.as_bytes())) {
        Verdict::Data
    } else if names_the_ends(row, below)
        || known::is_header(&row.cells)
        || row.cells == ["id", "component"]
    {
        Verdict::Named
    } else if is_from_a_frame(row, below, options) {
        Verdict::Header
    } else {
        by_cells(row, below)
    }
}

/// Whether it is as pandas, R or Spark head columns that have no names.
fn is_from_a_frame(row: &Line<'_>, below: &[Line<'_>], options: &Options) -> bool {
    let cells = || row.cells.iter().map(String::as_str).take(100);
    let counts_from = |first| cells().skip(first).zip(0..).all(|(cell, n)| cell == n.to_string());
    let is_text = |index| column(below, index).all(|cell| !is_number(cell));
    let has_index = row.cell(0).is_empty()
        && row_numbers(below, 0)
        && (cells().skip(1).take(2).all(|cell| is_name(cell, below)) || counts_from(1));
    let is_series = has_index && below.len() > 2 && below.iter().all(|it| !it.cell(1).is_empty());
    let has_two_levels = cells().take(2).all(str::is_empty)
        && cells().skip(2).all(|cell| !cell.is_empty())
        && below.first().is_some_and(|next| !next.cell(0).is_empty() && !next.cell(1).is_empty());
    let is_made_up = names::made_up_prefix(&row.cells).is_some_and(|prefix| {
        !below.iter().any(|other| other.filled().any(|c| c.starts_with(prefix)))
    });
    is_made_up
        || is_series
        || omits_row_names(row, below, options)
        || !below.is_empty() && row.width > 2 && (has_index || has_two_levels)
        || !below.is_empty() && row.width > 1 && counts_from(0) && is_text(0) && is_text(1)
}

/// A header has known words, or text above numbers, or plain words above codes. One such sign, in
/// a row that is otherwise like the rest, is unclear.
fn by_cells(row: &Line<'_>, below: &[Line<'_>]) -> Verdict {
    let named = Vec::from_iter((0..row.width.min(100)).filter(|&it| is_name(row.cell(it), below)));
    let count = |test: &dyn Fn(usize) -> bool| named.iter().filter(|&&index| test(index)).count();
    let filled =
        |index| below.iter().map(move |it| it.cell(index)).filter(|it| !is_missing(it.as_bytes()));
    let is_typed = |index| {
        let all = |kind: &fn(&[u8]) -> bool| filled(index).all(|cell| kind(cell.as_bytes()));
        filled(index).next().is_some() && [is_number, is_date, is_truth].iter().any(all)
    };
    // The sorts of character that every cell below has, and this lacks.
    let lacks = |index| {
        filled(index).map(makeup).reduce(|all, one| all & one).unwrap_or(0)
            & !makeup(row.cell(index))
    };
    let is_code = |index| {
        let own = row.cell(index);
        own.contains(char::is_numeric) && filled(index).any(|cell| makeup(cell) == makeup(own))
    };
    let (ends, headings) = (row.width.min(2), count(&|it| Name::new(row.cell(it)).is_heading()));
    let (typed, codes) = (count(&is_typed), count(&is_code));
    let unlike = count(&|index| lacks(index) & !makeup("aA") != 0);
    let are_all_names = named.len() == row.filled().take(100).count();
    // A name of one word may well stand above longer ones.
    let is_lone_word = row.width == 1 && lacks(0) & makeup("1") == 0;
    let counts_columns = row.width > 2 && row.filled().zip(0..).all(|(it, n)| it == n.to_string());

    if headings >= ends
        || typed > 0 && count(&|index| index < 2) == ends && (codes == 0 || headings > 0)
        || are_all_names
            && codes == 0
            && (unlike > 0 && headings > 0 || unlike >= ends && below.len() > 1 && !is_lone_word)
    {
        Verdict::Header
    } else if typed > 0
        || counts_columns && column(below, 2).any(|cell| cell.contains(&b'.'))
        || are_all_names
            && codes == 0
            && (headings > 0
                || unlike >= ends
                || below.len() > 2 && (unlike > 0 || count(&|index| lacks(index) != 0) > 1)
                || all_recur(below))
    {
        Verdict::Unclear
    } else {
        Verdict::Data
    }
}

/// Whether there are many rows, and each has an ID in its first two cells that another has too.
fn all_recur(rows: &[Line<'_>]) -> bool {
    let mut counts = BTreeMap::new();
    rows.iter()
        .flat_map(|row| [row.cell(0), row.cell(1)])
        .for_each(|id| *counts.entry(id).or_insert(0) += 1);
    rows.len() >= 10
        && rows.iter().all(|row| counts[row.cell(0)] > 1 || counts[row.cell(1)] > 1)
        && 2 * counts.len() <= rows.len()
}

/// In a table of records, a name like `id` or R's and pandas' row numbers are enough.
pub(super) fn heads_ids(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    let names_ids = |cell| {
        let name = Name::new(cell);
        name.is_id() && name.is_heading() && !recurs(cell, below)
    };
    row.width > 1 && row.cell(0).is_empty() && row_numbers(below, 0)
        || names_ids(row.cell(0))
        // But `ID` above `OR` is Idaho.
        || (1..row.width.min(100)).any(|index| {
            let is_state = |cell: &[u8]| cell.len() == 2 && cell.iter().all(u8::is_ascii_uppercase);
            names::same(row.cell(index), "id") && names_ids(row.cell(index)) && !column(below, index).any(is_state)
        })
}

/// Whether `row` has the shape that R's `write.table` gives a header: no cell for the
/// row names, which are below it.
pub(super) fn may_omit_row_names(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    let counts_from =
        |first| below.iter().zip(first..).all(|(it, n): (_, u64)| it.cell(0) == n.to_string());
    // pandas prints a frame so too, from 0.
    let counts_up = counts_from(1) || counts_from(0);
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
pub(super) fn omits_row_names(row: &Line<'_>, below: &[Line<'_>], options: &Options) -> bool {
    may_omit_row_names(row, below)
        && (row.quoted
            || options.header == Some(true)
            || names::made_up_prefix(&row.cells).is_some()
            || !all_numbers(below, 1) && !all_numbers(below, 2))
}

/// `node1`, `node2` above `node7` are IDs, and so are `start`, `end` above `end`.
fn names_the_ends(row: &Line<'_>, below: &[Line<'_>]) -> bool {
    names::pairs(&row.cells).iter().any(|pair| {
        let is_like = |cell: &str, name: &str| match &*pair.stem {
            "" => cell == row.cell(pair.columns[0]) || cell == row.cell(pair.columns[1]),
            stem => names::plain(cell).contains(stem) && makeup(cell) == makeup(name),
        };
        let has_like = || {
            let mut cells = below.iter().flat_map(|it| pair.columns.map(|end| (it.cell(end), end)));
            cells.any(|(cell, end)| is_like(cell, row.cell(end)))
        };
        match pair.rank {
            NameMatch::Ids if pair.is_spelt_out() => true,
            NameMatch::Leading if !pair.is_spelt_out() => false,
            _ => !has_like(),
        }
    })
}
