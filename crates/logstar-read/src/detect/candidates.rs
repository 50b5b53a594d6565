//! The ends of a table whose names do not say: the only two columns that could be, or a stop.

use super::column::list;
use super::profile::{CellType, Profile};
use super::schema::Schema;
use super::shape::advise_groups;
use crate::message::{Error, Flag, Phrase, Result, phrase};
use crate::options::Delimiter;

/// Pairs are sought among this many columns. If more could hold IDs, none is chosen.
const MAX_COLUMNS: usize = 100;

/// What the flags say.
pub(super) struct Given {
    pub(super) ends: [Option<usize>; 2],
    /// Columns with another role.
    pub(super) taken: Vec<usize>,
}

impl Given {
    pub(super) fn end(&self) -> Option<usize> {
        self.ends[0].or(self.ends[1])
    }

    pub(super) fn allows(&self, pair: &[usize; 2]) -> bool {
        self.end().is_none_or(|end| pair.contains(&end))
    }

    /// A pair that it allows, with the given end in its place.
    pub(super) fn turned(&self, [a, b]: [usize; 2]) -> [usize; 2] {
        if self.ends[0] == Some(b) || self.ends[1] == Some(a) { [b, a] } else { [a, b] }
    }
}

pub(super) struct Candidates<'a> {
    schema: &'a Schema,
    given: &'a Given,
    /// The columns that have no other role, ascending.
    all: Vec<Candidate<'a>>,
}

struct Candidate<'a> {
    column: usize,
    profile: Profile<'a>,
}

type Two<'c, 'a> = [&'c Candidate<'a>; 2];

impl<'a> Candidates<'a> {
    pub(super) fn of(schema: &'a Schema, given: &'a Given) -> Self {
        let mut free = Vec::from_iter(0..schema.columns.len());
        // Two levels of an index may be the ends, even with no names.
        let has_pair = schema.columns.iter().filter(|it| it.is_index).count() == 2;
        let is_filler = |&column: &usize| {
            schema.columns[column].is_filler && !(has_pair && schema.columns[column].is_index)
        };
        for is_other in [&is_filler as &dyn Fn(&usize) -> bool, &|it| given.taken.contains(it)] {
            let is_kept = |column: &usize| !is_other(column) || given.end() == Some(*column);
            if free.iter().copied().filter(is_kept).count() >= 2 {
                free.retain(is_kept);
            }
        }
        let candidate =
            |column: usize| Candidate { column, profile: Profile::of(&schema.columns[column]) };
        Self { schema, given, all: free.into_iter().take(MAX_COLUMNS + 1).map(candidate).collect() }
    }

    pub(super) fn choose(&self) -> Result<[usize; 2]> {
        let found = (self.all.len() <= MAX_COLUMNS).then(|| {
            (self.only_two().or_else(|| self.by_convention()))
                .or_else(|| self.two_likely())
                .or_else(|| self.sharing())
        });
        let any = || self.schema.has_no_rows().then(|| self.any_two());
        let found = found.flatten().or_else(any).map(|two| two.map(|it| it.column));
        found.filter(|pair| self.given.allows(pair)).ok_or_else(|| self.stop())
    }

    fn is_given(&self, candidate: &Candidate<'_>) -> bool {
        self.given.end() == Some(candidate.column)
    }

    /// The likeliest by their names and types.
    fn any_two(&self) -> Two<'_, 'a> {
        let mut all = Vec::from_iter(&self.all);
        all.sort_by_key(|it| {
            let is_opaque = it.profile.cell_type == CellType::Opaque;
            (!self.is_given(it), is_opaque, it.profile.name.is_quantity())
        });
        [all[0], all[1]]
    }

    /// Without scores, flags, dates and remarks.
    fn possible(&self) -> Vec<&Candidate<'a>> {
        self.all.iter().filter(|it| it.profile.may_be_ids() || self.is_given(it)).collect()
    }

    /// A table of two columns, or one with just two that could hold IDs.
    fn only_two(&self) -> Option<Two<'_, 'a>> {
        if let [a, b] = &self.all[..] {
            let is_measure = |it: &Candidate<'_>| {
                it.profile.has_fractions() || it.profile.cell_type == CellType::Flag
            };
            return (is_measure(a) == is_measure(b) || self.given.end().is_some())
                .then_some([a, b]);
        }
        match self.possible()[..] {
            [a, b] => {
                let is_fixed = a.profile.is_constant() || b.profile.is_constant();
                (!is_fixed || a.profile.cell_type == b.profile.cell_type).then_some([a, b])
            }
            // The other end may be empty in all the first rows.
            [a] => match self
                .all
                .iter()
                .filter(|it| it.profile.cell_type == CellType::Empty)
                .collect::<Vec<_>>()[..]
            {
                [b] => Some(if a.column < b.column { [a, b] } else { [b, a] }),
                _ => None,
            },
            _ => None,
        }
    }

    /// With no names, `u v` and then numbers.
    fn by_convention(&self) -> Option<Two<'_, 'a>> {
        let [u, v, rest @ ..] = &self.all[..] else { return None };
        let (a, b) = (&u.profile, &v.profile);
        let are_alike = a.cell_type == b.cell_type
            && a.may_be_times() == b.may_be_times()
            && (a.may_be_ids() || a.common(b) > 0);
        // A later column has the same IDs as one of the two.
        let has_rival = |end: &Candidate<'_>| {
            rest.iter().any(|it| {
                it.profile.may_be_ids()
                    && end.profile.is_like(&it.profile)
                    && end.profile.common(&it.profile) > 2
                    && self.shares(&[end, it])
            })
        };
        // Then `u` may be a time, `v` a rank, or both of them neighbours of the row's number.
        let is_doubtful = (a.is_unlikely() || !a.is_like(b) || u.column > 0) && has_rival(v)
            || b.is_category() && !a.is_category() && has_rival(u);
        let is_number =
            |it: &Candidate<'_>| !matches!(it.profile.cell_type, CellType::Text | CellType::Remark);
        (self.schema.has_no_names() && are_alike && rest.iter().all(is_number) && !is_doubtful)
            .then_some([u, v])
    }

    /// The two that are left without constants, bits, row numbers and times. Any of those could have
    /// been an end, so the two must be alike, or else text or named as IDs.
    fn two_likely(&self) -> Option<Two<'_, 'a>> {
        let mut left = self.possible();
        left.retain(|it| !it.profile.is_unlikely() || self.is_given(it));
        let [a, b] = left[..] else { return None };
        let is_sure = |it: &Profile<'_>| {
            it.name.is_id()
                || it.cell_type == CellType::Text
                    && !it.is_category()
                    && !self.schema.has_no_names()
        };
        let are_sure = is_sure(&a.profile) && is_sure(&b.profile);
        let are_bare_numbers =
            self.schema.has_no_names() && a.profile.cell_type == CellType::Integer;
        let is_shown = a.profile.is_like(&b.profile)
            && !a.profile.is_category()
            && !b.profile.is_category()
            && (!are_bare_numbers || self.all[0].profile.may_be_times());
        (are_sure || is_shown).then_some([a, b])
    }

    fn pairs(&self) -> Vec<Two<'_, 'a>> {
        let left = self.possible();
        let with_later = |(place, &a)| left[place + 1..].iter().map(move |&b| [a, b]);
        let all = left.iter().enumerate().flat_map(with_later);
        all.filter(|two| self.given.allows(&two.map(|it| it.column))).collect()
    }

    fn shares(&self, [a, b]: &Two<'_, '_>) -> bool {
        let cells = |it: &Candidate<'_>| &self.schema.columns[it.column].cells;
        let are_bits = |it: &Candidate<'_>| it.profile.is_zero_or_one() && !self.is_given(it);
        a.profile.common(&b.profile) > 0 && cells(a) != cells(b) && !are_bits(a) && !are_bits(b)
    }

    /// The only pair with IDs in common. Small numbers and categories meet by chance, a pair far along
    /// may only describe the ends, and a row of three like IDs may be a group.
    fn sharing(&self) -> Option<Two<'_, 'a>> {
        let mut pairs = self.pairs();
        pairs.retain(|two| self.shares(two));
        let [[a, b]] = pairs[..] else { return None };
        let mut others = self.possible();
        others.retain(|it| ![a.column, b.column].contains(&it.column));
        let before = others.iter().filter(|it| it.column < a.column && !it.profile.is_unlikely());
        let is_third =
            |it: &&Candidate<'_>| a.profile.is_like(&it.profile) && !it.profile.is_constant();
        (a.profile.is_like(&b.profile)
            && !(a.profile.is_category() && b.profile.is_category())
            && before.count() < 2
            && !(self.schema.has_no_names() && others.iter().any(is_third)))
        .then_some([a, b])
    }

    fn stop(&self) -> Error {
        const MAX_SHOWN: usize = 6;
        let (schema, possible, mut pairs) = (self.schema, self.possible(), self.pairs());
        pairs.sort_by_key(|two| !self.shares(two));
        let mut pairs = Vec::from_iter(pairs.iter().map(|two| two.map(|it| it.column)));
        let fact = if possible.len() > 2 {
            format!(
                "the ends could be any of {}",
                list(&schema.columns, possible.iter().map(|it| it.column))
            )
        } else {
            let holds = |it: &Candidate<'_>| {
                format!("{} has {}", schema.label(it.column), it.profile.describe())
            };
            let columns = Vec::from_iter(self.all.iter().take(MAX_SHOWN).map(holds));
            format!("no two columns look like the ends of links: {}", columns.join(", "))
        };
        if pairs.is_empty() {
            pairs.push([self.all[0].column, self.all[1].column]);
        }
        let choices = pairs.iter().take(MAX_SHOWN).map(|&pair| schema.pick_ends(pair));
        let more = if pairs.len() > MAX_SHOWN { ", or others" } else { "" };
        let mut advice =
            vec![phrase!["if two are the ends, pass ", Phrase::join(choices, ", or "), more]];
        let rest = || self.all[1..].iter().map(|it| it.profile.cell_type);
        match schema.delimiter {
            None => {}
            Some(_) if self.all.len() == 2 => {
                advice.push(phrase!["if the fields are split wrongly, see ", Flag::DELIMITER]);
            }
            Some(_)
                if rest()
                    .all(|cell_type| matches!(cell_type, CellType::Score | CellType::Flag)) =>
            {
                advice.push(phrase![
                    "if it is a labelled matrix, pass ",
                    Flag::FORMAT.text("matrix")
                ]);
            }
            Some(delimiter)
                if schema.has_no_names()
                    && rest().all(|cell_type| cell_type == self.all[0].profile.cell_type) =>
            {
                let may_split_paths = delimiter == Delimiter::BLANKS
                    && schema.columns[0].cells.iter().any(|cell| cell.contains(['/', '\\']));
                let skip = schema.has_header.then(|| phrase![" ", Flag::SKIP.number(1)]);
                advice.extend(
                    (!may_split_paths).then(|| advise_groups().and(skip.unwrap_or_default())),
                );
            }
            Some(_) => {}
        }
        Error::invalid(fact).advise(Phrase::join(advice, "; "))
    }
}
