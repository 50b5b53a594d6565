//! Hashing with chaining, where a chain is a list of indices into one dense
//! vector: nothing is allocated for an item.
//!
//! Invariant: there are at least as many chains as items, and each item is on
//! the chain that the low bits of its hash select. If two hashes agree on k bits
//! with probability 2^-k + ε, a search meets at most 1 + nε other items in
//! expectation.
//!
//! Hashes are stored, so no user code runs while links are being changed.

use alloc::vec::Vec;

use crate::CapacityError;
use crate::error::or_panic;
use crate::memory::{HeapVec, prefetch};

const END: u32 = u32::MAX;

#[derive(Clone)]
#[allow(unreachable_pub, missing_debug_implementations)]
pub struct Node<T> {
    hash: u32,
    next: u32,
    pub(crate) item: T,
}

pub(crate) struct Chains<T> {
    /// Empty, or a power of two long.
    heads: HeapVec<u32>,
    nodes: Vec<Node<T>>,
}

impl<T: Clone> Clone for Chains<T> {
    /// A clone has room for just its items, so it must not get the heads of many more.
    fn clone(&self) -> Self {
        let mut clone = Self { heads: HeapVec::new(), nodes: self.nodes.clone() };
        if self.heads.len() <= 2 * self.nodes.len() {
            clone.heads = self.heads.clone();
        } else if !self.nodes.is_empty() {
            or_panic(clone.rechain(self.nodes.len()));
        }
        clone
    }
}

impl<T> Chains<T> {
    pub(crate) const fn new() -> Self {
        Self { heads: HeapVec::new(), nodes: Vec::new() }
    }

    /// In order of insertion, but for those that removals have moved.
    #[inline]
    pub(crate) fn nodes(&self) -> &[Node<T>] {
        &self.nodes
    }

    #[inline]
    pub(crate) fn nodes_mut(&mut self) -> &mut [Node<T>] {
        &mut self.nodes
    }

    /// How many items fit before anything is allocated.
    pub(crate) fn capacity(&self) -> usize {
        self.nodes.capacity().min(self.heads.len())
    }

    #[inline]
    pub(crate) fn prefetch_head(&self, hash: u64) {
        prefetch(&self.heads, self.chain(hash as u32));
    }

    #[inline]
    pub(crate) fn prefetch_first_node(&self, hash: u64) {
        if let Some(&head) = self.heads.get(self.chain(hash as u32)) {
            prefetch(&self.nodes, head as usize);
        }
    }

    #[inline]
    fn chain(&self, hash: u32) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }

    /// The index of each item on the chain of `hash`.
    fn members(&self, hash: u64) -> impl Iterator<Item = usize> {
        let follow = |&link: &u32| (link != END).then_some(link as usize);
        let first = self.heads.get(self.chain(hash as u32)).and_then(follow);
        core::iter::successors(first, move |&before| follow(&self.nodes[before].next))
    }

    #[cfg(feature = "bounds")]
    pub(crate) fn chain_len(&self, hash: u64) -> usize {
        self.members(hash).count()
    }

    /// The index of each item whose hash has the same low half as `hash`.
    pub(crate) fn candidates(&self, hash: u64) -> impl Iterator<Item = usize> {
        self.members(hash).filter(move |&index| self.nodes[index].hash == hash as u32)
    }

    /// The index of an item with this hash that is `wanted`.
    #[inline]
    pub(crate) fn find(&self, hash: u64, mut wanted: impl FnMut(&T) -> bool) -> Option<usize> {
        let mut index = *self.heads.get(self.chain(hash as u32))? as usize;
        loop {
            // `END` is beyond every vector.
            let node = self.nodes.get(index)?;
            if node.hash == hash as u32 && wanted(&node.item) {
                return Some(index);
            }
            index = node.next as usize;
        }
    }

    /// Makes room for `additional` more items. Failure changes nothing.
    #[inline]
    pub(crate) fn reserve(&mut self, additional: usize) -> Result<(), CapacityError> {
        let len = self.nodes.len().saturating_add(additional);
        if len > END as usize {
            return Err(CapacityError::TooMany { what: "entries", limit: END.into() });
        }
        self.nodes.try_reserve(additional).map_err(|_| CapacityError::OutOfMemory)?;
        if len > self.heads.len() { self.rechain(len) } else { Ok(()) }
    }

    #[cold]
    fn rechain(&mut self, len: usize) -> Result<(), CapacityError> {
        let count = len.max(4).checked_next_power_of_two().ok_or(CapacityError::OutOfMemory)?;
        self.heads = HeapVec::filled(count, END)?;
        (0..self.nodes.len()).for_each(|index| self.link(index));
        Ok(())
    }

    #[inline]
    fn link(&mut self, index: usize) {
        let chain = self.chain(self.nodes[index].hash);
        self.nodes[index].next = core::mem::replace(&mut self.heads[chain], index as u32);
    }

    /// Adds an item, after `reserve`, and returns its index.
    #[inline]
    pub(crate) fn push(&mut self, hash: u64, item: T) -> usize {
        let index = self.nodes.len();
        self.nodes.push(Node { hash: hash as u32, next: END, item });
        self.link(index);
        index
    }

    /// Removes an item, and moves the last into its place.
    #[inline]
    pub(crate) fn swap_remove(&mut self, index: usize) -> T {
        let last = self.nodes.len() - 1;
        *self.link_to(index) = self.nodes[index].next;
        if index != last {
            *self.link_to(last) = index as u32;
        }
        self.nodes.swap_remove(index).item
    }

    /// The head or `next` that holds `index`.
    #[inline]
    fn link_to(&mut self, index: usize) -> &mut u32 {
        let chain = self.chain(self.nodes[index].hash);
        let mut before = self.heads[chain] as usize;
        if before == index {
            return &mut self.heads[chain];
        }
        while self.nodes[before].next as usize != index {
            before = self.nodes[before].next as usize;
        }
        &mut self.nodes[before].next
    }

    /// Removes the last item without mending its chain. Only this and `clear`
    /// may follow.
    #[inline]
    pub(crate) fn pop_unlinked(&mut self) -> Option<T> {
        self.nodes.pop().map(|node| node.item)
    }

    pub(crate) fn clear(&mut self) {
        self.heads.fill(END);
        self.nodes.clear();
    }

    /// Gives back memory beyond what `capacity` items need.
    pub(crate) fn shrink_to(&mut self, capacity: usize) {
        let capacity = capacity.max(self.nodes.len());
        self.nodes.shrink_to(capacity);
        if capacity == 0 {
            self.heads = HeapVec::new();
        } else if capacity <= self.heads.len() / 2 {
            // Without memory for the shorter array, the longer one serves.
            _ = self.rechain(capacity);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_has_heads_for_its_own_items_alone() {
        for (len, heads) in [(0, 0), (1, 4), (100, 128), (600, 1024)] {
            let mut chains = Chains::new();
            chains.reserve(1000).unwrap();
            (0..len).for_each(|item| _ = chains.push(item * 77, item));
            let clone = chains.clone();
            assert_eq!(clone.heads.len(), heads);
            assert!((0..len).all(|item| clone.find(item * 77, |&own| own == item).is_some()));
        }
    }
}
