//! Which column is the weight.

use super::column::{Column, list, named};
use super::ends::Basis;
use super::known::Layout;
use super::names;
use super::nature::{Nature, Profile};
use super::top::Top;
use crate::message::{Error, Flag, Message, Result, phrase};
use crate::text::is_number;

pub(super) struct Weight {
    pub(super) column: usize,
    pub(super) basis: Basis,
    pub(super) doubt: Option<Message>,
}

/// Among the columns that are not `taken`.
pub(super) fn choose(top: &Top, layout: Option<&Layout>, taken: &[usize]) -> Result<Weight> {
    let columns = &top.columns[..];
    let is_score = |index: &usize| columns[*index].is_score_in_path() && !taken.contains(index);
    let scores: Vec<_> = (top.stored().len()..columns.len()).filter(is_score).collect();
    let found = among_stored(top, layout, taken);
    if scores.is_empty() {
        return found;
    }
    let has_numbers = |index: usize| {
        let Column { numeric, cells, .. } = &columns[index];
        *numeric || cells.iter().any(|cell| is_number(cell.as_bytes()))
    };
    let is_free = |index: usize| !taken.contains(&index) && !columns[index].is_filler;
    let numbers = Vec::from_iter((0..top.stored().len()).filter(|&i| is_free(i) && has_numbers(i)));
    match (found, &scores[..]) {
        (Ok(found), _)
            if found.basis == Basis::Layout || columns[found.column].is_named("weight") =>
        {
            Ok(found)
        }
        (Ok(found), _) if has_numbers(found.column) => beside_path(top, found, &scores),
        (Err(_), _) if !numbers.is_empty() => Err(needed(&format!(
            "they could be any of {}",
            list(columns, [numbers, scores].concat())
        ))),
        (_, &[column]) if names::suggests_weight(columns[column].title()) => {
            Ok(Weight { column, basis: Basis::Names, doubt: None })
        }
        _ => Err(needed(&format!("only a folder's name has a number: {}", list(columns, scores)))),
    }
}

/// Whether a column is the weight even if its first rows have none.
pub(super) fn is_meant(top: &Top, found: &Weight) -> bool {
    let column = &top.columns[found.column];
    found.basis == Basis::Layout || column.numeric || names::is_measure(column.title())
}

/// Whether any column but the `taken`, and those that number the rows, is numeric.
pub(super) fn has_numbers(top: &Top, taken: &[usize]) -> bool {
    let is_free = |index: &usize| !taken.contains(index) && !is_label(top.stored(), *index);
    (0..top.stored().len()).filter(is_free).any(|index| top.columns[index].numeric)
}

fn is_label(columns: &[Column], index: usize) -> bool {
    let column = &columns[index];
    column.is_filler || column.is_named("id") || index == 0 && names::labels_rows(column.title())
}

/// The file's own column stands, but a partition named like `score` is not to be passed over for
/// a count, or for a number whose name says nothing.
fn beside_path(top: &Top, found: Weight, scores: &[usize]) -> Result<Weight> {
    let (columns, own) = (&top.columns[..], Profile::of(&top.columns[found.column]));
    let is_sure = names::is_measure(own.name)
        || names::suggests_weight(own.name) && own.nature != Nature::Integer;
    let measure = scores.iter().find(|&&score| names::is_measure(columns[score].title()));
    let rival = match measure {
        Some(&score) if !is_sure && columns[score].is_partition() => {
            return Err(needed(&format!(
                "they could be any of {}",
                list(columns, [found.column, score])
            )));
        }
        Some(&score) => score,
        None if is_sure => return Ok(found),
        None => scores[0],
    };
    let [own, rival] = [found.column, rival].map(|column| top.label(column));
    let fact = format!(
        "{own} was taken as the weight, and {rival}, from the name of a folder, could be too"
    );
    let advice = phrase!["pass ", top.pick(Flag::WEIGHT, found.column), " to confirm"];
    Ok(Weight { doubt: Some(Message::new(fact).advise(advice)), ..found })
}

/// Of the columns in the path, this takes only a partition named weight, or one of the layout.
fn among_stored(top: &Top, layout: Option<&Layout>, taken: &[usize]) -> Result<Weight> {
    let columns = top.stored();
    let ignored = layout.map_or(&[][..], |layout| &layout.ignored);
    let is_other = |&index: &usize| {
        !taken.contains(&index) && !ignored.contains(&index) && !is_label(columns, index)
    };
    let others: Vec<_> = (0..columns.len()).filter(is_other).collect();
    let free = |indices: &mut dyn Iterator<Item = usize>| {
        indices.filter(|index| !taken.contains(index)).collect::<Vec<_>>()
    };
    let is_partition = |&index: &usize| top.columns[index].is_partition();
    let in_path = named(&top.columns, "weight").filter(is_partition);
    let tiers = [
        (Basis::Names, free(&mut named(columns, "weight").chain(in_path))),
        (Basis::Layout, free(&mut layout.into_iter().flat_map(|layout| layout.weights.clone()))),
        (Basis::Place, free(&mut others.iter().copied().filter(|&index| columns[index].numeric))),
    ];
    let (basis, candidates) =
        tiers.into_iter().find(|tier| !tier.1.is_empty()).unwrap_or((Basis::Place, Vec::new()));
    let is_unnamed = columns.iter().all(|column| column.title().is_empty());
    let cause = match (&candidates[..], &others[..]) {
        (&[column], _) if basis != Basis::Place => {
            return Ok(Weight { column, basis, doubt: None });
        }
        (&[only], _) | ([], &[only]) => return Ok(by_place(top, only, None)),
        (&[2, next], _) if is_unnamed && columns.len() <= 4 => {
            return Ok(by_place(top, 2, Some(next)));
        }
        (_, []) => {
            let fact = "weights are needed, but there is no column besides the IDs (see ";
            return Err(Message::new(phrase![fact, Flag::WEIGHT, ")"]).into());
        }
        ([], _) => format!("none of {} looks numeric", list(columns, others)),
        _ => format!("they could be any of {}", list(&top.columns, candidates)),
    };
    Err(needed(&cause))
}

fn needed(cause: &str) -> Error {
    let error = Error::invalid(format_args!("weights are needed, but {cause}"));
    error.advise(phrase!["choose with ", Flag::WEIGHT])
}

/// A column that is the weight for want of another, or for coming before `next`.
fn by_place(top: &Top, column: usize, next: Option<usize>) -> Weight {
    let (profile, label) = (Profile::of(&top.columns[column]), top.label(column));
    let rival = next.filter(|&next| !Profile::of(&top.columns[next]).may_be_times());
    let (basis, fact) = if let Some(rival) = rival {
        (
            Basis::Guess,
            Some(format!("{label} was taken as the weight, and {} could be too", top.label(rival))),
        )
    } else if names::suggests_weight(profile.name) {
        (Basis::Names, None)
    } else if profile.nature != Nature::Integer || profile.is_zero_or_one() {
        (Basis::Evidence, None)
    } else if profile.name.is_empty() && !(profile.may_be_times() && profile.has_enough_rows()) {
        (Basis::Place, None)
    } else {
        (
            Basis::Guess,
            Some(format!(
                "{label} was taken as the weight only because no other column is numeric"
            )),
        )
    };
    let advice = phrase!["pass ", top.pick(Flag::WEIGHT, column), " to confirm"];
    Weight { column, basis, doubt: fact.map(|fact| Message::new(fact).advise(advice)) }
}
