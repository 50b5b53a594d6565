//! One round of finding components on many machines. `docs/spark.md` has the whole
//! algorithm, and its proof.

use logstar::UnionFind;
use logstar::graph::Ids;
use logstar::hash::StableHash;

use super::links::Links;
use super::plan::Plan;
use super::sink::{Numbered, Sink};
use crate::layout::Weights;
use crate::message::Error;
use crate::output::{Output, Values};
use crate::threads::Pool;

/// What one partition makes of its rows, each a link from a member to a label.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Contraction {
    ids: Ids,
    /// For each ID, its component's new label: the old label there with the least hash.
    labels: Vec<u32>,
    is_member: Vec<bool>,
    /// The ID was a label, and not the only one in its component.
    goes_on: Vec<bool>,
}

impl Links<'_> {
    /// For `logstar.spark` alone, and no part of the stable interface. Every row must have
    /// both ends, and every partition of a round the same `seed`.
    #[doc(hidden)]
    pub fn contract(self, seed: u64) -> Result<Contraction, Error> {
        let (mut sets, mut is_member, mut is_label) =
            (UnionFind::default(), Vec::new(), Vec::new());
        let mut add = |links: Numbered<'_>| {
            sets.try_grow(links.id_count)?;
            sets.union_all(links.pairs);
            is_member.resize(links.id_count, false);
            is_label.resize(links.id_count, false);
            for &(member, label) in links.pairs {
                (is_member[member as usize], is_label[label as usize]) = (true, true);
            }
            Ok(())
        };
        let pool = Pool::new(self.settings.threads)?;
        let (ids, _) = self.read(Plan::new(Weights::Unused), Sink::Ordered(&mut add), &pool)?;

        let (hash, mut labels) = (StableHash::with_seed(seed), sets.labels());
        // For each set, its best label so far with its hash, and how many it has shown.
        let mut best = vec![(0, 0, 0u32); sets.set_count()];
        for ((id, number), &set) in ids.iter().zip(0..).zip(&labels) {
            if is_label[number as usize] {
                let (rank, (least, winner, count)) = (hash.hash64(id), &mut best[set as usize]);
                // Ties go by bytes, so that a retried task gives the same rows in any order.
                if *count == 0 || rank < *least || (rank == *least && id < &ids[*winner]) {
                    (*least, *winner) = (rank, number);
                }
                *count += 1;
            }
        }
        let mut goes_on = is_label;
        for (label, goes_on) in labels.iter_mut().zip(&mut goes_on) {
            let (_, winner, count) = best[*label as usize];
            (*label, *goes_on) = (winner, *goes_on && count > 1);
        }
        Ok(Contraction { ids, labels, is_member, goes_on })
    }
}

impl Output<'_> {
    /// Writes `id,label,is_member,goes_on`, the last two as 0 or 1.
    #[doc(hidden)]
    pub fn write_contraction(self, contraction: &Contraction) -> Result<(), Error> {
        let Contraction { ids, labels, is_member, goes_on } = contraction;
        let columns = [
            ("id", Values::AllIds(ids)),
            ("label", Values::Ids(ids, &|row| labels[row])),
            ("is_member", Values::Counts(&|row| is_member[row].into())),
            ("goes_on", Values::Counts(&|row| goes_on[row].into())),
        ];
        self.write_table(ids.len(), &columns)
    }
}
