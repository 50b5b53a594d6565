//! [`UnionFind`]: the front of a [`Forest`], in 4 bytes an element up to 2^31
//! elements and 8 beyond.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::forest::{Forest, Link};
use super::{Sets, check_len};
use crate::CapacityError;
use crate::error::or_panic;

/// Disjoint sets of the numbers `0..len`.
///
/// Sets are linked by size and paths are halved. For any sequence of calls, one
/// find or union takes O(lg n) time at worst and O(α(n)) amortized, where α, the
/// inverse of Ackermann's function, grows more slowly still than lg\* n.
///
/// A method that is given an element not below [`len`](Self::len) panics.
///
/// With the `serde` feature it is stored as a pair: the number of its format, 1, and its
/// [`labels`](Self::labels). Later releases will load that. Each set's root is then its least element.
///
/// ```
/// use logstar::UnionFind;
///
/// let mut sets = UnionFind::new(5);
/// assert!(sets.union(0, 1));
/// sets.union_all(&[(3, 4), (1, 0)]);
///
/// assert_eq!(sets.find(0), sets.find(1));
/// assert_eq!((sets.set_count(), sets.set_size(3)), (3, 2));
/// assert_eq!(sets.labels(), [0, 0, 1, 2, 2]);
/// ```
#[derive(Clone)]
pub struct UnionFind {
    forest: Width,
    set_count: usize,
}

#[derive(Clone)]
enum Width {
    Narrow(Forest<i32>),
    Wide(Forest<i64>),
}

/// The most elements of a narrow forest. Unit tests cross it early.
const NARROW_LEN: usize = if cfg!(test) { 1 << 12 } else { 1 << 31 };

macro_rules! either {
    ($width:expr, $forest:ident => $body:expr) => {
        match $width {
            Width::Narrow($forest) => $body,
            Width::Wide($forest) => $body,
        }
    };
}

impl UnionFind {
    /// The most elements that fit.
    pub const MAX_LEN: usize = u32::MAX as usize;

    /// `len` elements, each in a set of its own. O(`len`).
    ///
    /// # Panics
    ///
    /// Where [`try_grow`](Self::try_grow) would fail.
    pub fn new(len: usize) -> Self {
        let mut sets = Self { forest: Width::Narrow(Forest::default()), set_count: 0 };
        sets.grow(len);
        sets
    }

    /// The number of elements. O(1).
    #[inline]
    pub fn len(&self) -> usize {
        either!(&self.forest, forest => forest.len())
    }

    /// Whether there are no elements. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of sets. O(1).
    #[inline]
    pub fn set_count(&self) -> usize {
        self.set_count
    }

    /// Adds an element in a set of its own, and returns it. Amortized O(1).
    ///
    /// # Panics
    ///
    /// Where [`try_grow`](Self::try_grow) would fail.
    pub fn push(&mut self) -> u32 {
        let element = self.len();
        self.grow(element + 1);
        element as u32
    }

    /// Adds lone elements until there are at least `len`. Amortized O(1) each.
    ///
    /// # Panics
    ///
    /// Where [`try_grow`](Self::try_grow) would fail.
    #[track_caller]
    pub fn grow(&mut self, len: usize) {
        or_panic(self.try_grow(len));
    }

    /// Like [`grow`](Self::grow).
    ///
    /// # Errors
    ///
    /// If `len` is above [`MAX_LEN`](Self::MAX_LEN) or memory runs out.
    pub fn try_grow(&mut self, len: usize) -> Result<(), CapacityError> {
        check_len(len)?;
        if let Width::Narrow(forest) = &self.forest
            && len > NARROW_LEN
        {
            self.forest = Width::Wide(forest.widen()?);
        }
        let added = len.saturating_sub(self.len());
        either!(&mut self.forest, forest => forest.grow(len))?;
        self.set_count += added;
        Ok(())
    }

    /// The root of the set of `element`: one member, the same for them all
    /// until the set is next united with another. Amortized O(α(n)).
    #[inline]
    pub fn find(&mut self, element: u32) -> u32 {
        either!(&mut self.forest, forest => forest.find(element as usize)).0 as u32
    }

    #[inline(always)]
    pub(super) fn find_with_size(&mut self, element: u32) -> (u32, usize) {
        let (root, size) = either!(&mut self.forest, forest => forest.find(element as usize));
        (root as u32, size)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, elements: [u32; 2]) {
        either!(&self.forest, forest => elements.map(|x| forest.prefetch(x as usize)));
    }

    /// A root is its own.
    #[inline(always)]
    pub(super) fn parents(&self, elements: [u32; 2]) -> [u32; 2] {
        either!(&self.forest, forest => elements.map(|x| forest.parent(x as usize) as u32))
    }

    /// Like [`find`](Self::find), but shortens no path and so needs only
    /// `&self`. O(lg n).
    #[inline]
    pub fn root(&self, element: u32) -> u32 {
        either!(&self.forest, forest => forest.peek(element as usize)).0 as u32
    }

    /// Whether `a` and `b` are in one set. Amortized O(α(n)).
    #[inline]
    pub fn same_set(&mut self, a: u32, b: u32) -> bool {
        self.find(a) == self.find(b)
    }

    /// The size of the set of `element`. Amortized O(α(n)).
    #[inline]
    pub fn set_size(&mut self, element: u32) -> usize {
        either!(&mut self.forest, forest => forest.find(element as usize)).1
    }

    /// The size of the largest set, or 0 if there is none. O(n).
    pub fn largest_set_size(&self) -> usize {
        either!(&self.forest, forest => forest.largest())
    }

    /// Unites the sets of `a` and `b`, and says whether they were apart. The
    /// larger set's root stays root, and `a`'s on a tie. Amortized O(α(n)).
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let joined = either!(&mut self.forest, forest => forest.union(a as usize, b as usize));
        self.set_count -= usize::from(joined);
        joined
    }

    /// Calls [`union`](Self::union) on each pair in turn, fetching the nodes of
    /// later pairs meanwhile. Amortized O(α(n)) a pair.
    pub fn union_all(&mut self, pairs: &[(u32, u32)]) {
        // Checked first, so that a panic leaves the sets and their count as they were.
        if let Some(highest) = pairs.iter().map(|&(a, b)| a.max(b)).max() {
            let len = self.len();
            assert!((highest as usize) < len, "element {highest} is not below the length {len}");
        }
        self.union_each(pairs, |_| {});
    }

    /// Like `union_all` for pairs known to be in range, and tells `each` the outcomes.
    #[inline]
    pub(crate) fn union_each(&mut self, pairs: &[(u32, u32)], each: impl FnMut(Link)) {
        self.set_count -= either!(&mut self.forest, forest => forest.union_each(pairs, each));
    }

    /// The sets in which each element is with its parent.
    pub(super) fn from_parents(parents: impl ExactSizeIterator<Item = u32>) -> Self {
        let mut sets = Self::new(parents.len());
        parents.enumerate().for_each(|(child, parent)| _ = sets.union(parent, child as u32));
        sets
    }

    /// For each element, the number of its set. Sets are numbered from 0 in
    /// order of their smallest elements, so the result depends on the partition
    /// alone. O(n).
    pub fn labels(&self) -> Vec<u32> {
        let mut labels = vec![0; self.len()];
        self.write_labels(&mut labels);
        labels
    }

    #[cfg(any(test, feature = "bounds"))]
    pub(crate) fn depth(&self, element: usize) -> usize {
        either!(&self.forest, forest => forest.depth(element))
    }

    pub(crate) fn write_labels(&self, labels: &mut [u32]) {
        either!(&self.forest, forest => forest.label(labels));
    }

    /// The members of every set, ascending, with the sets numbered as by
    /// [`labels`](Self::labels). O(n).
    pub fn sets(&self) -> Sets {
        Sets::from_labels(&self.labels(), self.set_count, 0..self.len() as u32)
    }
}

impl Default for UnionFind {
    fn default() -> Self {
        Self::new(0)
    }
}

impl fmt::Debug for UnionFind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("UnionFind").field(&self.sets()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_larger_root_stays_when_the_ends_are_deep_too() {
        for is_larger_first in [true, false] {
            let mut sets = binomial_tree(5);
            let lone = sets.push();
            let (a, b) = if is_larger_first { (31, lone) } else { (lone, 31) };
            let mut sizes = [0; 2];
            sets.union_each(&[(a, b)], |link| sizes = link.sizes);
            assert_eq!(
                (sets.root(lone), sizes),
                (0, if is_larger_first { [32, 1] } else { [1, 32] })
            );
        }
    }

    #[test]
    fn it_is_wide_just_if_it_must_be() {
        let is_wide = |len| matches!(UnionFind::new(len).forest, Width::Wide(_));
        assert_eq!([NARROW_LEN, NARROW_LEN + 9].map(is_wide), [false, true]);
    }

    /// Unions of equal trees at their roots: the tallest that linking allows.
    fn binomial_tree(height: u32) -> UnionFind {
        let mut sets = UnionFind::new(1 << height);
        for step in (0..height).map(|level| 1 << level) {
            for root in (0..1 << height).step_by(2 * step as usize) {
                sets.union(root, root + step);
            }
        }
        sets
    }

    #[test]
    fn height_is_at_most_lg_n_and_a_find_halves_it() {
        for height in [10, 14] {
            let mut sets = binomial_tree(height);
            let deepest = sets.len() - 1;
            assert_eq!((0..sets.len()).map(|x| sets.depth(x)).max(), Some(height as usize));
            sets.find(deepest as u32);
            assert_eq!(sets.depth(deepest), height as usize / 2);
        }
    }

    #[test]
    fn a_path_in_either_direction_stays_flat() {
        let (mut up, mut down) = (UnionFind::new(1000), UnionFind::new(1000));
        for x in 0..999 {
            up.union(x, x + 1);
            down.union(x + 1, x);
        }
        assert!((0..1000).all(|x| up.depth(x) <= 1 && down.depth(x) <= 1));
    }

    #[test]
    fn sets_survive_widening() {
        let mut sets = UnionFind::new(NARROW_LEN);
        let pairs: Vec<_> = (3..NARROW_LEN as u32).map(|x| (x - 3, x)).collect();
        sets.union_all(&pairs);
        let before = sets.labels();

        let new = sets.push();
        assert!(matches!(sets.forest, Width::Wide(_)));
        assert_eq!(sets.labels(), [before, vec![3]].concat());
        sets.union_all(&[(new, 1)]);
        assert_eq!((sets.set_count(), sets.set_size(new)), (3, NARROW_LEN / 3 + 1));
    }
}
