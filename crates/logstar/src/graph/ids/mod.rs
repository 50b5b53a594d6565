//! [`Ids`]: distinct IDs in cells of one width, each at the index of its number.
//!
//! So one cache miss finds an ID, and threads can fill their own runs of cells. An ID that is too
//! long for a cell spills into an arena. The width follows the IDs: it is chosen again once
//! their number has grown fourfold, which costs amortized O(length) an ID.

mod cell;
mod spelling;

use std::fmt;
use std::ops::Index;

pub(super) use self::cell::is_wide_integer;
use self::spelling::Spellings;
use super::Id;
use crate::CapacityError;
use crate::memory::{Ahead, PageVec, Window, prefetch, windows};

/// The IDs of an [`Interner`](super::Interner), by number.
///
/// Integers are stored as such. [`id`](Self::id) and [`gather_ids`](Self::gather_ids) give them
/// so, and the other methods spell them, which takes 21 more bytes an ID.
///
/// ```
/// let mut interner = logstar::graph::Interner::new();
/// interner.intern("ant")?;
/// interner.intern("bee")?;
///
/// let ids = interner.into_ids();
/// assert_eq!(&ids[1], b"bee");
/// assert!(ids.gather(&[1, 0]).eq([b"bee", b"ant"]));
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone)]
pub struct Ids {
    len: usize,
    width: usize,
    /// These and the arena may go on with zeros.
    cells: PageVec<u8>,
    arena: PageVec<u8>,
    arena_len: usize,
    /// No narrower cell holds every integer.
    least_width: usize,
    /// The length at which the width is next chosen.
    next_choice: usize,
    spellings: Spellings,
    /// For the cells and the arena.
    ahead: [Ahead; 2],
}

/// The cells alone, to keep in registers.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    bytes: &'a [u8],
    width: usize,
}

impl<'a> Cells<'a> {
    #[inline(always)]
    fn get(self, number: u32) -> &'a [u8] {
        // The cast shows that the sum cannot overflow.
        let width = usize::from(self.width as u8);
        &self.bytes[number as usize * width..number as usize * width + width]
    }

    /// Fetches both ends of a cell. Any number is allowed.
    #[inline(always)]
    pub(super) fn prefetch(self, number: u32) {
        let start = (number as usize).wrapping_mul(self.width);
        prefetch(self.bytes, start);
        prefetch(self.bytes, start.wrapping_add(self.width - 1));
    }

    /// Whether `text` is in the cell itself.
    #[inline(always)]
    pub(super) fn holds_within(self, number: u32, text: &[u8]) -> bool {
        cell::holds_within(self.get(number), text)
    }

    /// Whether the ID with the number `a` is the smaller, if the first bytes of the cells show that.
    #[inline(always)]
    pub(super) fn is_before(self, a: u32, b: u32) -> Option<bool> {
        cell::is_before(self.get(a), self.get(b))
    }
}

/// Cells and arena for some new IDs, which one thread fills in order.
pub(super) struct Room<'a> {
    width: usize,
    cells: &'a mut [u8],
    arena: &'a mut [u8],
    /// Where that part of the arena starts.
    place: usize,
}

impl Ids {
    /// The most IDs that fit.
    pub const MAX_LEN: usize = u32::MAX as usize - 1;

    /// The number of IDs. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no IDs. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ID with this number. O(1).
    ///
    /// # Panics
    ///
    /// If there is none.
    #[inline(always)]
    pub fn id(&self, number: u32) -> Id<'_> {
        assert!((number as usize) < self.len, "no ID has this number");
        cell::read(self.cells().get(number), &self.arena)
    }

    /// The bytes of the ID with this number, if there is one. O(1).
    #[inline]
    pub fn get(&self, number: u32) -> Option<&[u8]> {
        ((number as usize) < self.len).then(|| &self[number])
    }

    /// All IDs, in order of their numbers. O(1) each.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator + Clone {
        (0..self.len as u32).map(|number| &self[number])
    }

    /// The ID of each number in turn, fetching later ones meanwhile. O(1) each.
    ///
    /// # Panics
    ///
    /// On reaching a number that no ID has.
    pub fn gather<'a>(&'a self, numbers: &[u32]) -> impl Iterator<Item = &'a [u8]> {
        self.fetching(numbers).map(|number| &self[number])
    }

    /// Like [`gather`](Self::gather), with integers as such.
    #[inline]
    pub fn gather_ids<'a>(&'a self, numbers: &[u32]) -> impl Iterator<Item = Id<'a>> {
        self.fetching(numbers).map(
            #[inline(always)]
            |number| self.id(number),
        )
    }

    #[inline]
    fn fetching(&self, numbers: &[u32]) -> impl Iterator<Item = u32> {
        windows(numbers).flat_map(|Window { far, near, now }| {
            far.iter().for_each(|&number| self.cells().prefetch(number));
            if self.has_spills() {
                near.iter().for_each(|&number| self.prefetch_spill(number));
            }
            now.iter().copied()
        })
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> Cells<'_> {
        Cells { bytes: &self.cells, width: self.width }
    }

    /// Whether `id` has this number.
    #[inline(always)]
    pub(super) fn holds(&self, number: u32, id: Id<'_>) -> bool {
        cell::holds(self.cells().get(number), &self.arena, id)
    }

    #[inline(always)]
    pub(super) fn has_spills(&self) -> bool {
        self.arena_len > 0
    }

    /// Reads a cell, and fetches what it has in the arena. Any number is allowed.
    #[inline(always)]
    pub(super) fn prefetch_spill(&self, number: u32) {
        if (number as usize) < self.len
            && let Some((place, len)) = cell::spilled(self.cells().get(number))
        {
            (0..len.min(512))
                .step_by(64)
                .chain([len - 1])
                .for_each(|offset| prefetch(&self.arena, place + offset));
        }
    }

    /// Appends `id`, and returns its number. Failure changes nothing.
    #[inline]
    pub(super) fn push(&mut self, id: Id<'_>) -> Result<u32, CapacityError> {
        self.fit(1, is_wide_integer(id), |_| id)?;
        let (number, spill) = (self.len as u32, self.spill(id));
        self.room(1, spill)?.push(id);
        self.commit(1, spill);
        Ok(number)
    }

    /// Has the width suit `count` more IDs, of which `new` gives any by its place.
    #[inline]
    pub(super) fn fit<'a>(
        &mut self,
        count: usize,
        has_wide_integer: bool,
        new: impl Fn(usize) -> Id<'a>,
    ) -> Result<(), CapacityError> {
        if has_wide_integer {
            self.least_width = 2 * cell::NARROWEST;
        }
        if self.len + count >= self.next_choice || self.width < self.least_width {
            self.choose_width(count, &new)?;
        }
        Ok(())
    }

    #[cold]
    fn choose_width<'a>(
        &mut self,
        count: usize,
        new: &dyn Fn(usize) -> Id<'a>,
    ) -> Result<(), CapacityError> {
        const SAMPLE: usize = 1024;
        let total = self.len + count;
        let any = |place: usize| {
            if place < self.len { self.id(place as u32) } else { new(place - self.len) }
        };
        let sample: Vec<_> = (0..total).step_by(total / SAMPLE + 1).map(any).collect();
        let width = cell::best_width(&sample, self.least_width, self.width);
        if width != self.width {
            let all = || (0..self.len as u32).map(|number| self.id(number));
            let spill = all().map(|id| cell::spill(id, width)).sum();
            let mut moved = Self { width, least_width: self.least_width, ..Self::default() };
            let mut room = moved.room(self.len, spill)?;
            all().for_each(|id| room.push(id));
            moved.commit(self.len, spill);
            *self = moved;
        }
        // The IDs until then also pay for moving the arena.
        self.next_choice = total.saturating_mul(4).max(self.arena_len / 256);
        Ok(())
    }

    /// The bytes that `id` would take in the arena.
    #[inline]
    pub(super) fn spill(&self, id: Id<'_>) -> usize {
        cell::spill(id, self.width)
    }

    /// Whether a text of this length would spill.
    pub(super) fn spills(&self, len: usize) -> bool {
        len >= self.width
    }

    /// Room for `count` IDs, after [`fit`](Self::fit), whose spills add up to `spill`.
    #[inline]
    pub(super) fn room(&mut self, count: usize, spill: usize) -> Result<Room<'_>, CapacityError> {
        if count > Self::MAX_LEN - self.len {
            return Err(CapacityError::TooMany { what: "IDs", limit: Self::MAX_LEN as u64 });
        } else if (self.arena_len + spill) as u64 >= cell::MAX_ARENA {
            return Err(CapacityError::TooMany { what: "bytes of IDs", limit: cell::MAX_ARENA });
        }
        let Self { len, width, arena_len: place, .. } = *self;
        let end = (len + count).checked_mul(width).ok_or(CapacityError::OutOfMemory)?;
        self.cells.grow_zeroed(end)?;
        self.arena.grow_zeroed(place + spill)?;
        self.spellings.reserve(len + count)?;
        let (cells, arena) = (&mut self.cells[len * width..end], &mut self.arena[place..][..spill]);
        Ok(Room { width, cells, arena, place })
    }

    /// Says that about so many IDs, and so much spill, may come next.
    pub(super) fn plan(&mut self, count: usize, spill: usize) {
        self.ahead[0].plan(&mut self.cells, count * self.width);
        self.ahead[1].plan(&mut self.arena, spill);
    }

    /// Readies a little of the memory for those.
    #[inline]
    pub(super) fn get_ahead(&self) {
        self.ahead[0].step(&self.cells);
        self.ahead[1].step(&self.arena);
    }

    /// Counts the IDs in a [`room`](Self::room) that has been filled.
    #[inline]
    pub(super) fn commit(&mut self, count: usize, spill: usize) {
        let Self { len, width, cells, arena, spellings, .. } = self;
        let new = (*len..*len + count)
            .map(|number| cell::read(&cells[number * *width..][..*width], arena));
        spellings.extend(*len, new);
        self.len += count;
        self.arena_len += spill;
    }
}

impl Room<'_> {
    /// Takes the part for its first `count` IDs, whose spills add up to `spill`.
    #[inline(always)]
    pub(super) fn split_off(&mut self, count: usize, spill: usize) -> Self {
        let cells = self.cells.split_off_mut(..count * self.width).expect("room");
        let arena = self.arena.split_off_mut(..spill).expect("room");
        self.place += spill;
        Self { width: self.width, cells, arena, place: self.place - spill }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, id: Id<'_>) {
        let cell = self.cells.split_off_mut(..self.width).expect("room");
        match cell::spill(id, self.width) {
            0 => cell::write(cell, id, &mut [], 0),
            spill => {
                cell::write(cell, id, self.arena.split_off_mut(..spill).expect("room"), self.place);
                self.place += spill;
            }
        }
    }
}

impl Default for Ids {
    fn default() -> Self {
        let ((cells, arena, spellings, ahead), width) = (Default::default(), cell::NARROWEST);
        Self {
            len: 0,
            width,
            cells,
            arena,
            arena_len: 0,
            least_width: width,
            next_choice: 0,
            ahead,
            spellings,
        }
    }
}

impl Index<u32> for Ids {
    type Output = [u8];

    /// The bytes of the ID with this number. O(1). Panics if there is none.
    #[inline]
    fn index(&self, number: u32) -> &[u8] {
        let any = |number: usize| (number < self.len).then(|| self.id(number as u32));
        self.id(number).as_text().unwrap_or_else(|| self.spellings.get(number as usize, any))
    }
}

impl fmt::Debug for Ids {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.len as u32).map(|number| self.id(number))).finish()
    }
}
