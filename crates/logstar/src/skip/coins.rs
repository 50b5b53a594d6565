//! Heights. Each is drawn once, for one entry of one list, so those in a list are
//! independent even if it was put together from clones or from lists with one seed.

use alloc::boxed::Box;

use rand_chacha::rand_core::SeedableRng;

use crate::random::{self, Generator, Rng};

/// An entry goes up a level if this many fair coins all show tails.
const COINS_PER_LEVEL: u32 = 5;

/// As many as one word can decide. The top one expects n/2^60 entries.
pub(super) const LEVELS: usize = (u64::BITS / COINS_PER_LEVEL) as usize + 1;

/// The list's own generator, or none to use the thread's.
#[derive(Clone)]
pub(super) struct Coins(Option<Box<Generator>>);

impl Coins {
    pub(super) const RANDOM: Self = Self(None);

    pub(super) fn seeded(seed: u64) -> Self {
        Self(Some(Box::new(random::seeded(seed))))
    }

    /// Coins for another list, which are seeded if these are.
    pub(super) fn fork(&mut self) -> Self {
        Self(self.0.as_deref_mut().map(|generator| Box::new(Generator::from_rng(generator))))
    }

    /// A level below [`LEVELS`], which is at least h with probability 32^-h.
    #[inline]
    pub(super) fn height(&mut self) -> usize {
        let flips = match &mut self.0 {
            Some(generator) => generator.next_u64(),
            None => random::draw(Generator::next_u64),
        };
        (flips.trailing_zeros() / COINS_PER_LEVEL) as usize
    }
}

/// A height for a list that threads share, from this thread's coins. The first step up takes one coin
/// fewer: runs on level 0 are then half as long, and less of them moves between cores.
#[inline]
pub(super) fn shared_height() -> usize {
    ((random::draw(Generator::next_u64).trailing_zeros() + 1) / COINS_PER_LEVEL) as usize
}

#[cfg(test)]
mod tests {
    use crate::SkipMap;

    /// If heights came along with the keys, these would all be equal, and make one run.
    #[test]
    fn heights_are_drawn_again_when_lists_with_one_seed_are_appended() {
        let (mut map, template) = (SkipMap::with_seed(1), SkipMap::with_seed(2));
        for key in 0..5000 {
            let mut one = template.clone();
            one.insert(key, ());
            map.append(&mut one);
        }
        assert!(map.list.top.entries.len() < 500);
    }
}
