//! `resolve` for Spark, which has runs of rows read, and then hands back whole components.

use std::cmp::Ordering;

use logstar::graph::{Interner, Order};
use logstar_read::Pool;
use logstar_read::message::{Error, Flag, Result};
use logstar_read::source::{ArrowStream, Input};

use super::held::{HeldLinks, push};
use super::job::Case;
use super::resolution::Resolution;
use super::rules;
use super::values::RuleValues;
use super::verdicts::{Pairs, Verdicts};
use crate::engine::plan::Role;
use crate::engine::reader::Numbering;
use crate::engine::sides::Sides;
use crate::job::Job;
use crate::part_rows::{
    DIFFERENT, HeldRows, LINK, LONE, NODE, PartRow, PartRows, RANK, SAME, VALUE,
};
use crate::rank::Ranker;

/// What [`Job::case_of_part`] found.
pub struct CasePart {
    pub rows: ArrowStream,
    pub order: Order,
    /// The prefixes of the IDs, if they have sides.
    pub sides: Option<[String; 2]>,
    /// If it has links, any stop at the scale of the cut. That holds if every such run has it.
    pub cut_check: Option<Result<()>>,
}

/// The IDs that each end may mean, likeliest first, and whether the two are the same.
pub type SpeltPair = (Vec<Vec<u8>>, Vec<Vec<u8>>, bool);

impl<'a> Job<'a> {
    /// The links of a run of rows, or its nodes and their values.
    pub fn case_of_part(mut self) -> Result<CasePart> {
        let (mut held, found) = self.hold_links(&Pool::new(self.options.threads)?)?;
        let cut_check = (!held.links.is_empty()).then(|| self.check_cut(&held, &found));
        self.drop_weak(&mut held, found.order);

        let (ids, mut rows) = (found.interner.ids(), PartRows::default());
        let mut has_link = vec![false; ids.len()];
        for &(a, b, weight) in &held.links {
            (has_link[a as usize], has_link[b as usize]) = (true, true);
            rows.push(PartRow { id: &ids[a], other: &ids[b], weight, kind: LINK, key: 0 });
        }
        let preferred = found.keys.last().filter(|_| self.options.prefer.is_some());
        let ranker = preferred
            .map(|key| Ranker::new(Flag::PREFER, &key.sample, &key.parts[0], &self.options));
        let mut ranker = ranker.transpose()?;
        for (id, number) in ids.iter().zip(0..).filter(|it| !has_link[it.1 as usize]) {
            let kind = if (number as usize) < found.linked { LONE } else { NODE };
            let row = PartRow { id, kind, ..PartRow::default() };
            rows.push(row);
            for (key, column) in held.columns.iter().enumerate() {
                let Some(other) = column.cell(number) else { continue };
                rows.push(PartRow { other, kind: VALUE, key, ..row });
                if let Some(ranker) = ranker.as_mut().filter(|_| key + 1 == held.columns.len())
                    && let Some(rank) = ranker.rank(other)?
                {
                    rows.push(PartRow {
                        other: &rank.sort_key(),
                        kind: RANK,
                        key: ranker.kind_number(),
                        ..row
                    });
                }
            }
        }
        Ok(CasePart {
            rows: rows.finish(),
            order: found.order,
            sides: found.sides.get().cloned(),
            cut_check,
        })
    }

    /// A run of verdicts, or else of pairs to keep apart. Only the top of the links is needed.
    pub fn pairs_of_part(mut self, input: Input<'a>, are_verdicts: bool) -> Result<Vec<SpeltPair>> {
        let pool = Pool::new(self.options.threads)?;
        let (_, links) = self.hold_links(&pool)?;
        let role = if are_verdicts { Role::Verdicts } else { Role::Pairs };
        let found = Pairs::read((input, role), &self, &links, &pool)?;
        let spelt = |end, number| found.spellings(end, number).map(Vec::from).collect();
        let pairs = found.pairs.iter().zip(&found.are_same);
        Ok(pairs.map(|(&(a, b), &is_same)| (spelt(0, a), spelt(1, b), is_same)).collect())
    }

    /// Takes all the rows of some components, in any order. With the resolution comes, for each column of
    /// the nodes that an option names, whether some ID of the links has a value there.
    pub fn resolve_rows(
        self,
        rows: ArrowStream,
        sides: Option<[String; 2]>,
        lists_refused: bool,
    ) -> Result<(Resolution, Vec<bool>)> {
        let rows = HeldRows::read(rows)?;
        let of_kind = |kind| rows.iter().filter(move |row| row.kind == kind);
        let (mut ids, mut held, mut verdicts) =
            (self.interner(), HeldLinks::default(), Verdicts::default());
        for row in of_kind(LINK) {
            push(&mut held.links, (ids.intern(row.id)?, ids.intern(row.other)?, row.weight))?;
        }
        of_kind(LONE).try_for_each(|row| ids.intern(row.id).map(drop))?;
        let linked = ids.len();
        of_kind(NODE).try_for_each(|row| ids.intern(row.id).map(drop))?;
        let linked = if self.options.only_nodes { ids.len() } else { linked };

        // An ID of another batch is apart from these in any case.
        let pair = |row: PartRow<'_>| ids.get(row.id).zip(ids.get(row.other));
        verdicts.different.extend(of_kind(DIFFERENT).filter_map(pair));
        let mut same = Vec::from_iter(of_kind(SAME));
        same.sort_unstable_by_key(|row| (row.id, row.other));
        verdicts.same.extend(same.into_iter().filter_map(pair));

        let mut are_used = Vec::new();
        for (key, asked) in rules::keys(&self.options).iter().enumerate() {
            let (values, mut column) =
                (of_kind(VALUE).filter(|row| row.key == key), RuleValues::default());
            column.add(values.filter_map(|row| Some((row.other, ids.get(row.id)?))), ids.len())?;
            column.check_clash(asked, ids.ids())?;
            are_used.push((0..linked as u32).any(|id| column.get(id).is_some()));
            held.columns.push(column);
        }
        let mut priorities = Vec::new();
        if let Some(prefer) = &self.options.prefer {
            held.columns.pop();
            priorities = by_rank(of_kind(RANK).collect(), prefer.better, &ids);
        }
        let order = self.order().ok_or_else(|| Error::invalid("the order of weights is needed"))?;
        let case = Case {
            held,
            found: Numbering::of(ids, order, Sides::new(sides)),
            verdicts,
            priorities,
        };
        Ok((self.settle(case, lists_refused, &Pool::new(self.options.threads)?)?.0, are_used))
    }
}

/// For each ID, a number that is less if its rank is `better`.
fn by_rank(mut ranks: Vec<PartRow<'_>>, better: Ordering, ids: &Interner) -> Vec<u32> {
    ranks.sort_unstable_by_key(|row| row.other);
    if better == Ordering::Greater {
        ranks.reverse();
    }
    let mut priorities = vec![u32::MAX; ids.len()];
    for (ties, priority) in ranks.chunk_by(|a, b| a.other == b.other).zip(0..) {
        ties.iter()
            .filter_map(|row| ids.get(row.id))
            .for_each(|id| priorities[id as usize] = priority);
    }
    priorities
}
