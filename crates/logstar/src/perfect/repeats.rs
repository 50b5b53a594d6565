//! [`Keys`]: what a builder reads, and the search for those that are equal.

use std::ops::ControlFlow;

use super::Key;
use super::hasher::{Integers, KeyHasher};
use crate::CapacityError;
use crate::chains::Chains;
use crate::random::{self, Rng};

/// One table holds fewer than 2^32 keys. Unit tests cross this early.
const TABLE_LEN: usize = if cfg!(test) { 1 << 15 } else { 1 << 31 };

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
        let hasher = KeyHasher::new(random::draw(Rng::next_u64), false, Integers::ByType);
        let mut tables: Vec<Chains<usize>> = Vec::new();
        for position in 0..self.len {
            let key = (self.get)(position);
            let hash = hasher.hash(&key).place;
            let first = tables.iter().find_map(|firsts| {
                let node = firsts.find(hash, |&first| (self.get)(first) == key)?;
                Some(firsts.nodes()[node].item)
            });
            if let Some(first) = first {
                if let ControlFlow::Break(result) = found((first, position)) {
                    return Ok(Some(result));
                }
                continue;
            }
            if tables.last().is_none_or(|firsts| firsts.nodes().len() == TABLE_LEN) {
                tables.push(Chains::new());
            }
            let firsts = tables.last_mut().expect("one has room");
            firsts.reserve(1)?;
            firsts.push(hash, position);
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_is_found_in_any_table() {
        for first in [7, TABLE_LEN + 7, 2 * TABLE_LEN] {
            let last = 2 * TABLE_LEN + 1;
            let keys = Keys { len: last + 1, get: |i| if i == last { first } else { i } };
            assert_eq!(keys.first_repeat(), Ok(Some((first, last))));
        }
    }
}
