//! The text of integers, for callers who ask for IDs as bytes. It is made a block at a time,
//! on the first request, so a job that never asks pays nothing.

use std::sync::OnceLock;

use crate::CapacityError;
use crate::graph::Id;

const BLOCK: usize = 256;

/// Up to 20 characters, and their number.
type Spelling = [u8; 21];

#[derive(Clone, Default)]
pub(super) struct Spellings(Vec<OnceLock<Box<[Spelling; BLOCK]>>>);

fn spelling(id: Id<'_>) -> Spelling {
    let (mut spelling, mut buffer) = ([0; _], itoa::Buffer::new());
    if id.as_text().is_none() {
        let digits = id.spell(&mut buffer);
        spelling[..digits.len()].copy_from_slice(digits);
        spelling[20] = digits.len() as u8;
    }
    spelling
}

impl Spellings {
    /// Makes room for `len` IDs.
    #[inline]
    pub(super) fn reserve(&mut self, len: usize) -> Result<(), CapacityError> {
        if let added @ 1.. = len.div_ceil(BLOCK).saturating_sub(self.0.len()) {
            self.0.try_reserve(added).map_err(|_| CapacityError::OutOfMemory)?;
            self.0.resize_with(len.div_ceil(BLOCK), OnceLock::new);
        }
        Ok(())
    }

    /// The text of an integer. `id` gives the ID with any number, if there is one.
    #[inline]
    pub(super) fn get<'a>(&self, number: usize, id: impl Fn(usize) -> Option<Id<'a>>) -> &[u8] {
        let first = number / BLOCK * BLOCK;
        let spell = || Box::new(std::array::from_fn(|i| id(first + i).map_or([0; _], spelling)));
        let spelling = &self.0[number / BLOCK].get_or_init(spell)[number % BLOCK];
        &spelling[..spelling[20].into()]
    }

    /// Takes note of new IDs, the first of which has this number.
    #[inline]
    pub(super) fn extend<'a>(&mut self, first: usize, ids: impl Iterator<Item = Id<'a>>) {
        if let Some(block) = self.0.get_mut(first / BLOCK).and_then(OnceLock::get_mut) {
            block[first % BLOCK..].iter_mut().zip(ids).for_each(|(slot, id)| *slot = spelling(id));
        }
    }
}
