//! Which new cluster carries on each old one.

use std::cmp::Reverse;

use crate::memory::PageVec;
use crate::{CapacityError, parallel};

/// Pairs old clusters with new ones, so that few IDs change theirs. It takes the old and the new name
/// of each ID that has both, and returns the old name that each new one inherits, if any.
///
/// Pairs are taken in order of the IDs that they share, most first, with ties to the pair whose first ID
/// came first. A pair holds if neither cluster is spoken for. That keeps at least half as many IDs as the
/// best pairing would. O(n lg n + c) for n IDs and names below c, on the current thread pool with
/// the `rayon` feature.
///
/// ```
/// let names = [(7, 0), (7, 0), (7, 1), (8, 2), (9, 2), (9, 2)];
/// assert_eq!(logstar::graph::succession(names, 3)?, [Some(7), None, Some(9)]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
///
/// # Errors
///
/// Beyond 2^32 - 1 IDs, or if memory runs out.
///
/// # Panics
///
/// If a new name is not below `new_names`.
pub fn succession(
    names: impl IntoIterator<Item = (u32, u32)>,
    new_names: usize,
) -> Result<Vec<Option<u32>>, CapacityError> {
    let (mut ids, mut old_names) = (PageVec::new(), 0);
    for (old, new) in names {
        let too_many = CapacityError::TooMany { what: "IDs", limit: u32::MAX.into() };
        let place = u32::try_from(ids.len() + 1).map_err(|_| too_many)?;
        ids.push([old, new, place])?;
        old_names = old_names.max(old as usize + 1);
    }
    parallel::sort_by_key(&mut ids, |&[old, new, _]| u64::from(old) << 32 | u64::from(new));
    let mut pairs = PageVec::new();
    for shared in ids.chunk_by(|a, b| a[..2] == b[..2]) {
        let first = shared.iter().map(|id| id[2]).min();
        pairs.push((Reverse(shared.len() as u32), first, shared[0][0], shared[0][1]))?;
    }
    drop(ids);
    parallel::sort(&mut pairs);
    let (mut heirs, mut is_taken) = (vec![None; new_names], PageVec::<u8>::zeroed(old_names)?);
    for &(.., old, new) in pairs.iter() {
        if is_taken[old as usize] == 0 && heirs[new as usize].is_none() {
            (heirs[new as usize], is_taken[old as usize]) = (Some(old), 1);
        }
    }
    Ok(heirs)
}
