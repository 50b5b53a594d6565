//! The function of a part whose pilots were not found: hash and displace (Pagh, 1999). It is
//! large, but its expected time is linear for any hashes. `docs/perfect-hashing.md` has the proof.
//!
//! Two pairwise independent functions give each of n hashes one of 4n *groups*, and a *start*
//! below n. Its index is its start plus its group's *displacement*, mod n.

use std::ops::Range;

use super::layout::{Fallback, GROUPS_PER_KEY};
use crate::CapacityError;
use crate::memory::PageVec;
use crate::random::{self, Generator, Rng};

/// Slots that one draw may try, for each hash. A good draw expects at most 2.
const PROBES_PER_KEY: usize = 8;

/// The words of a function for `hashes`, which are distinct, if this `seed` gives one. That expects
/// O(n), and for a random seed has probability at least 1/6. Their order changes nothing.
pub(super) fn draw(hashes: &[u64], seed: u64) -> Result<Option<PageVec<u64>>, CapacityError> {
    let (len, mut generator) = (hashes.len(), random::seeded(seed));
    // Not the stream that the hashes came from.
    generator.set_stream(2);
    let mut words = PageVec::filled(Fallback::HEAD + GROUPS_PER_KEY * len, 0)?;
    let (head, displacements) = words.split_first_chunk_mut().expect("a head");
    *head = std::array::from_fn(|word| if word == 0 { len as u64 } else { generator.next_u64() });
    let groups = Groups::new(hashes, Fallback(*head))?;
    Ok(groups.displace(displacements, &mut generator)?.then_some(words))
}

/// Group `g` has `starts[bounds[g]..bounds[g + 1]]`.
struct Groups {
    bounds: PageVec<usize>,
    starts: PageVec<usize>,
}

impl Groups {
    fn new(hashes: &[u64], function: Fallback) -> Result<Self, CapacityError> {
        let mut bounds = PageVec::filled(GROUPS_PER_KEY * hashes.len() + 1, 0)?;
        let mut starts = PageVec::filled(hashes.len(), 0)?;
        let entries = hashes.iter().map(|&hash| function.split(hash));
        let entries = entries.map(|(group, start)| (group as usize, start as usize));
        super::sort::by_bucket(entries, &mut bounds, &mut starts);
        Ok(Self { bounds, starts })
    }

    fn members(&self, group: usize) -> Range<usize> {
        self.bounds[group]..self.bounds[group + 1]
    }

    /// The groups that are not empty, largest first.
    fn by_size(&self) -> Result<PageVec<usize>, CapacityError> {
        let len = self.starts.len();
        let sizes = (0..self.bounds.len() - 1).map(|group| (self.members(group).len(), group));
        let used = sizes.filter(|&(size, _)| size > 0).map(|(size, group)| (len - size, group));
        let mut order = PageVec::filled(used.clone().count(), 0)?;
        super::sort::by_bucket(used, &mut PageVec::<usize>::filled(len + 1, 0)?, &mut order);
        Ok(order)
    }

    /// Gives each group a displacement, unless the probes run out.
    fn displace(
        &self,
        displacements: &mut [u64],
        generator: &mut Generator,
    ) -> Result<bool, CapacityError> {
        let len = self.starts.len();
        let (mut taken, mut probes, mut hole) = (PageVec::filled(len, false)?, 0, 0);
        for &group in &*self.by_size()? {
            let starts = &self.starts[self.members(group)];
            displacements[group] = loop {
                let displacement = if let [start] = starts {
                    hole += taken[hole..].iter().take_while(|&&taken| taken).count();
                    (len + hole - start) % len
                } else {
                    probes += starts.len();
                    random::below(generator, len as u64) as usize
                };
                if probes > PROBES_PER_KEY * len {
                    return Ok(false);
                }
                if take(&mut taken, starts.iter().map(|start| (start + displacement) % len)) {
                    break displacement as u64;
                }
            };
        }
        Ok(true)
    }
}

/// Takes all of `slots`, or none if any is taken or comes twice.
fn take(taken: &mut [bool], slots: impl Iterator<Item = usize> + Clone) -> bool {
    let refused = slots.clone().position(|slot| std::mem::replace(&mut taken[slot], true));
    slots.take(refused.unwrap_or(0)).for_each(|slot| taken[slot] = false);
    refused.is_none()
}
