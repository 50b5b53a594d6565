//! The ends of a table whose names say nothing, judged by its cells.
//!
//! The first two columns stand unless the cells refute them and another pair clearly wins. They
//! stand in silence only if no other pair would do as well.

use super::column::list;
use super::names;
use super::nature::{Likeness, Nature, Profile};
use super::top::Top;
use crate::message::{Flag, Message, phrase};

/// Pairs are sought among this many columns.
const MAX_COLUMNS: usize = 100;

type Pair = [usize; 2];

pub(super) enum Verdict {
    /// The cells bear out the first two columns, or offer no others.
    Stands,
    Winner(Pair),
    Doubt(Message),
}

pub(super) struct Evidence<'a> {
    top: &'a Top,
    /// The columns that may be ends, ascending.
    columns: Vec<(usize, Profile<'a>)>,
}

impl<'a> Evidence<'a> {
    /// `chosen` are weighed too, however far along they are.
    pub(super) fn new(top: &'a Top, free: impl Iterator<Item = usize>, chosen: Pair) -> Self {
        let mut indices: Vec<_> = free.take(MAX_COLUMNS).chain(chosen).collect();
        indices.sort_unstable();
        indices.dedup();
        Self {
            top,
            columns: indices
                .into_iter()
                .map(|index| (index, Profile::of(&top.columns[index])))
                .collect(),
        }
    }

    fn profile(&self, index: usize) -> &Profile<'a> {
        &self.columns[self.columns.partition_point(|(other, _)| *other < index)].1
    }

    fn likeness(&self, [a, b]: Pair) -> Likeness {
        self.profile(a).likeness(self.profile(b))
    }

    fn both(&self, pair: Pair, nature: Nature) -> bool {
        pair.iter().all(|&end| self.profile(end).nature == nature)
    }

    /// The other pairs that are not unfit and have any `given` end, best first.
    fn rivals(&self, chosen: Pair, given: Option<usize>) -> Vec<(Likeness, Pair)> {
        let is_weight = |index, profile: &Profile<'_>| {
            profile.nature == Nature::Integer
                && names::suggests_weight(profile.name)
                && !chosen.contains(&index)
        };
        let open = self.columns.iter().filter(|(index, profile)| {
            profile.nature != Nature::Empty && !is_weight(*index, profile)
        });
        let open: Vec<_> = open.map(|(index, _)| *index).collect();
        let pairs = open
            .iter()
            .enumerate()
            .flat_map(|(place, &a)| open[place + 1..].iter().map(move |&b| [a, b]));
        let pairs = pairs.filter(|pair| {
            !pair.iter().all(|end| chosen.contains(end))
                && given.is_none_or(|end| pair.contains(&end))
                && self.top.columns[pair[0]].cells != self.top.columns[pair[1]].cells
        });
        let mut rivals: Vec<_> = pairs
            .map(|pair| (self.likeness(pair), pair))
            .filter(|rival| rival.0 > Likeness::Unfit)
            .collect();
        rivals.sort_by_key(|&(likeness, pair)| (std::cmp::Reverse(likeness), pair));
        rivals
    }

    /// Weighs `first`, the ends by their place. Two ID spaces need not look alike.
    pub(super) fn weigh(&self, first: Pair, given: Option<usize>, is_bipartite: bool) -> Verdict {
        let (own, rivals) = (self.likeness(first), self.rivals(first, given));
        if let Some(&(likeness, winner)) = rivals.first()
            && self.is_clear(&rivals)
            && (own == Likeness::Unfit
                && (likeness > Likeness::Unlike
                    || is_bipartite
                    || self.both(winner, Nature::Integer))
                || !is_bipartite && likeness > own && self.refutes(first, winner, likeness))
        {
            return Verdict::Winner(winner);
        }
        // With no header, whole numbers after two others are weights or times, by custom.
        let is_customary = !self.top.has_header
            && self.both(first, Nature::Integer)
            && !self.profile(first[0]).is_row_label();
        let mut opposing = rivals.iter().filter(|&&(likeness, pair)| match own {
            Likeness::Unfit => true,
            _ if is_bipartite || is_customary && self.both(pair, Nature::Integer) => false,
            _ => {
                likeness >= own.max(Likeness::Alike)
                    || likeness > own
                        && own == Likeness::Unlike
                        && !self.both(pair, Nature::Integer)
            }
        });
        let best = opposing.next().map(|rival| rival.1);
        let mut others: Vec<_> =
            best.into_iter().chain(opposing.map(|rival| rival.1)).flatten().collect();
        if own <= Likeness::Unlike || is_bipartite {
            others.extend(
                self.columns
                    .iter()
                    .filter(|(_, profile)| profile.looks_like_ids())
                    .map(|column| column.0),
            );
        }
        others.retain(|index| !first.contains(index));
        others.sort_unstable();
        others.dedup();
        let has_one_measure = own == Likeness::Unfit
            && self.profile(first[0]).nature != self.profile(first[1]).nature;
        let has_one_target =
            own == Likeness::Unlike && self.columns.len() > 2 && self.profile(first[1]).is_fixed();
        if others.is_empty()
            && !has_one_measure
            && !has_one_target
            && (own > Likeness::Unfit || self.columns.len() == 2)
        {
            return Verdict::Stands;
        }
        Verdict::Doubt(self.doubt(first, best, &others))
    }

    /// Whether the best of `rivals` has no equal, and no other pair stands apart from it.
    fn is_clear(&self, rivals: &[(Likeness, Pair)]) -> bool {
        let (best, winner) = rivals[0];
        rivals[1..].iter().all(|(likeness, pair)| {
            *likeness < best
                && (*likeness < Likeness::Alike || pair.iter().any(|end| winner.contains(end)))
        })
    }

    /// Whether `winner` is so much the better that `first` cannot have been meant.
    fn refutes(&self, first: Pair, winner: Pair, likeness: Likeness) -> bool {
        let is_unlike = self.likeness(first) == Likeness::Unlike;
        let are_numbers = self.both(first, Nature::Integer) && self.both(winner, Nature::Integer);
        let keeps_one = first.iter().any(|end| winner.contains(end));
        let mut dropped =
            first.iter().filter(|end| !winner.contains(end)).map(|&end| self.profile(end));
        dropped.any(|column| {
            if are_numbers {
                // A tree is its row numbers beside their parents, and a sorted list starts with a constant.
                self.top.has_header && column.is_row_label() && column.has_enough_rows()
            } else if column.is_row_label() {
                likeness >= Likeness::Alike
            } else if column.looks_like_ids() {
                is_unlike && keeps_one && likeness == Likeness::Sharing
            } else {
                likeness >= Likeness::Twins
                    && (is_unlike || column.is_constant())
                    && (keeps_one
                        || column.nature == Nature::Text
                        || !self.both(first, Nature::Integer))
            }
        })
    }

    fn doubt(&self, first: Pair, best: Option<Pair>, others: &[usize]) -> Message {
        let [source, target] = first.map(|end| self.top.label(end));
        let mut fact =
            format!("{source} and {target} were taken as the ends because they come first");
        let is_odd =
            |&&end: &&usize| self.profile(end).is_measure() || self.profile(end).is_fixed();
        if let Some(&end) = first.iter().find(is_odd) {
            fact +=
                &format!(", though {} holds {}", self.top.label(end), self.profile(end).describe());
        }
        if !others.is_empty() {
            fact +=
                &format!(", and {} could be too", list(&self.top.columns, others.iter().copied()));
        }
        let mut advice = match best {
            Some(best) => phrase![
                "pass ",
                self.top.pick_ends(best),
                " if those are the ends, or ",
                self.top.pick_ends(first),
                " to confirm"
            ],
            None => phrase!["pass ", self.top.pick_ends(first), " to confirm, or choose others"],
        };
        let rest = || self.columns.iter().skip(1).map(|(_, profile)| profile.nature);
        if self.top.delimiter.is_some() && self.columns.len() > 2 {
            if rest().all(|nature| matches!(nature, Nature::Score | Nature::Flag)) {
                advice = phrase![
                    advice,
                    "; if it is a labelled matrix, pass ",
                    Flag::FORMAT.text("matrix")
                ];
            } else if !self.top.has_header
                && rest().all(|nature| nature == self.profile(first[0]).nature)
            {
                advice = phrase![
                    advice,
                    "; if each line lists a group, pass ",
                    Flag::FORMAT.text("groups")
                ];
            }
        }
        Message::new(fact).advise(advice)
    }

    /// A doubt about ends that were chosen by their names. Names like `name_l` are `weak`: they
    /// may only describe the records that an earlier pair of columns identifies.
    pub(super) fn check_named(&self, ends: Pair, is_weak: bool) -> Option<Message> {
        let is_unfit = self.likeness(ends) == Likeness::Unfit;
        let rivals = self.rivals(ends, None);
        let (_, rival) = rivals.into_iter().find(|&(likeness, [a, b])| {
            let is_apart = !ends.contains(&a) && !ends.contains(&b);
            likeness >= Likeness::Alike
                && is_apart
                && (is_unfit || is_weak && b < ends[0].max(ends[1]))
        })?;
        let ([source, target], [a, b]) =
            (ends.map(|end| self.top.label(end)), rival.map(|end| self.top.label(end)));
        let fact = format!(
            "{source} and {target} were taken as the ends for their names, and {a} and {b} could be too"
        );
        Some(Message::new(fact).advise(phrase![
            "pass ",
            self.top.pick_ends(rival),
            " if those are the ends, or ",
            self.top.pick_ends(ends),
            " to confirm"
        ]))
    }
}
