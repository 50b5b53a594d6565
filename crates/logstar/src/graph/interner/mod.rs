//! [`Interner`]: byte strings to dense numbers.
//!
//! On a large input nearly all the cost is cache misses: one for the bucket,
//! and for a text ID one more to compare it with the stored copy. A batch is
//! worked as a pipeline, so that dozens of those misses are under way at once.

mod batch;
mod bucket;
mod table;

use std::fmt;
use std::hint::select_unpredictable;

use self::batch::Tagged;
pub use self::batch::{Batch, BatchHasher};
use self::table::{NO_VALUE, Table};
use super::Ids;
use crate::CapacityError;
use crate::hash::UniversalState;
use crate::memory::{WINDOW, Window, windows};

/// IDs that are hashed at once where the caller gives no batch.
pub(super) const BATCH_LEN: usize = 4096;

/// Numbers byte strings from 0, in order of first appearance.
///
/// It is exact: two IDs share a number only if they are the same bytes, so
/// `007` is not `7`. For any set of IDs, one takes expected amortized time
/// proportional to its length. Beyond its own bytes, an ID of fewer than 255 uses
/// 27 to 35, and reserves about 60; each of six arrays rounds up to a huge page.
/// Plain integers from 0 to 2<sup>32</sup> - 1 use 4 fewer, and half the cache
/// misses.
///
/// ```
/// use logstar::graph::Interner;
///
/// let mut interner = Interner::new();
/// let mut numbers = Vec::new();
/// interner.intern_all(["7", "007", "7"], &mut numbers)?;
///
/// assert_eq!(numbers, [0, 1, 0]);
/// assert_eq!(interner.get("007"), Some(1));
/// assert_eq!(&interner.ids()[1], b"007");
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone)]
pub struct Interner {
    hasher: BatchHasher,
    ids: Ids,
    /// From tags to places in `ids`.
    texts: Table,
    /// From tags, each of which stands for one integer, to numbers.
    integers: Table,
}

impl Interner {
    /// An empty interner with a random key. O(1).
    pub fn new() -> Self {
        Self::with_state(UniversalState::new())
    }

    /// An empty interner whose key comes from `seed`. The numbers that it gives
    /// are the same for every seed. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self::with_state(UniversalState::with_seed(seed))
    }

    fn with_state(state: UniversalState) -> Self {
        let (ids, texts, integers) = Default::default();
        Self { hasher: BatchHasher::new(state), ids, texts, integers }
    }

    /// The number of distinct IDs. O(1).
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no IDs. O(1).
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The IDs, by number. O(1).
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// The IDs, by number. The tables, about half the memory, are freed. O(1).
    pub fn into_ids(self) -> Ids {
        self.ids
    }

    /// The number of `id`, if it has one. Expected O(length).
    pub fn get(&self, id: impl AsRef<[u8]>) -> Option<u32> {
        self.find(self.hasher.tag(id.as_ref()))
    }

    /// The number of `id`, which is the next free one if it is new. Expected
    /// amortized O(length).
    ///
    /// # Errors
    ///
    /// Beyond [`Ids::MAX_LEN`] IDs, or if memory runs out.
    pub fn intern(&mut self, id: impl AsRef<[u8]>) -> Result<u32, CapacityError> {
        self.number(self.hasher.tag(id.as_ref()))
    }

    /// Appends the number of each ID to `numbers`, within the bound of [`intern`](Self::intern).
    /// On a large interner this is several times as fast as a loop over that.
    ///
    /// # Errors
    ///
    /// As for `intern`. The IDs before the one that failed keep their numbers.
    pub fn intern_all<T: AsRef<[u8]>>(
        &mut self,
        ids: impl IntoIterator<Item = T>,
        numbers: &mut Vec<u32>,
    ) -> Result<(), CapacityError> {
        let (mut ids, mut held) = (ids.into_iter(), Vec::new());
        loop {
            held.clear();
            held.extend(ids.by_ref().take(BATCH_LEN));
            self.intern_batch(&self.hasher.batch(&held), numbers)?;
            if held.len() < BATCH_LEN {
                return Ok(());
            }
        }
    }

    /// A hasher that prepares batches for this interner on other threads. O(1).
    pub fn batch_hasher(&self) -> BatchHasher {
        self.hasher.clone()
    }

    /// Like [`intern_all`](Self::intern_all), with the hashing already done. A
    /// batch that was hashed for another interner is hashed again.
    ///
    /// # Errors
    ///
    /// As for `intern_all`.
    pub fn intern_batch(
        &mut self,
        batch: &Batch<'_>,
        numbers: &mut Vec<u32>,
    ) -> Result<(), CapacityError> {
        let ids = &batch.ids[..];
        if !self.hasher.made(batch) {
            return self.intern_batch(&self.hasher.batch(ids.iter().map(|id| id.id)), numbers);
        }
        numbers.try_reserve(ids.len()).map_err(|_| CapacityError::OutOfMemory)?;
        let (mut guesses, mut next_guesses) = (&mut [NO_VALUE; WINDOW], &mut [NO_VALUE; WINDOW]);
        for Window { far, near, now } in windows(ids) {
            far.iter().for_each(|id| self.table(id).prefetch(id.tag));
            let further_on = self.guess_at_home(near, next_guesses);
            for (&id, &guess) in now.iter().zip(&*guesses) {
                numbers.push(match self.confirm(id, guess) {
                    Some(number) => number,
                    None => self.number(id)?,
                });
            }
            self.guess_in_chains(near, further_on, next_guesses);
            std::mem::swap(&mut guesses, &mut next_guesses);
        }
        Ok(())
    }

    /// Notes the first value under each ID's tag, and fetches the record that
    /// it leads to. Returns a bit for each ID that may lie further on its chain.
    #[inline(always)]
    fn guess_at_home(&self, ids: &[Tagged<'_>], guesses: &mut [u64; WINDOW]) -> u64 {
        const { assert!(WINDOW <= u64::BITS as usize) };
        let mut further_on = 0;
        for ((id, guess), index) in ids.iter().zip(&mut *guesses).zip(0..) {
            let (value, goes_on) = self.table(id).peek(id.tag);
            *guess = value;
            further_on |= u64::from(goes_on) << index;
        }
        ids.iter().zip(guesses).for_each(|(id, guess)| self.prefetch_record(id, *guess));
        further_on
    }

    #[inline(always)]
    fn guess_in_chains(&self, ids: &[Tagged<'_>], mut which: u64, guesses: &mut [u64; WINDOW]) {
        while which != 0 {
            let index = which.trailing_zeros() as usize;
            let id = &ids[index];
            guesses[index] = self.table(id).find(id.tag, Some).unwrap_or(NO_VALUE);
            self.prefetch_record(id, guesses[index]);
            which &= which - 1;
        }
    }

    #[inline(always)]
    fn prefetch_record(&self, id: &Tagged<'_>, guess: u64) {
        if !id.is_integer {
            let place = select_unpredictable(guess == NO_VALUE, 4, guess as usize);
            self.ids.prefetch(place, id.id.len());
        }
    }

    /// The number of an ID, if `value`, found under its tag, is its own.
    #[inline(always)]
    fn confirm(&self, Tagged { id, is_integer, .. }: Tagged<'_>, value: u64) -> Option<u32> {
        match value as usize {
            _ if value == NO_VALUE => None,
            number if is_integer => Some(number as u32),
            place => same(self.ids.at(place), id).then(|| self.ids.number_at(place)),
        }
    }

    #[inline(always)]
    fn table(&self, id: &Tagged<'_>) -> &Table {
        if id.is_integer { &self.integers } else { &self.texts }
    }

    #[inline(always)]
    fn find(&self, id: Tagged<'_>) -> Option<u32> {
        self.table(&id).find(id.tag, |value| self.confirm(id, value))
    }

    #[inline(always)]
    fn number(&mut self, tagged: Tagged<'_>) -> Result<u32, CapacityError> {
        if let Some(number) = self.find(tagged) {
            return Ok(number);
        }
        let Tagged { id, tag, is_integer } = tagged;
        let table = if is_integer { &mut self.integers } else { &mut self.texts };
        table.reserve_one()?;
        let (number, place) = self.ids.push(id, !is_integer)?;
        table.insert((tag, if is_integer { number.into() } else { place as u64 }));
        Ok(number)
    }
}

/// `a == b`. For the usual lengths it spares a call to `memcmp`, whose wide
/// loads also stray into cache lines that were not prefetched.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            4..8 => ends::<4>(a, b),
            8..16 => ends::<8>(a, b),
            16..=32 => ends::<16>(a, b),
            33..=64 => ends::<32>(a, b),
            _ => a == b,
        }
}

impl Default for Interner {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Interner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Interner").field(&self.ids).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_in_any_byte_is_seen() {
        for len in 0..80 {
            let zeros = vec![0; len];
            assert!(same(&zeros, &zeros) && !same(&zeros, &vec![0; len + 1]));
            for place in 0..len {
                let mut other = zeros.clone();
                other[place] = 1;
                assert!(!same(&zeros, &other));
            }
        }
    }

    #[test]
    fn ids_with_one_tag_stay_apart() {
        let ids = ["", "a", "ab", "b", "ba", "abc", "x", "y", "z", "zz"].map(str::as_bytes);
        let mut interner = Interner::new();
        for _ in 0..2 {
            for (id, number) in ids.into_iter().zip(0..) {
                assert_eq!(interner.number(Tagged { id, tag: 5, is_integer: false }), Ok(number));
            }
            assert_eq!(interner.number(Tagged { id: b"1", tag: 5, is_integer: true }), Ok(10));
        }
    }
}
