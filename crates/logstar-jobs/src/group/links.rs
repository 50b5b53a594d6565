//! [`Holdings`]: who holds each value of a key, for when the links themselves are wanted.

use logstar::CapacityError;
use logstar::graph::Interner;
use logstar_read::message::Result;
use rayon::prelude::*;

use crate::engine::link_list::LinkList;

#[derive(Default)]
pub(super) struct Holdings {
    values: Interner,
    /// For each value, the record of its first row.
    firsts: Vec<u32>,
    /// A value, and another record that holds it.
    others: Vec<(u32, u32)>,
}

impl Holdings {
    pub(super) fn add(&mut self, list: &LinkList, key: usize) -> Result<()> {
        let mut numbers = Vec::new();
        self.values.intern_all(list.values(key).map(|(value, _)| value), &mut numbers)?;
        let reserved =
            self.firsts.try_reserve(numbers.len()).and(self.others.try_reserve(numbers.len()));
        reserved.map_err(|_| CapacityError::OutOfMemory)?;
        for (place, value) in numbers.into_iter().enumerate() {
            match (self.firsts.get(value as usize), list.holder(key, place)) {
                (None, record) => self.firsts.push(record),
                (Some(&first), record) => {
                    self.others.extend((first != record).then_some((value, record)))
                }
            }
        }
        Ok(())
    }

    /// From the first holder of each value that at `most` so many have, to each other. They come once
    /// each, in the order of their targets. It sorts on the current pool.
    pub(super) fn into_links(self, most: usize) -> Vec<(u32, u32)> {
        let Self { firsts, mut others, values } = self;
        drop(values);
        others.par_sort_unstable();
        others.dedup();
        let shared = others.chunk_by(|a, b| a.0 == b.0).filter(|holders| holders.len() < most);
        let mut links = Vec::from_iter(
            shared.flatten().map(|&(value, record)| (record, firsts[value as usize])),
        );
        links.par_sort_unstable();
        links.dedup();
        links.into_iter().map(|(target, source)| (source, target)).collect()
    }
}
