//! Where items go that have no room in their buckets: chaining, under a key of its own.
//!
//! Nothing outside depends on that key: not which items come here, nor their order. So whichever
//! they are, two different hashes share one of m chains with probability at most 2/m.

use alloc::vec::Vec;

use crate::CapacityError;
use crate::chains::{Chains, Node};
use crate::error::or_panic;
use crate::random::{self, Rng};

/// Items with their hashes. An item's index is its place in a dense vector.
#[derive(Clone)]
pub(in crate::map) struct Overflow<T> {
    chains: Chains<T>,
    hashes: Vec<u64>,
    /// Uniform among the odd numbers, or 0 until it is first needed.
    multiplier: u64,
}

impl<T> Overflow<T> {
    pub(in crate::map) const EMPTY: Self =
        Self { chains: Chains::new(), hashes: Vec::new(), multiplier: 0 };

    /// Multiply-shift. Chains use the low bits, and the bound is for the high ones.
    pub(in crate::map) fn rehash(&self, hash: u64) -> u64 {
        hash.wrapping_mul(self.multiplier).reverse_bits()
    }

    #[inline]
    pub(super) fn nodes(&self) -> &[Node<T>] {
        self.chains.nodes()
    }

    #[inline]
    pub(super) fn nodes_mut(&mut self) -> &mut [Node<T>] {
        self.chains.nodes_mut()
    }

    pub(super) fn find(&self, hash: u64, mut wanted: impl FnMut(&T) -> bool) -> Option<usize> {
        let mut candidates = self.chains.candidates(self.rehash(hash));
        candidates.find(|&index| self.hashes[index] == hash && wanted(&self.nodes()[index].item))
    }

    pub(super) fn hash(&self, index: usize) -> u64 {
        self.hashes[index]
    }

    pub(super) fn reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        self.hashes.try_reserve(additional).map_err(|_| CapacityError::OutOfMemory)?;
        self.chains.reserve(additional)
    }

    /// Returns the item's index.
    pub(in crate::map) fn push(&mut self, hash: u64, item: T) -> usize {
        if self.multiplier == 0 {
            self.multiplier = random::draw(Rng::next_u64) | 1;
        }
        or_panic(self.reserve(1));
        self.hashes.push(hash);
        self.chains.push(self.rehash(hash), item)
    }

    /// The last item takes its index.
    pub(super) fn remove(&mut self, index: usize) -> T {
        self.hashes.swap_remove(index);
        self.chains.swap_remove(index)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.hashes.shrink_to_fit();
        self.chains.shrink_to(0);
    }
}

#[cfg(feature = "bounds")]
impl<T> Overflow<T> {
    pub(in crate::map) fn with_seed(seed: u64) -> Self {
        Self { multiplier: random::seeded(seed).next_u64() | 1, ..Self::EMPTY }
    }

    pub(in crate::map) fn chain_len(&self, hash: u64) -> usize {
        self.chains.chain_len(self.rehash(hash))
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
            assert!((8..100).all(|item| overflow.find(item << 57, |&own| own == item).is_some()));
            overflow
        });
        assert!(first.multiplier != second.multiplier && first.hashes == second.hashes);
    }
}
