//! Where items go that have no room in their buckets: chaining, under a key of its own.
//!
//! Nothing outside depends on that key: not which items come here, nor their order. So whichever
//! they are, two different hashes share one of m chains with probability at most 2/m.

use crate::CapacityError;
use crate::map::chained::{ChainedTable, Iter, IterMut};
use crate::map::table::Raw;
use crate::random::{self, Rng};

/// Items with their hashes. An item's index is its place in a dense vector.
#[derive(Clone)]
pub(in crate::map) struct Overflow<T> {
    table: ChainedTable<(u64, T)>,
    /// Uniform among the odd numbers, or 0 until it is first needed.
    multiplier: u64,
}

impl<T> Overflow<T> {
    pub(super) const EMPTY: Self = Self { table: ChainedTable::EMPTY, multiplier: 0 };

    /// Multiply-shift. Chains use the low bits, and the bound is for the high ones.
    fn rehash(&self, hash: u64) -> u64 {
        hash.wrapping_mul(self.multiplier).reverse_bits()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    pub(super) fn find(
        &self,
        hash: u64,
        mut wanted: impl FnMut(&T) -> bool,
    ) -> Option<(usize, &T)> {
        let found = self.table.find(self.rehash(hash), |(own, item)| *own == hash && wanted(item));
        found.map(|(index, (_, item))| (index, item))
    }

    pub(super) fn hash(&self, index: usize) -> u64 {
        self.table.get(index).0
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &T {
        &self.table.get(index).1
    }

    #[inline]
    pub(super) fn get_mut(&mut self, index: usize) -> &mut T {
        &mut self.table.get_mut(index).1
    }

    pub(super) fn reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        self.table.0.reserve(additional)
    }

    /// Returns the item's index.
    pub(in crate::map) fn push(&mut self, hash: u64, item: T) -> usize {
        if self.multiplier == 0 {
            self.multiplier = random::draw(Rng::next_u64) | 1;
        }
        self.table.push(self.rehash(hash), (hash, item))
    }

    /// The last item takes its index.
    #[inline]
    pub(super) fn remove(&mut self, index: usize) -> T {
        self.table.remove(index).1
    }

    pub(super) fn iter(&self) -> Iter<'_, (u64, T)> {
        self.table.iter()
    }

    pub(super) fn iter_mut(&mut self) -> IterMut<'_, (u64, T)> {
        self.table.iter_mut()
    }

    pub(super) fn clear(&mut self) {
        self.table.clear();
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.table.0.shrink_to(0);
    }
}

#[cfg(feature = "bounds")]
impl<T> Overflow<T> {
    pub(in crate::map) fn with_seed(seed: u64) -> Self {
        Self { multiplier: random::seeded(seed).next_u64() | 1, ..Self::EMPTY }
    }

    pub(in crate::map) fn chain_len(&self, hash: u64) -> usize {
        self.table.0.chain_len(self.rehash(hash))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_overflow_draws_one_key_of_its_own_and_its_order_does_not_show_it() {
        let [first, second] = [(); 2].map(|()| {
            let mut overflow = Overflow::EMPTY;
            (0..100).for_each(|item| _ = overflow.push(item << 57, item));
            overflow.remove(7);
            assert!((8..100).all(|item| overflow.find(item << 57, |_| true).unwrap().1 == &item));
            overflow
        });
        assert!(first.multiplier != second.multiplier && first.iter().eq(second.iter()));
    }
}
