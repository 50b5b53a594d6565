//! [`Pending`]: IDs that have been looked up, of which the new ones still lack their numbers.

use std::fmt;

use super::table::locate;
use crate::CapacityError;
use crate::error::try_push;
use crate::graph::id::{Form, Id};
use crate::graph::ids::is_wide_integer;
use crate::graph::tags::Tagged;
use crate::memory::scratch;

/// IDs between [`Interner::look_up`](super::Interner::look_up), whose example shows its use, and
/// [`Interner::settle`](super::Interner::settle). It has its own copy of those that were not found.
///
/// ```
/// let pending = logstar::graph::Pending::default();
/// assert!(pending.numbers().is_empty());
/// ```
#[derive(Clone, Default)]
pub struct Pending {
    /// Anything where there is a miss.
    pub(super) numbers: Vec<u32>,
    pub(super) misses: Vec<Miss>,
    /// The place of each miss that repeats a recent one, and that one's place.
    echoes: Vec<(u32, u32)>,
    /// By its low bits, the tag and the index of a miss, or of one that has been forgotten.
    recent: Vec<(u32, u32)>,
    /// For each shard, the tag there and the index of each of its misses.
    pub(super) by_shard: Vec<Vec<(u32, u32)>>,
    /// The texts of the misses.
    pub(super) text: Vec<u8>,
    pub(super) longest: usize,
    pub(super) has_wide_integer: bool,
    /// That of the last look-up, in its pool.
    pub(super) thread: usize,
    /// The interner of the first look-up, and its length then.
    pub(super) stamp: Option<(u64, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Miss {
    /// The integer, or where the text starts.
    word: u64,
    /// That of a text, or one of the constants below.
    len: u64,
    tag: u32,
    /// Its place in `numbers`.
    pub(super) place: u32,
}

const RECENT: usize = 256;

const EXACT: u64 = u64::MAX;
const NATURAL: u64 = u64::MAX - 1;
const NEGATIVE: u64 = u64::MAX - 2;

impl Miss {
    /// `text` is that of its [`Pending`].
    #[inline(always)]
    pub(super) fn tagged(self, text: &[u8]) -> Tagged<'_> {
        let form = match self.len {
            len @ ..NEGATIVE => Form::Text(&text[self.word as usize..][..len as usize]),
            NEGATIVE => Form::Negative(self.word as i64),
            NATURAL | EXACT => Form::Natural(self.word),
        };
        Tagged { id: Id(form), tag: self.tag, is_exact: self.len == EXACT }
    }
}

impl Pending {
    /// The number of each ID, in the order that they were looked up. O(1).
    ///
    /// # Panics
    ///
    /// If some have yet to be settled.
    #[inline]
    pub fn numbers(&self) -> &[u32] {
        assert!(self.misses.is_empty(), "the IDs have not been settled");
        &self.numbers
    }

    /// Swaps the [`numbers`](Self::numbers) into `numbers`, whose memory it keeps, and is then clear. O(1).
    ///
    /// # Panics
    ///
    /// If some have yet to be settled.
    pub(in crate::graph) fn take_numbers(&mut self, numbers: &mut Vec<u32>) {
        assert!(self.misses.is_empty(), "the IDs have not been settled");
        std::mem::swap(&mut self.numbers, numbers);
        self.clear();
    }

    /// The number of IDs that have been looked up. O(1).
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether there are none. O(1).
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// Forgets all IDs, and keeps most of the memory for the next. O(1).
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.forget_misses();
        self.stamp = None;
    }

    /// The IDs that were not found, of which some may stand twice. It is no part of the stable interface.
    #[doc(hidden)]
    #[inline]
    pub fn unsettled(&self) -> impl Iterator<Item = Id<'_>> {
        self.misses.iter().map(|miss| miss.tagged(&self.text).id)
    }

    /// Gives each ID that was not found `u32::MAX`, in place of settling it. It is no part of the stable
    /// interface.
    #[doc(hidden)]
    pub fn give_up(&mut self) {
        self.misses.iter().for_each(|miss| self.numbers[miss.place as usize] = u32::MAX);
        self.finish();
    }

    /// The number of each ID that had one, in place of settling the others.
    pub(super) fn found(&mut self) -> impl Iterator<Item = Option<u32>> {
        self.give_up();
        self.numbers.iter().map(|&number| (number != u32::MAX).then_some(number))
    }

    /// For when each miss has its number.
    pub(super) fn finish(&mut self) {
        self.copy_to_echoes();
        self.forget_misses();
    }

    /// Gives each repeat whatever its first has.
    pub(super) fn copy_to_echoes(&mut self) {
        for &(place, first) in &self.echoes {
            self.numbers[place as usize] = self.numbers[first as usize];
        }
    }

    /// Misses get rarer as a job goes on, so their memory is given back.
    fn forget_misses(&mut self) {
        fn empty<T>(items: &mut Vec<T>) {
            let len = items.len();
            scratch::empty(items, len);
        }
        if !self.misses.is_empty() {
            empty(&mut self.misses);
            empty(&mut self.text);
            empty(&mut self.echoes);
            self.by_shard.iter_mut().for_each(empty);
            (self.longest, self.has_wide_integer) = (0, false);
        }
    }

    #[inline(always)]
    pub(super) fn miss(&self, index: usize) -> Tagged<'_> {
        self.misses[index].tagged(&self.text)
    }

    /// Appends the first `len` of `numbers`, and returns the place of the first.
    #[inline(always)]
    pub(super) fn push_numbers<const N: usize>(
        &mut self,
        numbers: &[u32; N],
        len: usize,
    ) -> Result<u32, CapacityError> {
        let start = self.numbers.len();
        if start + N > u32::MAX as usize {
            return Err(CapacityError::TooMany { what: "pending IDs", limit: u32::MAX.into() });
        }
        self.numbers.try_reserve(N).map_err(|_| CapacityError::OutOfMemory)?;
        self.numbers.extend_from_slice(numbers);
        self.numbers.truncate(start + len);
        Ok(start as u32)
    }

    /// `bits` is as for [`locate`], and as for the last [`sort_into_shards`](Self::sort_into_shards).
    #[inline(always)]
    pub(super) fn push_miss(
        &mut self,
        tagged: Tagged<'_>,
        place: u32,
        bits: u32,
    ) -> Result<(), CapacityError> {
        let Tagged { id, tag, is_exact } = tagged;
        // Sorted links have each ID in a few rows that are close together.
        let recent = &mut self.recent[(tag ^ tag >> 16) as usize % RECENT];
        if recent.0 == tag
            && let Some(&first) = self.misses.get(recent.1 as usize)
            && first.tagged(&self.text).id == id
        {
            return try_push(&mut self.echoes, (place, first.place));
        }
        *recent = (tag, self.misses.len() as u32);
        let (word, len) = match id.0 {
            Form::Text(text) => {
                let start = self.text.len();
                self.text.try_reserve(text.len()).map_err(|_| CapacityError::OutOfMemory)?;
                match (text.first_chunk::<16>(), text.last_chunk::<16>()) {
                    // Two moves of a fixed size, in place of a call.
                    (Some(first), Some(last)) if text.len() <= 32 => {
                        self.text.extend_from_slice(first);
                        self.text.truncate(start + text.len() - 16);
                        self.text.extend_from_slice(last);
                    }
                    _ => self.text.extend_from_slice(text),
                }
                self.longest = self.longest.max(text.len());
                (start as u64, text.len() as u64)
            }
            Form::Natural(value) => (value, if is_exact { EXACT } else { NATURAL }),
            Form::Negative(value) => (value as u64, NEGATIVE),
        };
        self.has_wide_integer |= is_wide_integer(id);
        let (shard, shard_tag) = locate(bits, tag, is_exact);
        try_push(&mut self.by_shard[shard], (shard_tag, self.misses.len() as u32))?;
        try_push(&mut self.misses, Miss { word, len, tag, place })
    }

    /// Has `by_shard` suit 2^`bits` shards for each table.
    pub(super) fn sort_into_shards(&mut self, bits: u32) {
        self.recent.resize(RECENT, (0, 0));
        if self.by_shard.len() != 2 << bits {
            self.by_shard = vec![Vec::new(); 2 << bits];
            for (miss, index) in self.misses.iter().zip(0..) {
                let (shard, tag) = locate(bits, miss.tag, miss.len == EXACT);
                self.by_shard[shard].push((tag, index));
            }
        }
    }
}

impl fmt::Debug for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = f.debug_struct("Pending");
        pending.field("len", &self.len()).field("unsettled", &self.misses.len()).finish()
    }
}
