//! Finding many IDs, and changing nothing.
//!
//! On a large input nearly all the cost is cache misses: one for the bucket, one for the cell
//! unless the tag is exact, and one more for an ID that has spilled. So IDs go through those
//! stages a window at a time, each stage fetching what the next will read.

use super::bucket::Bucket;
use super::pending::Pending;
use super::table::Tables;
use crate::graph::Ids;
use crate::graph::id::{Form, Id};
use crate::graph::tags::Tagged;
use crate::memory::{Cache, prefetch_into};
use crate::{CapacityError, vector};

const WINDOW: usize = 16;

/// A bit for each ID of a window.
type Bits = u32;

/// Past its length, each array holds what an earlier window left.
struct Window<'a, 'f> {
    len: usize,
    /// Each ID is one of these: an integer if it has a bit in `integers`.
    texts: [&'a [u8]; WINDOW],
    values: [u64; WINDOW],
    integers: Bits,
    negative: Bits,
    exact: Bits,
    /// Each one's tag, below a bit that says whether it is exact.
    keys: [u64; WINDOW],
    homes: [&'f Bucket; WINDOW],
    /// The first number under each one's tag, if it has a bit in `guessed`.
    guesses: [u32; WINDOW],
    guessed: Bits,
    /// Those whose tags may lie further on their chains.
    further_on: Bits,
}

/// The places of the bits that are set.
#[inline(always)]
fn ones(mut bits: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

impl<'a> Window<'a, '_> {
    const EMPTY: Self = Self {
        len: 0,
        texts: [&[]; _],
        values: [0; _],
        integers: 0,
        negative: 0,
        exact: 0,
        keys: [0; _],
        homes: [&Bucket::EMPTY; _],
        guesses: [0; _],
        guessed: 0,
        further_on: 0,
    };

    #[inline(always)]
    fn fill<T>(&mut self, ids: &mut impl Iterator<Item = T>, tag: &impl Fn(T) -> Tagged<'a>) {
        let (mut len, mut exact) = (0, 0);
        (self.integers, self.negative) = (0, 0);
        while len < WINDOW
            && let Some(id) = ids.next()
        {
            let Tagged { id, tag, is_exact } = tag(id);
            self.keys[len] = u64::from(is_exact) << 32 | u64::from(tag);
            match id.0 {
                Form::Text(text) => self.texts[len] = text,
                Form::Natural(value) if is_exact => {
                    (self.values[len], exact) = (value, exact | 1 << len)
                }
                Form::Natural(value) => {
                    (self.values[len], self.integers) = (value, self.integers | 1 << len)
                }
                Form::Negative(value) => {
                    (self.values[len], self.negative) = (value as u64, self.negative | 1 << len)
                }
            }
            len += 1;
        }
        (self.len, self.exact, self.integers) = (len, exact, self.integers | self.negative | exact);
    }

    #[inline(always)]
    fn all(&self) -> Bits {
        ((1u64 << self.len) - 1) as Bits
    }

    #[inline(always)]
    fn get(&self, place: usize) -> Tagged<'a> {
        let (key, value) = (self.keys[place], self.values[place]);
        let form = match [self.integers, self.negative].map(|bits| bits >> place & 1 == 1) {
            [false, _] => Form::Text(self.texts[place]),
            [true, false] => Form::Natural(value),
            [true, true] => Form::Negative(value as i64),
        };
        Tagged { id: Id(form), tag: key as u32, is_exact: key >> 32 != 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Finder<'f> {
    pub(super) tables: &'f Tables,
    pub(super) ids: &'f Ids,
}

impl<'f> Finder<'f> {
    #[inline(always)]
    pub(super) fn find(self, id: &Tagged<'_>) -> Option<u32> {
        let (shard, tag) = self.tables.shard(id);
        shard.find(tag, |number| id.is_exact || self.ids.holds(number, id.id))
    }

    /// Adds each ID to `pending`, with its number or as a miss.
    #[inline(always)]
    pub(super) fn find_all<'a, T>(
        self,
        mut ids: impl Iterator<Item = T>,
        tag: impl Fn(T) -> Tagged<'a>,
        pending: &mut Pending,
    ) -> Result<(), CapacityError> {
        let mut windows = [Window::EMPTY; 4];
        let [mut first, mut second, mut third, mut fourth] = windows.each_mut();
        pending.sort_into_shards(self.tables.bits());
        vector::modern(
            #[inline(always)]
            move || {
                let mut has_more = true;
                loop {
                    first.len = 0;
                    if has_more {
                        first.fill(&mut ids, &tag);
                        has_more = first.len == WINDOW;
                    }
                    self.advance([first, second, third, fourth], pending)?;
                    if first.len + second.len + third.len == 0 {
                        return Ok(());
                    }
                    (first, second, third, fourth) = (fourth, first, second, third);
                }
            },
        )
    }

    /// Takes each window through its stage.
    #[inline(never)]
    fn advance(
        self,
        [first, second, third, fourth]: [&mut Window<'_, 'f>; 4],
        pending: &mut Pending,
    ) -> Result<(), CapacityError> {
        vector::modern(
            #[inline(always)]
            || {
                // Each burst of fetches is followed by work that does not wait for it.
                self.fetch_homes(first);
                self.guess_in_chains(third);
                self.confirm(fourth, pending)?;
                self.guess_at_home(second);
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn fetch_homes(self, window: &mut Window<'_, 'f>) {
        let (shards, bits) = (&self.tables.shards[..], self.tables.bits());
        for (key, home) in window.keys.iter().zip(&mut window.homes) {
            let key = key << bits;
            *home = shards[(key >> 32) as usize].home_bucket(key as u32);
            prefetch_into(Cache::Second, *home);
        }
    }

    #[inline(always)]
    fn guess_at_home(self, window: &mut Window<'_, '_>) {
        let (mut absent, bits) = (0, self.tables.bits());
        for place in (0..WINDOW).rev() {
            let home = window.homes[place];
            let matches = home.matches((window.keys[place] as u32) << bits);
            window.guesses[place] = home.first_number(matches);
            absent = absent << 1 | Bits::from(matches == 0);
        }
        // Where no tag matches, the guess is the bucket's link.
        let linked =
            window.guesses.iter().rfold(0, |linked, &guess| linked << 1 | Bits::from(guess != 0));
        (window.guessed, window.further_on) =
            (!absent & window.all(), absent & linked & window.all());
        let cells = self.ids.cells();
        ones(window.guessed & !window.exact)
            .for_each(|place| cells.prefetch(window.guesses[place]));
        for place in ones(window.further_on) {
            let (shard, tag) = self.tables.shard(&window.get(place));
            shard.prefetch_chain(tag);
        }
    }

    #[inline(always)]
    fn guess_in_chains(self, window: &mut Window<'_, '_>) {
        if self.ids.has_spills() {
            ones(window.guessed & !window.exact)
                .for_each(|place| self.ids.prefetch_spill(window.guesses[place]));
        }
        for place in ones(window.further_on) {
            let (shard, tag) = self.tables.shard(&window.get(place));
            if let Some(number) = shard.find(tag, |_| true) {
                window.guesses[place] = number;
                window.guessed |= 1 << place;
                self.ids.cells().prefetch(number);
            }
        }
    }

    #[inline(always)]
    fn confirm(
        self,
        window: &mut Window<'_, '_>,
        pending: &mut Pending,
    ) -> Result<(), CapacityError> {
        let (cells, mut doubtful) =
            (self.ids.cells(), window.guessed & window.integers & !window.exact);
        for place in ones(window.guessed & !window.integers) {
            if !cells.holds_within(window.guesses[place], window.texts[place]) {
                doubtful |= 1 << place;
            }
        }
        let mut missed = !window.guessed & window.all();
        for place in ones(doubtful) {
            let id = window.get(place);
            if !self.ids.holds(window.guesses[place], id.id) {
                match self.find_slowly(&id) {
                    Some(number) => window.guesses[place] = number,
                    None => missed |= 1 << place,
                }
            }
        }
        let start = pending.push_numbers(&window.guesses, window.len)?;
        for place in ones(missed) {
            pending.push_miss(window.get(place), start + place as u32, self.tables.bits())?;
        }
        Ok(())
    }

    /// Another ID has the same tag.
    #[cold]
    fn find_slowly(self, id: &Tagged<'_>) -> Option<u32> {
        self.find(id)
    }
}
