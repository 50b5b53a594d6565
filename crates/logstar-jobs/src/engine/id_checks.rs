//! [`IdChecks`]: what only the numbered links can show: an ID that may mean none and joins others, and two things
//! that have one ID. Pieces are seen in order, so no finding depends on the threads.

use std::borrow::Cow;
use std::collections::HashMap;

use logstar::CapacityError;
use logstar::graph::{Ids, Interner};
use logstar_read::detect::Suspicions;
use logstar_read::message::{Error, Flag, Message, Result, excerpt, phrase};
use logstar_read::text;
use rayon::prelude::*;

use super::cell_rules::Finding;
use super::facts::{self, Fact, Facts, NAMES, VALUES};
use super::link_list::LinkList;

#[derive(Default)]
pub(crate) struct IdChecks {
    pub(crate) facts: Facts,
    /// Those of the table being read.
    suspicions: Suspicions,
    /// Under a suspicion of two kinds, a bit for each end that each ID has been at.
    ends: Vec<u8>,
    dataset_names: Interner,
    /// For each ID, one more than the number of its dataset, or 0.
    datasets: Vec<u32>,
    /// Rows with one ID are one record, so a word joins any two that it is the ID of.
    pub(crate) is_of_records: bool,
    records: usize,
}

impl IdChecks {
    /// Readies it for a table, after the inputs that `interner` has numbered.
    pub(crate) fn begin(&mut self, suspicions: Suspicions, interner: &Interner) {
        if suspicions.zero && !self.has_zero() && interner.get("0").is_some() {
            (0..2).for_each(|end| self.facts.add(Fact::ZeroAt(end), ""));
        }
        self.suspicions = suspicions;
    }

    fn has_zero(&self) -> bool {
        (0..2).any(|end| self.facts.has(Fact::ZeroAt(end)))
    }

    pub(crate) fn see(&mut self, links: &LinkList, interner: &Interner) -> Result<()> {
        let ids = interner.ids();
        for seen in &links.sightings {
            self.facts.note(seen.space, seen.finding, &seen.cell);
            if seen.finding != Finding::Word || seen.space >= VALUES || seen.row >= links.kept.len()
            {
                continue;
            }
            let word = Fact::Word(String::from_utf8_lossy(&seen.cell).into());
            let [own, other] = [seen.end, 1 - seen.end].map(|end| links.number(2 * seen.row + end));
            if seen.space == NAMES || links.kept[seen.row] && own != other {
                self.facts.add(word, ids.id(other).to_vec());
            } else if self.is_of_records {
                self.records += 1;
                self.facts.add(word, facts::ROWS[usize::from(self.records > 1)]);
            }
        }
        for (fact, holds) in [(Fact::Kept, links.has_links()), (Fact::Dropped, links.has_dropped)] {
            holds.then(|| self.facts.add(fact, ""));
        }
        let wants_zero =
            self.suspicions.zero || links.are_lone && !self.is_of_records || self.has_zero();
        if let Some(zero) = interner.get("0").filter(|_| wants_zero) {
            self.see_zero(links, zero, ids);
        }
        self.see_kinds(links, ids)?;
        if links.datasets.is_empty() { Ok(()) } else { self.see_datasets(links, ids) }
    }

    /// Any other table than a suspect one vouches for it.
    fn see_zero(&mut self, links: &LinkList, zero: u32, ids: &Ids) {
        if (0..2).all(|end| self.facts.has(Fact::ZeroAt(end))) {
            return;
        }
        for index in (0..2 * links.kept.len()).filter(|&index| links.number(index) == zero) {
            let ends = if self.suspicions.zero { [index % 2; 2] } else { [0, 1] };
            ends.into_iter().for_each(|end| self.facts.add(Fact::ZeroAt(end), ""));
            if links.kept[index / 2] {
                self.facts.add(Fact::ZeroLinks, ids.id(links.number(index ^ 1)).to_vec());
            }
        }
    }

    fn see_kinds(&mut self, links: &LinkList, ids: &Ids) -> Result<()> {
        let Some(stop) = &self.suspicions.two_kinds else { return Ok(()) };
        grow(&mut self.ends, ids.len())?;
        for (row, &is_kept) in links.kept.iter().enumerate() {
            let numbers = [0, 1].map(|end| links.number(2 * row + end));
            // A lone ID stands twice.
            let is_own = |end: usize| links.lone_targets.binary_search(&row).is_ok() == (end == 1);
            for end in (0..2).filter(|&end| is_kept || numbers[0] != numbers[1] || is_own(end)) {
                let seen = &mut self.ends[numbers[end] as usize];
                let is_new = std::mem::replace(seen, *seen | 1 << end) == 2 >> end;
                if let Some(integer) = is_new.then(|| ids.id(numbers[end]).as_i64()).flatten() {
                    return Err(stop.clone().at(format_args!("{integer} is at both ends")).into());
                }
            }
        }
        Ok(())
    }

    fn see_datasets(&mut self, links: &LinkList, ids: &Ids) -> Result<()> {
        let names = links.dataset_names.iter().map(|name| Ok(self.dataset_names.intern(name)? + 1));
        let names = names.collect::<Result<Vec<_>>>()?;
        grow(&mut self.datasets, ids.len())?;
        for (end, &place) in links.datasets.iter().enumerate() {
            let (number, dataset) = (links.number(end), names[place as usize]);
            let before = std::mem::replace(&mut self.datasets[number as usize], dataset);
            if before != dataset && before != 0 {
                let [a, b] = [before, dataset].map(|it| excerpt(&self.dataset_names.ids()[it - 1]));
                let id = excerpt(&ids[number]);
                let fact = format!(
                    "the ID {id} is in the datasets {a} and {b}, so two records would become one"
                );
                let stop = Message::new(fact).advise(phrase!["pass ", Flag::DATASETS.on()]);
                return Err(Error::from(stop.or_verbatim()));
            }
        }
        Ok(())
    }
}

fn grow<T: Clone + Default>(all: &mut Vec<T>, len: usize) -> Result<()> {
    all.try_reserve(len - all.len()).map_err(|_| CapacityError::OutOfMemory)?;
    all.resize(len, T::default());
    Ok(())
}

/// Fails if two IDs differ only in Unicode form. Otherwise says whether any is not composed. It runs
/// on the current pool.
pub(crate) fn check_forms(interner: &Interner) -> Result<bool> {
    let ids = interner.ids();
    let other_form =
        |number: u32| match text::composed(ids.id(number).as_text().filter(|it| !it.is_ascii())?) {
            Cow::Owned(composed) => Some((composed, number)),
            Cow::Borrowed(_) => None,
        };
    let numbers = (0..ids.len() as u32).into_par_iter().with_min_len(1 << 14);
    let mut seen = HashMap::new();
    for (composed, number) in numbers.filter_map(other_form).collect::<Vec<_>>() {
        if let Some(other) = interner.get(&composed).or_else(|| seen.insert(composed, number)) {
            return Err(facts::twins(&ids[other], &ids[number]));
        }
    }
    Ok(!seen.is_empty())
}
