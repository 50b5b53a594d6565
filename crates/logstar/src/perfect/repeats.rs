//! [`Keys`]: what a builder reads, and the search for those that are equal.

use std::ops::ControlFlow;

use super::Key;
use super::key::KeyHasher;
use crate::CapacityError;
use crate::chains::Chains;
use crate::random::{self, Rng};

/// Keys by position.
pub(super) struct Keys<F> {
    pub(super) len: usize,
    pub(super) get: F,
}

/// The position of a key's first occurrence, and of a later one.
pub(super) type Repeat = (usize, usize);

impl<K: Key, F: Fn(usize) -> K + Sync> Keys<F> {
    /// The earliest repeat.
    pub(super) fn first_repeat(&self) -> Result<Option<Repeat>, CapacityError> {
        self.each_repeat(ControlFlow::Break)
    }

    /// Tells `found` of each repeat in turn. Expected linear time for any keys, since this is
    /// chaining under a fresh seed.
    pub(super) fn each_repeat<B>(
        &self,
        mut found: impl FnMut(Repeat) -> ControlFlow<B>,
    ) -> Result<Option<B>, CapacityError> {
        let hasher = KeyHasher::new(random::draw(Rng::next_u64), false);
        // One table holds fewer than 2^32.
        let mut tables = vec![Chains::new(); (self.len >> 30) + 1];
        let count = tables.len();
        for position in 0..self.len {
            let key = (self.get)(position);
            let hash = hasher.hash(&key).place;
            let firsts: &mut Chains<usize> = &mut tables[(hash >> 32) as usize % count];
            if let Some(node) = firsts.find(hash, |&first| (self.get)(first) == key) {
                if let ControlFlow::Break(result) = found((firsts.nodes()[node].item, position)) {
                    return Ok(Some(result));
                }
            } else {
                firsts.reserve(1)?;
                firsts.push(hash, position);
            }
        }
        Ok(None)
    }
}
