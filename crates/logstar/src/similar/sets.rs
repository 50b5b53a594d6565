//! [`Sets`]: the sorted tokens of each set that has enough of them to be similar to any other.

use std::io;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::spill::{Budget, Overflow, io_error};
use super::threshold::Threshold;
use super::tokens::Tokens;
use crate::memory::PageVec;
use crate::memory::scratch::emptied;
use crate::parallel;

/// As it is stored. Tokens order as their [`value`]s do.
pub(super) type Token = [u8; 8];

#[inline(always)]
pub(super) fn value(token: &Token) -> u64 {
    u64::from_le_bytes(*token)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Set {
    /// Its distinct items.
    pub(super) size: u32,
    /// Its tokens, or 0 if they are too few to matter.
    pub(super) len: u32,
    /// Where those start: in memory, or past that in the file.
    start: u64,
}

const IN_FILE: u64 = 1 << 63;

pub(super) struct Sets {
    pub(super) all: Vec<Set>,
    pub(super) threshold: Threshold,
    pub(super) budget: Budget,
    held: PageVec<Token>,
    overflow: Overflow<8>,
}

impl Sets {
    pub(super) fn new(
        tokens: Tokens,
        sizes: &[u32],
        threshold: Threshold,
        budget: Budget,
    ) -> io::Result<Self> {
        let mut all = Vec::new();
        emptied(&mut all, sizes.len())
            .map_err(io_error)?
            .extend(sizes.iter().map(|&size| Set { size, ..Set::default() }));
        let (stores, mut rest) =
            (Mutex::new((PageVec::new(), Overflow::new(budget.share(2)))), &mut all[..]);
        let bins = tokens
            .ranges
            .iter()
            .map(|range| (rest.split_off_mut(..range.len()).expect("its sets"), range.start));
        let store = |(bin, (sets, first)): (usize, (&mut [Set], usize))| {
            let sorted = sort(&tokens, bin, (sets, first), threshold)?;
            let (held, overflow) = &mut *stores.lock().unwrap_or_else(PoisonError::into_inner);
            let start = if overflow.allows(held.len() + sorted.len()) {
                held.extend_from_slice(&sorted).map_err(io_error)?;
                (held.len() - sorted.len()) as u64
            } else {
                overflow.append([&sorted[..]].into_iter())?;
                IN_FILE + (overflow.len - sorted.len()) as u64
            };
            sets.iter_mut().for_each(|set| set.start += start);
            Ok(())
        };
        parallel::each(bins.enumerate().collect(), store)
            .into_iter()
            .collect::<io::Result<()>>()?;
        let (held, overflow) = stores.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Self { all, threshold, budget, held, overflow })
    }

    /// Those of a set, if they are in memory.
    #[inline(always)]
    pub(super) fn held(&self, set: u32) -> Option<&[Token]> {
        let Set { start, len, .. } = self.all[set as usize];
        (start < IN_FILE).then(|| &self.held[start as usize..][..len as usize])
    }

    /// Those of any set, ascending. They may be read into `room`.
    pub(super) fn tokens<'a>(
        &'a self,
        set: u32,
        room: &'a mut Vec<Token>,
    ) -> io::Result<&'a [Token]> {
        if let Some(tokens) = self.held(set) {
            return Ok(tokens);
        }
        let Set { start, len, .. } = self.all[set as usize];
        let start = (start - IN_FILE) as usize;
        self.overflow.read(start..start + len as usize, room).map(|()| &room[..])
    }

    /// How many of a set's first tokens must include one of any set that it is similar to.
    pub(super) fn prefix(&self, set: u32) -> usize {
        let Set { size, len, .. } = self.all[set as usize];
        (len + 1 - self.threshold.least(size)) as usize
    }
}

/// The tokens of a bin's sets, which start with the number `first`, set after set.
fn sort(
    tokens: &Tokens,
    bin: usize,
    (sets, first): (&mut [Set], usize),
    threshold: Threshold,
) -> io::Result<Vec<Token>> {
    tokens.read(bin, |set, _| sets[set as usize - first].len += 1)?;
    let mut rooms = Vec::<Range<usize>>::with_capacity(sets.len());
    for set in &mut *sets {
        let start = rooms.last().map_or(0, |room| room.end);
        (set.start, set.len) =
            (start as u64, if set.len < threshold.least(set.size) { 0 } else { set.len });
        rooms.push(start..start + set.len as usize);
    }
    let (len, mut sorted) = (rooms.last().map_or(0, |room| room.end), Vec::new());
    emptied(&mut sorted, len).map_err(io_error)?.resize(len, 0);
    tokens.read(bin, |set, token| {
        rooms[set as usize - first].next().into_iter().for_each(|place| sorted[place] = token)
    })?;
    sets.iter().for_each(|set| sorted[set.start as usize..][..set.len as usize].sort_unstable());
    Ok(sorted.into_iter().map(u64::to_le_bytes).collect())
}
