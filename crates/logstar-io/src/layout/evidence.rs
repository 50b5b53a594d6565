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
            && !self.profile(first[0]).is_row_label()
            && (own > Likeness::Unlike || !self.profile(first[0]).may_be_times());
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
        let best = opposing.next().map(|rival| rival.1).or_else(|| self.sided(first));
        let mut others: Vec<_> =
            best.into_iter().chain(opposing.map(|rival| rival.1)).flatten().collect();
        if own <= Likeness::Unlike || is_bipartite {
            others.extend(self.others_like_ids(first));
        }
        others.retain(|index| !first.contains(index));
        others.sort_unstable();
        others.dedup();
        if others.is_empty() && !self.is_suspect(first, own) {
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

    /// Whether each column of `first` that `winner` leaves out cannot have been meant as an end.
    /// Unlike ends are usual, as of users and their addresses, so that alone refutes nothing.
    fn refutes(&self, first: Pair, winner: Pair, likeness: Likeness) -> bool {
        let [a, b] = winner.map(|end| self.profile(end));
        let are_numbers = self.both(winner, Nature::Integer);
        let has_named_ids = first.iter().all(|&end| self.profile(end).is_named_id());
        let mut dropped =
            first.iter().filter(|end| !winner.contains(end)).map(|&end| self.profile(end));
        likeness >= Likeness::Twins
            && !has_named_ids
            && dropped.all(|column| {
                if column.is_named_id() && !names::labels_rows(column.name) {
                    false
                } else if column.is_row_label() {
                    // A tree is its row numbers beside their parents.
                    !are_numbers || self.top.has_header && column.has_enough_rows() && a.spans_as(b)
                } else {
                    // A sorted list starts with a constant.
                    let keeps_one = first.iter().any(|end| winner.contains(end));
                    !column.looks_like_ids()
                        && keeps_one
                        && !(are_numbers && column.nature == Nature::Integer)
                        && (column.is_constant() || self.likeness(first) == Likeness::Unlike)
                }
            })
    }

    /// The other columns that would be taken for IDs.
    fn others_like_ids(&self, first: Pair) -> impl Iterator<Item = usize> {
        let are_named = first.iter().all(|&end| self.profile(end).is_named_id());
        let fits = move |profile: &Profile<'_>| {
            profile.looks_like_ids() && (!are_named || profile.is_named_id())
        };
        self.columns.iter().filter(move |(_, profile)| fits(profile)).map(|column| column.0)
    }

    /// The second column and the next, if they are named as two sides of one thing.
    fn sided(&self, first: Pair) -> Option<Pair> {
        let next = self.columns.iter().find(|(index, _)| *index > first[1])?;
        let is_sided = names::are_sided(self.profile(first[1]).name, next.1.name);
        Some([first[1], next.0]).filter(|&pair| is_sided && self.likeness(pair) > Likeness::Unfit)
    }

    /// Whether the cells speak against `first`, though they offer no other pair.
    fn is_suspect(&self, first: Pair, own: Likeness) -> bool {
        let [a, b] = first.map(|end| self.profile(end));
        let has_more = self.columns.len() > 2;
        match own {
            Likeness::Unfit => has_more || a.nature != b.nature,
            Likeness::Unlike if b.is_fixed() => has_more,
            Likeness::Unlike | Likeness::Faint => has_more && a.is_fixed() && a.may_be_times(),
            _ => false,
        }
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
