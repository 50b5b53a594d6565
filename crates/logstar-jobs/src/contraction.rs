//! One round of finding components on many machines. `docs/spark.md` has the whole
//! algorithm, and its proof.

use logstar::UnionFind;
use logstar::graph::{Id, Ids};
use logstar::hash::StableHash;
use logstar_read::Pool;
use logstar_read::message::Error;

use crate::engine::plan::{Plan, Role};
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;
use crate::write::{Output, Values};

/// What one partition makes of its rows, each a link from a member to a label.
#[derive(Clone, Debug)]
pub struct Contraction {
    ids: Ids,
    /// For each ID, its component's new label: the old label there with the least hash.
    labels: Vec<u32>,
    is_member: Vec<bool>,
    /// The ID was a label, and not the only one in its component.
    goes_on: Vec<bool>,
}

impl Job<'_> {
    /// Every row must have
    /// both ends, and every partition of a round the same `seed`.
    pub fn contract(mut self, seed: u64) -> Result<Contraction, Error> {
        let (mut sets, mut is_member, mut is_label) =
            (UnionFind::default(), Vec::new(), Vec::new());
        let mut add = |links: NumberedLinks<'_>| {
            sets.try_grow(links.id_count)?;
            sets.union_all(links.pairs);
            is_member.resize(links.id_count, false);
            is_label.resize(links.id_count, false);
            for &(member, label) in links.pairs {
                (is_member[member as usize], is_label[label as usize]) = (true, true);
            }
            Ok(())
        };
        let pool = Pool::new(self.options.threads)?;
        let ids = self.number(Plan::new(Role::Links), Sink::Ordered(&mut add), &pool)?.into_ids();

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

/// Bytes that sort as IDs do, for Spark to compare. An integer's start with 0, and no other's do.
pub fn order_key(id: &[u8]) -> Vec<u8> {
    match Id::new(id).as_i64() {
        Some(value) => [&[0][..], &(value ^ i64::MIN).to_be_bytes()].concat(),
        None => [&[1], id].concat(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_sort_as_ids_do() {
        let ids = "-9223372036854775809 -9223372036854775808 -1 -0 0 007 9 10 9223372036854775807 \
            9223372036854775808 18446744073709551616 +1 a é";
        for a in ids.split(' ').map(str::as_bytes) {
            for b in ids.split(' ').map(str::as_bytes) {
                let by_keys = super::order_key(a).cmp(&super::order_key(b));
                assert_eq!(by_keys, logstar::graph::compare_ids(a, b));
            }
        }
    }
}
