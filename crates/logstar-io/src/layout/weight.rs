//! Which column is the weight.

use super::column::{list, named};
use super::ends::Basis;
use super::known::Layout;
use super::names;
use super::nature::{Nature, Profile};
use super::top::Top;
use crate::message::{Error, Flag, Message, Result, phrase};

pub(super) struct Weight {
    pub(super) column: usize,
    pub(super) basis: Basis,
    pub(super) doubt: Option<Message>,
}

/// Among the columns that are not `taken`.
pub(super) fn choose(top: &Top, layout: Option<&Layout>, taken: &[usize]) -> Result<Weight> {
    let columns = &top.columns[..];
    let ids: Vec<_> = named(columns, "id").collect();
    let ignored = layout.map_or(&[][..], |layout| &layout.ignored);
    let is_other = |&index: &usize| {
        let is_label = ids.contains(&index) || index == 0 && names::labels_rows(columns[0].title());
        !taken.contains(&index)
            && !ignored.contains(&index)
            && !columns[index].is_filler
            && !is_label
    };
    let others: Vec<_> = (0..columns.len()).filter(is_other).collect();
    let free = |indices: &mut dyn Iterator<Item = usize>| {
        indices.filter(|index| !taken.contains(index)).collect::<Vec<_>>()
    };
    let tiers = [
        (Basis::Names, free(&mut named(columns, "weight"))),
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
        _ => format!("they could be any of {}", list(columns, candidates)),
    };
    let error = Error::invalid(format_args!("weights are needed, but {cause}"));
    Err(error.advise(phrase!["choose with ", Flag::WEIGHT]))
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
