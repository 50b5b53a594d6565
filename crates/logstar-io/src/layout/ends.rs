//! Which columns are the ends. In turn: flags, a known layout, known names, evidence, and place.

use super::column::{Column, all_names, label, list, named};
use super::evidence::{Evidence, Verdict};
use super::known::Layout;
use super::names;
use super::nature::Profile;
use super::top::Top;
use crate::message::{Error, Flag, Message, Phrase, Result, count, phrase};

/// What a choice of columns rests on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Flags,
    Layout,
    Names,
    /// The levels of a pandas index.
    Index,
    Evidence,
    /// Nothing but their place, and no other columns would do.
    Place,
    /// Nothing but their place, and there is a warning.
    Guess,
}

pub(super) struct Ends {
    pub(super) columns: [usize; 2],
    pub(super) basis: Basis,
    pub(super) doubt: Option<Message>,
}

/// What the flags say.
pub(super) struct Given {
    pub(super) ends: [Option<usize>; 2],
    /// Columns with another role.
    pub(super) taken: Vec<usize>,
    pub(super) is_bipartite: bool,
}

impl Given {
    fn end(&self) -> Option<usize> {
        self.ends[0].or(self.ends[1])
    }

    /// The ends, with those that are not given taken from `candidates`.
    fn complete(&self, candidates: impl IntoIterator<Item = usize>) -> Option<[usize; 2]> {
        let mut free = candidates.into_iter().filter(|&index| Some(index) != self.end());
        let [source, target] = self.ends.map(|end| end.or_else(|| free.next()));
        Some([source?, target?])
    }
}

pub(super) fn both_flags() -> Phrase {
    phrase![Flag::SOURCE, " and ", Flag::TARGET]
}

pub(super) fn choose(top: &Top, layout: Option<&Layout>, given: &Given) -> Result<Ends> {
    let sure = |columns, basis| Ends { columns, basis, doubt: None };
    if let [Some(source), Some(target)] = given.ends {
        return Ok(sure([source, target], Basis::Flags));
    }
    if let Some(layout) = layout.filter(|it| given.end().is_none_or(|end| it.ends.contains(&end))) {
        if let Some(ends) = after_datasets(top, layout).filter(|_| given.end().is_none()) {
            return Ok(ends);
        }
        let columns = given.complete(layout.ends).unwrap_or(layout.ends);
        let doubt = doubt_members(top, layout, given.is_bipartite);
        return Ok(Ends { doubt, ..sure(columns, Basis::Layout) });
    }

    let (columns, free) = (&top.columns[..], free_columns(&top.columns, given));
    let too_few = || {
        Error::invalid(format_args!(
            "a link has two ends, but the table has {}",
            count(columns.len(), "column")
        ))
    };
    if let Some((mut pair, basis, is_weak)) = by_name(columns, given, &free)? {
        if given.ends[0].is_some() {
            pair.reverse();
        }
        let ends = given.complete(pair).ok_or_else(too_few)?;
        let check = || Evidence::new(top, free.into_iter(), ends).check_named(ends, is_weak);
        return Ok(Ends {
            doubt: given.end().is_none().then(check).flatten(),
            ..sure(ends, basis)
        });
    }

    let first = given.complete(free.iter().copied()).ok_or_else(too_few)?;
    let levels = index_pair(columns).filter(|_| given.end().is_none());
    let evidence = Evidence::new(top, free.into_iter().chain(levels.into_iter().flatten()), first);
    Ok(match evidence.weigh(first, given.end(), given.is_bipartite) {
        Verdict::Winner(pair) => sure(given.complete(pair).ok_or_else(too_few)?, Basis::Evidence),
        Verdict::Doubt(doubt) => Ends { doubt: Some(doubt), ..sure(first, Basis::Guess) },
        Verdict::Stands => match levels {
            None => sure(first, Basis::Place),
            Some(levels) => {
                let fact = format!(
                    "{} was taken as an end, and the index of two levels was not",
                    label(columns, first[0])
                );
                let advice = phrase![
                    "pass ",
                    top.pick_ends(levels),
                    " if those are the ends, or ",
                    top.pick_ends(first),
                    " to confirm"
                ];
                Ends { doubt: Some(Message::new(fact).advise(advice)), ..sure(first, Basis::Guess) }
            }
        },
    })
}

/// The columns that could be ends by their place.
fn free_columns(columns: &[Column], given: &Given) -> Vec<usize> {
    let is_free = |index: &usize| columns.len() <= 2 || !given.taken.contains(index);
    let mut free: Vec<_> = (0..columns.len()).filter(is_free).collect();
    if free.iter().filter(|&&index| !columns[index].is_filler).count() >= 2 {
        free.retain(|&index| !columns[index].is_filler);
    }
    free
}

/// The pair that names single out, and whether those are names like `name1`, which may well
/// describe records and not identify them.
fn by_name(
    columns: &[Column],
    given: &Given,
    free: &[usize],
) -> Result<Option<([usize; 2], Basis, bool)>> {
    let all_names = all_names(columns);
    let mut pairs: Vec<_> = names::pairs(&all_names).iter().map(|pair| pair.columns).collect();
    if let Some(end) = given.end().filter(|end| pairs.as_flattened().contains(end)) {
        pairs.retain(|pair| pair.contains(&end));
    }
    let has_twin = |&&end: &&usize| named(columns, &all_names[end]).count() > 1;
    if let Some(&twin) = pairs.first().into_iter().flatten().find(has_twin) {
        let error = Error::invalid(format_args!("two columns are named {}", label(columns, twin)));
        return Err(error.advise(phrase!["give positions with ", both_flags()]));
    }
    match pairs[..] {
        [] => {}
        [pair] => {
            return Ok(Some((pair, Basis::Names, names::describes_records(&all_names[pair[0]]))));
        }
        _ => {
            let error = Error::invalid(format_args!(
                "the ends could be any of {}",
                list(columns, pairs.concat())
            ));
            return Err(error.advise(phrase!["choose with ", both_flags()]));
        }
    }
    // A level with no name may only number the rows, as after `concat`.
    let is_needed =
        free.iter().filter(|&&i| !columns[i].is_filler && !columns[i].is_index).count() < 2;
    let fits = |pair: &[usize; 2]| is_needed || pair.iter().all(|&i| !columns[i].is_filler);
    if let Some(levels) = index_pair(columns).filter(fits) {
        return Ok(Some((levels, Basis::Index, false)));
    }
    let may_pass_label =
        given.end() != Some(0) && !given.taken.iter().any(|taken| (1..=2).contains(taken));
    Ok((may_pass_label && names::label_and_pair(&all_names)).then_some((
        [1, 2],
        Basis::Names,
        false,
    )))
}

/// Both levels of a frame's index, or if it has more, the first two with names.
fn index_pair(columns: &[Column]) -> Option<[usize; 2]> {
    let mut levels: Vec<_> = (0..columns.len()).filter(|&index| columns[index].is_index).collect();
    if levels.len() > 2 {
        levels.retain(|&index| !columns[index].is_filler);
    }
    levels.first_chunk().copied()
}

fn doubt_members(top: &Top, layout: &Layout, is_bipartite: bool) -> Option<Message> {
    let (cluster, member) = (layout.cluster?, layout.member()?);
    if is_bipartite && names::is_id_name(top.columns[member].title()) {
        return None;
    }
    let scores = list(&top.columns, layout.weights.iter().copied());
    let (tool, member, cluster) = (layout.known.name, top.label(member), top.label(cluster));
    let fact = format!(
        "{tool} writes clusters and not links, so each {member} was linked to its {cluster}, and not to {scores}"
    );
    let flags = phrase![top.pick_ends(layout.ends), " ", Flag::BIPARTITE.on()];
    Some(
        Message::new(fact)
            .advise(phrase!["to confirm, and keep clusters apart from records, pass ", flags]),
    )
}

/// Splink's dataset column can be given any name, and comes before the ID.
fn after_datasets(top: &Top, layout: &Layout) -> Option<Ends> {
    let (first @ [source, target], next) = (layout.ends, layout.ends.map(|end| end + 2));
    let title = |index: usize| top.columns.get(index).map_or("", Column::title);
    names::sides(title(next[0]), title(next[1]))
        .filter(|_| layout.datasets.is_none() && target == source + 1)?;
    let is_id = |index| names::stem(title(index)).is_some_and(names::is_id_name);
    let is_dataset = |end: usize| {
        let profile = Profile::of(&top.columns[end]);
        profile.is_category()
            || is_id(end + 2) && !is_id(end) && !profile.is_unique() && !profile.has_enough_rows()
    };
    if !first.into_iter().all(is_dataset) || next.into_iter().all(is_dataset) {
        return None;
    }
    let [a, b, c, d] = [source, target, next[0], next[1]].map(|index| top.label(index));
    let fact = format!("{a} and {b} have few values, so {c} and {d} were taken as the ends");
    let datasets = phrase![
        top.pick(Flag::SOURCE_DATASET, source),
        " ",
        top.pick(Flag::TARGET_DATASET, target)
    ];
    let advice =
        phrase!["if the first are datasets, pass ", datasets, ", or else ", top.pick_ends(first)];
    Some(Ends {
        columns: next,
        basis: Basis::Guess,
        doubt: Some(Message::new(fact).advise(advice)),
    })
}
