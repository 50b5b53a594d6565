//! Where a key may live, and how room is made for it.
//!
//! A key's second bucket follows from its first and its tag, and the first from
//! the second in the same way (Fan, Andersen and Kaminsky, 2013). So evicting a
//! key needs neither its hash nor any of the user's code.

use crate::map::buckets::{Buckets, SLOTS, STRIDE, Tag};

/// Full buckets that one search may look beyond. At the greatest load a search
/// nearly always ends among the first two.
const MAX_SEARCH: usize = 64;

/// Chooses among functions from hashes to homes. It starts as the identity,
/// which costs a good hasher nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Salt(u64);

/// A key's first bucket, before wrapping, and its tag.
#[derive(Clone, Copy)]
pub(super) struct Home {
    pub(super) bucket: usize,
    pub(super) tag: Tag,
}

impl Salt {
    pub(super) const NONE: Self = Self(0);

    /// Odd, so never `NONE`. The randomness is the hasher's, so a fixed sequence serves.
    pub(super) fn next(self) -> Self {
        Self(self.0.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(0x9e37_79b9_7f4a_7c15) | 1)
    }

    #[inline(always)]
    fn mix(self, hash: u64) -> u64 {
        if self.0 == 0 { hash } else { self.remix(hash) }
    }

    /// Two rounds, since what is being mended may be the identity on dense keys.
    #[cold]
    #[inline]
    fn remix(self, hash: u64) -> u64 {
        let round = |x: u64| (x ^ x >> 32).wrapping_mul(self.0);
        let x = round(round(hash));
        x ^ x >> 32
    }

    #[inline(always)]
    pub(super) fn home(self, hash: u64) -> Home {
        let hash = self.mix(hash);
        Home { bucket: hash as usize, tag: Tag::new((hash >> 56) as u8) }
    }
}

impl Home {
    /// The other bucket, before wrapping. The offset is odd, so it is another.
    #[inline(always)]
    pub(super) fn other(self) -> usize {
        let square = u64::from(self.tag.byte()).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
        self.bucket ^ (square.wrapping_mul(0xd134_2543_de82_ef95) >> 24 | 1) as usize
    }
}

/// An empty place in one of the buckets of `home`, the first if possible. Unless
/// it is the first, that is marked as having spilled.
#[inline(always)]
pub(super) fn make_room<T>(buckets: &mut Buckets<T>, home: Home) -> Option<usize> {
    let bucket = buckets.wrap(home.bucket);
    match buckets.group(bucket).first_empty() {
        Some(slot) => Some(bucket * STRIDE + slot),
        None => make_room_elsewhere(buckets, home),
    }
}

/// A bucket that a search has reached.
#[derive(Clone, Copy)]
struct Step {
    bucket: usize,
    /// The earlier step, and the slot of its bucket, whose item could move here.
    from: Option<(u8, u8)>,
}

/// Searches breadth first, so that the path is shortest and repeats no bucket,
/// and moves nothing until it has found one.
#[inline(never)]
fn make_room_elsewhere<T>(buckets: &mut Buckets<T>, home: Home) -> Option<usize> {
    let [first, second] = [home.bucket, home.other()].map(|bucket| buckets.wrap(bucket));
    buckets.mark_spilled(first, home.tag);
    if let Some(slot) = buckets.group(second).first_empty() {
        return Some(second * STRIDE + slot);
    }

    let (mut steps, mut len) = ([Step { bucket: first, from: None }; MAX_SEARCH], 2);
    steps[1].bucket = second;
    for index in 0..MAX_SEARCH {
        let bucket = steps[..len].get(index)?.bucket;
        for slot in 0..SLOTS {
            let other =
                buckets.wrap(Home { bucket, tag: buckets.group(bucket).tag(slot)? }.other());
            let step = Step { bucket: other, from: Some((index as u8, slot as u8)) };
            if let Some(empty) = buckets.group(other).first_empty() {
                return Some(shift_along(buckets, &steps, step, other * STRIDE + empty));
            }
            if len < MAX_SEARCH && other != first && other != second {
                steps[len] = step;
                len += 1;
            }
        }
    }
    None
}

/// Moves each item on the path into the hole after it, and returns the last hole.
fn shift_along<T>(
    buckets: &mut Buckets<T>,
    steps: &[Step],
    mut step: Step,
    mut hole: usize,
) -> usize {
    while let Some((earlier, slot)) = step.from {
        step = steps[usize::from(earlier)];
        let tag = buckets.group(step.bucket).tag(slot.into()).expect("a full bucket");
        let place = step.bucket * STRIDE + usize::from(slot);
        let item = buckets.take(place);
        buckets.put(hole, tag, item);
        buckets.mark_spilled(step.bucket, tag);
        hole = place;
    }
    hole
}
