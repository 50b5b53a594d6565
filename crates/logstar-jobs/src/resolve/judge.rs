//! [`Judge`]: the sets and their rules, by rank, and the linkage that offers them unions.

use std::sync::atomic::{AtomicBool, Ordering};

use logstar::graph::{
    ForestError, Ids, Order, average_linkage, complete_linkage, guarded_kruskal,
    representative_linkage,
};
use logstar::union_find::rules::{Agree, Apart, Distinct, MaxSize};
use logstar::union_find::{GuardedUnionFind, Outcome};
use logstar_read::message::{Error, Flag, Message, Result, phrase};
use logstar_read::options::{Linkage, Options};
use rayon::prelude::*;

use super::held::push;
use super::resolution::{Link, Refused};
use super::rules::Rule;
use super::values::RuleValues;

/// Between the numbers of IDs and their places in the order of IDs.
pub(super) struct Ranks {
    by_number: Vec<u32>,
    numbers: Vec<u32>,
}

impl Ranks {
    pub(super) fn new(ids: &Ids) -> Result<Self> {
        // What sorting them takes, and these two.
        logstar_read::source::require_room("sorting the IDs", 24 * ids.len() as u64)?;
        let (numbers, mut by_number) = (ids.sorted(), vec![0; ids.len()]);
        numbers.iter().zip(0..).for_each(|(&number, rank)| by_number[number as usize] = rank);
        Ok(Self { by_number, numbers })
    }

    fn of(&self, (a, b): (u32, u32)) -> (u32, u32) {
        (self.by_number[a as usize], self.by_number[b as usize])
    }
}

fn renumber(links: &mut [Link], numbers: &[u32]) {
    let renumber =
        |link: &mut Link| (link.0, link.1) = (numbers[link.0 as usize], numbers[link.1 as usize]);
    links.par_chunks_mut(1 << 14).for_each(|links| links.iter_mut().for_each(renumber));
}

pub(super) struct Judge {
    sets: GuardedUnionFind<'static>,
    /// That of each of its rules.
    kinds: Vec<Rule>,
    ranks: Ranks,
}

/// How links are to be tried.
pub(super) struct Method<'a> {
    pub(super) options: &'a Options,
    pub(super) order: Order,
    /// For each number, if there is a preference.
    pub(super) priorities: &'a [u32],
    pub(super) lists_refused: bool,
    pub(super) cancel: Option<&'a AtomicBool>,
}

/// By number.
#[derive(Default)]
pub(super) struct Tried {
    pub(super) kept: Vec<Link>,
    pub(super) refused: Refused,
    pub(super) refused_count: u64,
    /// If they name the clusters.
    pub(super) representatives: Option<Vec<u32>>,
}

/// So that an error of the library can be told apart, and advised on.
enum Halt {
    Library(ForestError),
    Own(Error),
}

impl From<ForestError> for Halt {
    fn from(error: ForestError) -> Self {
        Self::Library(error)
    }
}

impl Judge {
    /// The rules on `values` are asked first.
    pub(super) fn new(
        options: &Options,
        values: &[(Rule, RuleValues)],
        apart: &[(u32, u32)],
        ranks: Ranks,
    ) -> Result<Self> {
        let (len, mut kinds) = (ranks.numbers.len(), Vec::new());
        let mut sets = GuardedUnionFind::try_new(len)?;
        for (kind, column) in values {
            let values = ranks.numbers.iter().map(|&number| column.get(number));
            match kind {
                Rule::Agree => sets.add_rule(Agree::new(values)?),
                _ => sets.add_rule(Distinct::new(values)?),
            }
            kinds.push(*kind);
        }
        if let Some(most) = options.max_size {
            sets.add_rule(MaxSize(most.get()));
            kinds.push(Rule::MaxSize);
        }
        if !apart.is_empty() {
            sets.add_rule(Apart::new(len, apart.iter().map(|&pair| ranks.of(pair)))?);
            kinds.push(Rule::Apart);
        }
        Ok(Self { sets, kinds, ranks })
    }

    /// Joins two IDs before any link is tried.
    pub(super) fn join(&mut self, pair: (u32, u32)) -> Result<Outcome> {
        let (a, b) = self.ranks.of(pair);
        Ok(self.sets.union(a, b)?)
    }

    pub(super) fn kind(&self, rule: usize) -> Rule {
        self.kinds[rule]
    }

    /// The links that it keeps come after those that are `kept` already.
    pub(super) fn try_links(
        self,
        mut links: Vec<Link>,
        kept: Vec<Link>,
        method: Method<'_>,
    ) -> Result<Tried> {
        let Self { mut sets, kinds, ranks: Ranks { by_number, numbers } } = self;
        let Method { options, order, priorities, lists_refused, cancel } = method;
        let (sets, before, mut tried) = (&mut sets, kept.len(), Tried { kept, ..Tried::default() });
        let linkage = options.linkage.unwrap_or(Linkage::Single);
        renumber(&mut links, &by_number);
        let by_number = Some(by_number).filter(|_| linkage == Linkage::Representative);
        let mut note = |link, outcome| match outcome {
            _ if cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) => Err(Error::cancelled()),
            Outcome::Needless => Ok(()),
            Outcome::Joined => Ok(push(&mut tried.kept, link)?),
            Outcome::Refused { rule } => {
                tried.refused_count += 1;
                if lists_refused {
                    push(&mut tried.refused.links, link)?;
                    push(&mut tried.refused.rules, kinds[rule])?;
                }
                Ok(())
            }
        };
        let each = |link, outcome| note(link, outcome).map_err(Halt::Own);
        let priority = |rank: u32| {
            if priorities.is_empty() { 0 } else { priorities[numbers[rank as usize] as usize] }
        };
        let missing = options.missing.or((order == Order::Heaviest).then_some(0.0));
        let chosen = match (linkage, options.cut) {
            (Linkage::Representative, _) => {
                representative_linkage(sets, &mut links, order, priority, each).map(Some)
            }
            (Linkage::Average, Some(cut)) => {
                average_linkage(sets, &mut links, order, cut, missing, each).map(|()| None)
            }
            (Linkage::Complete, cut) => {
                complete_linkage(sets, &mut links, order, cut, each).map(|()| None)
            }
            _ => guarded_kruskal(sets, &mut links, order, each).map(|()| None),
        };
        tried.representatives =
            chosen.map_err(explain)?.zip(by_number).map(|(chosen, by_number)| {
                by_number.par_iter().map(|&rank| numbers[chosen[rank as usize] as usize]).collect()
            });
        for links in [&mut tried.kept[before..], &mut tried.refused.links] {
            renumber(links, &numbers);
        }
        Ok(tried)
    }
}

fn explain(halt: Halt) -> Error {
    match halt {
        Halt::Own(error) => error,
        Halt::Library(ForestError::MissingEdge) => {
            let advice = phrase![
                "say what distance they count as, such as the greatest possible, with ",
                Flag::MISSING
            ];
            Message::new("an average needs the distance of some pairs that have no link")
                .advise(advice)
                .into()
        }
        Halt::Library(ForestError::HugeWeight { .. }) => {
            Error::invalid("a weight is infinite or nearly so, and has no average").advise(phrase![
                "pass sure matches to ",
                Flag::VERDICTS,
                " instead"
            ])
        }
        Halt::Library(error) => error.into(),
    }
}
