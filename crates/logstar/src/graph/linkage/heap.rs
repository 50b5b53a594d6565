//! A binary heap whose items can be found, changed and removed.

use crate::CapacityError;
use crate::error::try_push;

/// The key of a score, the names that break its ties, and an item. The least is on top.
pub(super) type Ranked = (u64, u64, u32);

/// The place of an item that is in no heap.
pub(super) const ABSENT: u32 = u32::MAX;

/// Each call is given the `places` of all items, which several heaps may share.
#[derive(Clone, Default)]
pub(super) struct Heap(Vec<Ranked>);

impl Heap {
    pub(super) fn top(&self) -> Option<Ranked> {
        self.0.first().copied()
    }

    pub(super) fn items(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|entry| entry.2)
    }

    /// Adds an item, or changes its rank. O(lg n).
    pub(super) fn set(&mut self, entry: Ranked, places: &mut [u32]) -> Result<(), CapacityError> {
        let place = match places[entry.2 as usize] {
            ABSENT => try_push(&mut self.0, entry).map(|()| self.0.len() - 1)?,
            place => place as usize,
        };
        self.sift(entry, place, places);
        Ok(())
    }

    /// It may be absent. O(lg n).
    pub(super) fn remove(&mut self, item: u32, places: &mut [u32]) {
        let place = std::mem::replace(&mut places[item as usize], ABSENT);
        if place != ABSENT
            && let Some(last) = self.0.pop().filter(|last| last.2 != item)
        {
            self.sift(last, place as usize, places);
        }
    }

    /// Puts `entry` where it belongs, above or below the `hole`.
    fn sift(&mut self, entry: Ranked, mut hole: usize, places: &mut [u32]) {
        loop {
            let (parent, child) = (hole.wrapping_sub(1) / 2, 2 * hole + 1);
            let next = match self.0.get(child..) {
                _ if hole > 0 && entry < self.0[parent] => parent,
                Some([left, right, ..]) if *left.min(right) < entry => {
                    child + usize::from(right < left)
                }
                Some([only]) if *only < entry => child,
                _ => break,
            };
            self.0[hole] = self.0[next];
            places[self.0[hole].2 as usize] = hole as u32;
            hole = next;
        }
        (self.0[hole], places[entry.2 as usize]) = (entry, hole as u32);
    }
}
