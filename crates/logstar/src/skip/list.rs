//! The skip list. A search yields a [`Place`] or a [`Path`], and changes follow one,
//! so keys are compared only before anything has moved.

use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::cmp::Ordering::{Greater, Less};
use core::ops::{Bound, RangeBounds};

use super::coins::{Coins, LEVELS};
use super::node::{Found, Node, Path};

#[derive(Clone)]
pub(super) struct List<K, V> {
    /// The whole top level, which is empty only if it is level 0.
    pub(super) top: Node<K, V>,
    pub(super) top_level: usize,
    pub(super) coins: Coins,
}

/// Where an entry is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    path: Path,
    level: usize,
}

impl<K, V> List<K, V> {
    pub(super) const fn new(coins: Coins) -> Self {
        Self { top: Node::EMPTY, top_level: 0, coins }
    }

    /// Moves all entries out.
    pub(super) fn take(&mut self) -> Node<K, V> {
        self.top_level = 0;
        core::mem::replace(&mut self.top, Node::EMPTY)
    }

    #[inline]
    pub(super) fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&(K, V)>
    where
        K: Borrow<Q>,
    {
        let mut node = &self.top;
        loop {
            match node.search(self.top.count, |stored| stored.borrow().cmp(key)) {
                Ok(index) => return Some(&node.entries[index]),
                Err(link) => node = node.below.get(link)?,
            }
        }
    }

    /// The place of `key`, or else the path to where it belongs.
    #[inline]
    pub(super) fn search<Q: Ord + ?Sized>(&self, key: &Q) -> Result<Place, Path>
    where
        K: Borrow<Q>,
    {
        let (mut node, mut path) = (&self.top, [0; LEVELS]);
        for level in (0..=self.top_level).rev() {
            let found = node.search(self.top.count, |stored| stored.borrow().cmp(key));
            let (Ok(index) | Err(index)) = found;
            path[level] = index;
            if found.is_ok() {
                return Ok(Place { path, level });
            }
            node = node.below.get(index).unwrap_or(node);
        }
        Err(path)
    }

    /// The path to the gap that ends the keys which are `before`.
    #[inline]
    fn partition(&self, before: impl Fn(&K) -> bool) -> Path {
        let (mut node, mut path) = (&self.top, [0; LEVELS]);
        for link in path[..=self.top_level].iter_mut().rev() {
            let (Ok(gap) | Err(gap)) =
                node.search(self.top.count, |key| if before(key) { Less } else { Greater });
            *link = gap;
            node = node.below.get(*link).unwrap_or(node);
        }
        path
    }

    /// The path to the gap that ends the keys below `bound`.
    #[inline]
    pub(super) fn before<Q: Ord + ?Sized>(&self, bound: &Q) -> Path
    where
        K: Borrow<Q>,
    {
        self.partition(|key| key.borrow().cmp(bound).is_lt())
    }

    /// The paths to the gaps at the two ends of `range`, where it has ends.
    #[inline]
    pub(super) fn ends<Q: Ord + ?Sized>(&self, range: &impl RangeBounds<Q>) -> [Option<Path>; 2]
    where
        K: Borrow<Q>,
    {
        let after = |bound: &Q| self.partition(|key| key.borrow().cmp(bound).is_le());
        let start = match range.start_bound() {
            Bound::Included(bound) => Some(self.before(bound)),
            Bound::Excluded(bound) => Some(after(bound)),
            Bound::Unbounded => None,
        };
        let end = match range.end_bound() {
            Bound::Included(bound) => Some(after(bound)),
            Bound::Excluded(bound) => Some(self.before(bound)),
            Bound::Unbounded => None,
        };
        [start, end]
    }

    /// The positions of the keys in `range`.
    pub(super) fn positions<Q: Ord + ?Sized>(
        &self,
        range: &impl RangeBounds<Q>,
    ) -> core::ops::Range<usize>
    where
        K: Borrow<Q>,
    {
        let [start, end] = self.ends(range).map(|path| path.map(|path| self.count_before(&path)));
        start.unwrap_or(0)..end.unwrap_or(self.top.count)
    }

    /// How many entries are before the gap that `path` leads to.
    #[inline]
    pub(super) fn count_before(&self, path: &Path) -> usize {
        let (mut node, mut count) = (&self.top, 0);
        for &link in path[..=self.top_level].iter().rev() {
            count += node.count_before(link);
            node = node.below.get(link).unwrap_or(node);
        }
        count
    }

    /// The place of the entry that has `position` others before it.
    #[inline]
    pub(super) fn select(&self, mut position: usize) -> Option<Place> {
        if position >= self.top.count {
            return None;
        }
        let (mut node, mut place) = (&self.top, Place { path: [0; LEVELS], level: self.top_level });
        loop {
            match node.find(position) {
                Found::Entry(index) => {
                    place.path[place.level] = index;
                    return Some(place);
                }
                Found::Below { link, position: within } => {
                    place.path[place.level] = link;
                    (node, position, place.level) = (&node.below[link], within, place.level - 1);
                }
            }
        }
    }

    #[inline]
    pub(super) fn at(&self, &Place { ref path, level }: &Place) -> &(K, V) {
        let links = path[..=self.top_level][level + 1..].iter().rev();
        &links.fold(&self.top, |node, &link| &node.below[link]).entries[path[level]]
    }

    #[inline]
    pub(super) fn at_mut(&mut self, place: &Place) -> &mut (K, V) {
        &mut self.descend(place, 0).entries[place.path[place.level]]
    }

    /// The entry at `place`, and those that follow it in the same array.
    pub(super) fn run_from(&mut self, place: &Place) -> &mut [(K, V)] {
        let rest = &mut self.descend(place, 0).entries[place.path[place.level]..];
        if place.level == 0 { rest } else { &mut rest[..1] }
    }

    /// The node of `place`. Its count, and those above it, change by `change`.
    #[inline]
    fn descend(&mut self, place: &Place, change: isize) -> &mut Node<K, V> {
        let mut node = &mut self.top;
        node.count = node.count.wrapping_add_signed(change);
        for &link in place.path[..=self.top_level][place.level + 1..].iter().rev() {
            node = &mut node.below[link];
            node.count = node.count.wrapping_add_signed(change);
        }
        node
    }

    /// Puts `entry` into the gap that `path` leads to.
    #[inline]
    pub(super) fn insert(&mut self, path: Path, entry: (K, V)) -> Place {
        let place = Place { path, level: self.coins.height() };
        while self.top_level < place.level {
            let old = core::mem::replace(&mut self.top, Node::EMPTY);
            self.top = Node::new(Vec::new(), vec![old]);
            self.top_level += 1;
        }
        let (node, index) = (self.descend(&place, 1), path[place.level]);
        node.entries.insert(index, entry);
        if place.level > 0 {
            let after = node.below[index].split(place.level - 1, &path);
            node.below.insert(index + 1, after);
        }
        place
    }

    #[inline]
    pub(super) fn remove(&mut self, place: &Place) -> (K, V) {
        let (node, index) = (self.descend(place, -1), place.path[place.level]);
        let entry = node.entries.remove(index);
        if place.level > 0 {
            let after = node.below.remove(index + 1);
            node.below[index].join(after);
        }
        node.release();
        self.drop_empty_levels();
        entry
    }

    /// Moves out what is after the gap that `path` leads to.
    pub(super) fn split(&mut self, path: &Path) -> Self {
        let top = self.top.split(self.top_level, path);
        let mut after = Self { top, top_level: self.top_level, coins: self.coins.fork() };
        self.drop_empty_levels();
        after.drop_empty_levels();
        after
    }

    #[inline]
    fn drop_empty_levels(&mut self) {
        while self.top.entries.is_empty()
            && let Some(only) = self.top.below.pop()
        {
            self.top = only;
            self.top_level -= 1;
        }
    }
}
