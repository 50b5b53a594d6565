//! Which columns are the ends. In turn: flags, a known layout, known names, the cells, or a stop.

use super::candidates::{Candidates, Given};
use super::column::{Column, all_names, label, named};
use super::known::Layout;
use super::names::{self, NameMatch, Pair};
use super::profile::{CellType, Profile};
use super::schema::Schema;
use super::vocabulary::Meaning;
use crate::message::{Error, Flag, Phrase, Result, count, phrase};

/// What a choice of columns rests on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Flags,
    Layout,
    Names,
    /// The levels of a pandas index.
    Index,
    /// No other columns would do.
    Cells,
}

pub(super) fn both_flags() -> Phrase {
    phrase![Flag::SOURCE, " and ", Flag::TARGET]
}

pub(super) fn choose(
    schema: &Schema,
    layout: Option<&Layout>,
    given: &Given,
) -> Result<([usize; 2], Basis)> {
    if let [Some(source), Some(target)] = given.ends {
        return Ok(([source, target], Basis::Flags));
    } else if schema.columns.len() < 2 {
        let columns = count(schema.columns.len(), "column");
        return Err(Error::invalid(format_args!(
            "a link has two ends, but the table has {columns}"
        )));
    } else if schema.has_more_columns {
        let limit = schema.stored().len();
        let error =
            Error::invalid(format_args!("there are more than the limit of {limit} columns"));
        return Err(error.advise(phrase!["name the ends with ", both_flags()]));
    }
    refuse_matrix(schema)?;
    let (pair, basis) = if let Some(layout) = layout.filter(|it| given.allows(&it.ends)) {
        (layout.ends, Basis::Layout)
    } else if let Some(pair) = by_name(schema, given)? {
        (pair, Basis::Names)
    } else if let Some(levels) = index_pair(&schema.columns).filter(|it| given.allows(it)) {
        (levels, Basis::Index)
    } else {
        schema.require_index(both_flags())?;
        (Candidates::of(schema, given).choose()?, Basis::Cells)
    };
    if basis != Basis::Cells && given.end().is_none() {
        refuse_twins(schema, pair)?;
    }
    Ok((given.turned(pair), basis))
}

/// The first known pair whose cells could be IDs.
fn by_name(schema: &Schema, given: &Given) -> Result<Option<[usize; 2]>> {
    let profile = |column: usize| Profile::of(&schema.columns[column]);
    let is_free =
        |&column: &usize| !schema.columns[column].is_filler && !given.taken.contains(&column);
    // Versions have a point in them, so sure names outweigh fractions.
    let fits = |pair: &Pair| {
        pair.columns.iter().all(|&end| match profile(end).cell_type {
            CellType::Date | CellType::Flag | CellType::Opaque => false,
            CellType::Score | CellType::Remark => pair.rank < NameMatch::Leading,
            _ => true,
        })
    };
    let leads = |pair: &Pair| {
        let may_have_label = pair.stem.is_empty() || pair.stem == "name";
        let is_rival = |it: Profile<'_>| {
            it.may_be_ids() && !it.is_constant() && !(may_have_label && it.name.labels_rows())
        };
        !(0..pair.columns[0].min(pair.columns[1])).filter(is_free).map(profile).any(is_rival)
    };
    // IDs tell apart at least as many things as what describes them, as an account does its bank.
    let is_finest = |pair: &Pair| {
        let variety = pair.columns.map(|end| profile(end).variety()).into_iter().max();
        let others = (0..schema.columns.len().min(100)).filter(is_free).map(profile);
        others
            .filter(|it| it.may_be_ids() && !it.is_unlikely() && Some(it.variety()) > variety)
            .count()
            < 2
    };
    let mut pairs = names::pairs(&all_names(&schema.columns)).into_iter().filter(|pair| {
        given.allows(&pair.columns)
            && pair.columns.iter().all(is_free)
            && !pair.is_of(Meaning::Dataset)
            && fits(pair)
            && (pair.rank < NameMatch::Leading
                || given.end().is_some()
                || leads(pair) && is_finest(pair))
    });
    let Some(first) = pairs.next() else { return Ok(None) };
    if first.columns.iter().all(|&end| profile(end).is_category())
        && let Some(next) =
            pairs.find(|next| next.rank == first.rank && next.rank < NameMatch::Leading)
    {
        return Err(schema.datasets_or_ends(first.columns, next.columns));
    }
    Ok(Some(first.columns))
}

/// Neo4j's IDs of several parts have a column of the same name for each.
fn refuse_twins(schema: &Schema, ends: [usize; 2]) -> Result<()> {
    let namesakes =
        |end: usize| Vec::from_iter(named(&schema.columns, schema.columns[end].title()));
    let all = ends
        .map(|end| if schema.columns[end].title().is_empty() { vec![] } else { namesakes(end) });
    let Some(twins) = all.iter().find(|all| all.len() > 1) else { return Ok(()) };
    let error = Error::invalid(format_args!(
        "several columns are named {}",
        label(&schema.columns, twins[0])
    ));
    Err(error.advise(match [&all[0][..], &all[1]] {
        [&[a, b], &[c, d]] => phrase![
            "if each ID has two parts, pass ",
            schema.pick_datasets([a, c]),
            " ",
            schema.pick_ends([b, d])
        ],
        _ => {
            phrase!["join the parts of an ID in one column, or give positions with ", both_flags()]
        }
    }))
}

/// Both levels of a frame's index, or if it has more, the first two with names. A level with no
/// name may only number the rows, as after `concat`, and counts only for want of columns.
fn index_pair(columns: &[Column]) -> Option<[usize; 2]> {
    let mut levels = Vec::from_iter((0..columns.len()).filter(|&index| columns[index].is_index));
    if levels.len() > 2 || columns.iter().filter(|it| !it.is_filler && !it.is_index).count() > 1 {
        levels.retain(|&index| !columns[index].is_filler);
    }
    levels.first_chunk().copied()
}

/// Fails if a table is square, and has its own columns for rows or a matrix's diagonal.
fn refuse_matrix(schema: &Schema) -> Result<()> {
    let columns = &schema.columns[..];
    let rows = columns[0].cells.len();
    let has_labels = |column: &Column| {
        let titles = columns.iter().map(Column::title).filter(|&title| title != column.title());
        (3..columns.len()).contains(&rows)
            && titles.zip(&column.cells).all(|(title, cell)| title == cell)
            && column.cells.len() == rows
    };
    let diagonal = |row: usize| columns[row].cells.get(row);
    let is_bare = rows > 3
        && (rows == columns.len() || columns.len() > 20)
        && columns.iter().all(|column| column.numeric)
        && (0..rows.min(columns.len())).all(|row| diagonal(row) == diagonal(0))
        && !names::has_ends(&all_names(columns));
    if rows == 2
        && schema.has_no_names()
        && columns.len() > 8
        && columns.iter().all(Column::has_only_integers)
    {
        let advice =
            phrase!["transpose it, or if each row is a link, name its ends with ", both_flags()];
        return Err(Error::invalid("each column of these two rows could be a link").advise(advice));
    } else if !is_bare && !has_labels(&columns[0]) && !has_labels(&columns[columns.len() - 1]) {
        return Ok(());
    }
    Err(Error::invalid("this looks like a matrix, which is read only from text with labels")
        .advise(phrase!["save it so, or if each row is a link, name its ends with ", both_flags()]))
}
