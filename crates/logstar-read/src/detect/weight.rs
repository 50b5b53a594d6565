//! Which column is the weight, which way it runs, and on what scale.

use super::column::{list, named};
use super::ends::Basis;
use super::known::Layout;
use super::names::Name;
use super::profile::{CellType, Profile};
use super::scale::Scale;
use super::schema::Schema;
use super::vocabulary::{Meaning, Sense};
use crate::message::{Error, Flag, Message, Phrase, Result, phrase};

/// Among the columns that are not `taken`, in turn: the one named `weight`, the layout's, or the only
/// candidate. None if there is no candidate.
pub(super) fn choose(
    schema: &Schema,
    layout: Option<&Layout>,
    taken: &[usize],
) -> Result<Option<(usize, Basis)>> {
    let columns = &schema.columns[..];
    let is_free = |index: &usize| !taken.contains(index);
    let of_layout = layout.into_iter().flat_map(|layout| layout.weights.iter().copied());
    let by_name = named(columns, "weight")
        .filter(|&it| columns[it].in_path.is_none() || columns[it].is_partition());
    let mut all = Vec::from_iter(by_name.filter(is_free));
    let mut basis = Basis::Names;
    if all.is_empty() {
        (all, basis) = (of_layout.filter(is_free).collect(), Basis::Layout);
    }
    if all.is_empty() {
        all = candidates(schema, &others(schema, layout, taken));
        let is_named = all.iter().all(|&it| Name::new(columns[it].title()).is_quantity());
        basis = if is_named { Basis::Names } else { Basis::Cells };
    }
    if schema.has_no_rows() {
        all.extend(others(schema, layout, taken));
        all.truncate(1);
    }
    match all[..] {
        [] => Ok(None),
        [only] => Ok(Some((only, basis))),
        _ => Err(schema.choice_needed("the weight", Flag::WEIGHT, &all)),
    }
}

fn others(schema: &Schema, layout: Option<&Layout>, taken: &[usize]) -> Vec<usize> {
    let is_other = |index: &usize| {
        !taken.contains(index)
            && !schema.columns[*index].is_filler
            && layout.is_none_or(|layout| !layout.ignored.contains(index))
    };
    (0..schema.columns.len().min(1000)).filter(is_other).collect()
}

/// The numbers that are no IDs or times. Those under a name like `score` outrank bare whole numbers.
fn candidates(schema: &Schema, others: &[usize]) -> Vec<usize> {
    let profiles = others
        .iter()
        .map(|&index| (index, &schema.columns[index], Profile::of(&schema.columns[index])));
    let mut all = Vec::from_iter(profiles.filter(|(_, column, it)| match &column.in_path {
        Some(_) => column.is_score_in_path(),
        None if it.name.has_sense() => column.numeric || it.cell_type == CellType::Empty,
        None if it.cell_type == CellType::Flag => others.len() == 1 || column.numeric,
        None => {
            let is_time =
                it.name.is(Meaning::Time) && !it.name.is_quantity() && !it.has_fractions();
            let is_label = it.name.is_id() || it.name.labels_rows();
            (column.numeric || others.len() == 1 && it.range().is_some())
                && !is_label
                && !is_time
                && !it.may_be_times()
        }
    }));
    // A folder above the input may only describe it, as `min_score=0.5/` would.
    let is_measure = |it: &Profile<'_>| it.name.has_sense() || it.has_fractions();
    if all.iter().any(|(_, column, it)| column.in_path.is_none() && is_measure(it)) {
        all.retain(|(_, column, _)| column.in_path.is_none() || column.is_partition());
    }
    if all.iter().any(|(_, column, it)| column.in_path.is_none() && it.name.sense().is_some()) {
        all.retain(|(_, column, it)| {
            it.name.is_quantity() || it.has_fractions() && column.in_path.is_none()
        });
    }
    if all.len() > 1 {
        all.retain(|(_, _, it)| !it.name.is_rank());
    }
    all.into_iter().map(|it| it.0).collect()
}

/// For a job that needs weights, in a table with no candidate.
pub(super) fn lacking(schema: &Schema, layout: Option<&Layout>, taken: &[usize]) -> Error {
    let others = others(schema, layout, taken);
    if others.is_empty() {
        let fact = "weights are needed, but there is no column besides the IDs (see ";
        return Message::new(phrase![fact, Flag::WEIGHT, ")"]).into();
    }
    let fact = format!(
        "weights are needed, but none of {} looks like one",
        list(&schema.columns, others.clone())
    );
    let numbers = Vec::from_iter(others.iter().filter(|&&it| schema.columns[it].numeric).take(6));
    let choices = numbers.iter().map(|&&column| schema.pick(Flag::WEIGHT, column).into());
    Error::invalid(fact).advise(match numbers[..] {
        [] => phrase!["see ", Flag::WEIGHT],
        _ => phrase!["if one is, pass ", Phrase::join(choices, " or ")],
    })
}

/// By the layout, the column's name, or else loops that all weigh 0.
pub(super) fn sense(
    schema: &Schema,
    layout: Option<&Layout>,
    ends: [usize; 2],
    weight: usize,
) -> Option<Sense> {
    let column = &schema.columns[weight];
    if let Some(layout) = layout.filter(|layout| layout.weights.contains(&weight)) {
        return Some(if layout.distances.contains(&weight) {
            Sense::Distance
        } else {
            Sense::Similarity
        });
    }
    let by_loops = || {
        let [source, target] = ends.map(|end| &schema.columns[end].cells);
        let is_zero =
            |cell: &String| column.notation.weight(cell.as_bytes()).is_ok_and(|it| it == 0.0);
        let rows = source.iter().zip(target).zip(&column.cells);
        let (loops, links): (Vec<_>, Vec<_>) =
            rows.partition(|((a, b), _)| a == b && !a.is_empty());
        let is_shown = loops.len() > 1 && !links.iter().all(|link| is_zero(link.1));
        (is_shown && loops.iter().all(|it| is_zero(it.1))).then_some(Sense::Distance)
    };
    column.names().find_map(|name| Name::new(name).sense()).or_else(by_loops)
}

impl Scale {
    pub fn of(schema: &Schema, column: usize) -> Option<Self> {
        let profile = Profile::of(&schema.columns[column]);
        let is_similarity = profile.name.sense() == Some(Sense::Similarity);
        Self::of_range(profile.range()?, profile.has_fractions(), is_similarity)
    }
}
