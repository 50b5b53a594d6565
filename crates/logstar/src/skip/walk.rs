//! Goes through nodes in order from both ends, whether they are shared, borrowed to
//! change, or owned.
//!
//! What is left is the rest of a run on level 0, then the rests of the nodes that have
//! been entered from either end, then the rest of another run. Their iterators are
//! disjoint parts of the list, so the two ends meet without any check.

use alloc::collections::VecDeque;
use alloc::vec;
use core::slice;

use super::node::{Node, Path};
use super::search::prefetch_all;
use crate::memory::prefetch_close;

pub(super) type Shared<'a, K, V> = Walk<slice::Iter<'a, (K, V)>, slice::Iter<'a, Node<K, V>>>;
pub(super) type Unique<'a, K, V> = Walk<slice::IterMut<'a, (K, V)>, slice::IterMut<'a, Node<K, V>>>;
pub(super) type Owned<K, V> = Walk<vec::IntoIter<(K, V)>, vec::IntoIter<Node<K, V>>>;

const FRONT: bool = false;
const BACK: bool = true;

/// An iterator over a slice or a vector.
pub(super) trait Items: DoubleEndedIterator + ExactSizeIterator + Default {
    #[inline]
    fn nth_from<const END: bool>(&mut self, n: usize) -> Option<Self::Item> {
        if END == BACK { self.nth_back(n) } else { self.nth(n) }
    }

    #[inline]
    fn trim(&mut self, front: usize, back: usize) {
        front.checked_sub(1).map(|last| self.nth(last));
        back.checked_sub(1).map(|last| self.nth_back(last));
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator + Default> Items for I {}

/// An iterator over the links of a node.
pub(super) trait Links<E>: Items {
    fn open(node: Self::Item) -> (E, Self);

    fn skipped(node: &Self::Item) -> usize;

    /// Starts to fetch a run that the front will come to soon.
    fn fetch_ahead(&self);
}

macro_rules! links {
    ($links:ty, $entries:ty, $iter:ident) => {
        impl<'a, K, V> Links<$entries> for $links {
            #[inline]
            fn open(node: Self::Item) -> ($entries, Self) {
                (node.entries.$iter(), node.below.$iter())
            }

            #[inline]
            fn skipped(node: &Self::Item) -> usize {
                node.count
            }

            #[inline]
            fn fetch_ahead(&self) {
                if let Some(node) = self.as_slice().get(1) {
                    if node.below.is_empty() {
                        prefetch_all(&node.entries);
                    }
                    prefetch_close(self.as_slice(), 4);
                }
            }
        }
    };
}

links!(slice::Iter<'a, Node<K, V>>, slice::Iter<'a, (K, V)>, iter);
links!(slice::IterMut<'a, Node<K, V>>, slice::IterMut<'a, (K, V)>, iter_mut);
links!(vec::IntoIter<Node<K, V>>, vec::IntoIter<(K, V)>, into_iter);

/// What is left of a node above level 0: links and entries in turn.
#[derive(Clone)]
struct Rest<E, L> {
    entries: E,
    links: L,
    starts_with_link: bool,
}

#[derive(Clone)]
pub(super) struct Walk<E, L> {
    front: E,
    middle: VecDeque<Rest<E, L>>,
    back: E,
}

impl<E: Default, L> Default for Walk<E, L> {
    fn default() -> Self {
        Self { front: E::default(), middle: VecDeque::new(), back: E::default() }
    }
}

impl<E: Items, L: Links<E>> Walk<E, L> {
    pub(super) fn all(top: L::Item) -> Self {
        let mut walk = Self::default();
        walk.enter::<FRONT>(top);
        walk
    }

    /// The entries between the gaps that two paths lead to, where there are paths.
    #[inline]
    pub(super) fn between(top: L::Item, level: usize, [start, end]: &[Option<Path>; 2]) -> Self {
        let mut walk = Self::default();
        walk.add(top, level, start.as_ref(), end.as_ref());
        walk
    }

    fn add(&mut self, node: L::Item, level: usize, start: Option<&Path>, end: Option<&Path>) {
        let (mut entries, mut links) = L::open(node);
        let first = start.map_or(0, |path| path[level]);
        // The ends cross only if the order is inconsistent.
        let last = end.map_or(entries.len(), |path| path[level].max(first));
        let beyond = entries.len() - last;
        entries.trim(first, beyond);
        if level == 0 {
            *(if start.is_some() { &mut self.front } else { &mut self.back }) = entries;
            return;
        }
        links.trim(first, beyond);
        if first == last {
            return links.for_each(|only| self.add(only, level - 1, start, end));
        }
        let (head, tail) = (start.and_then(|_| links.next()), end.and_then(|_| links.next_back()));
        head.into_iter().for_each(|node| self.add(node, level - 1, start, None));
        self.middle.push_back(Rest { entries, links, starts_with_link: start.is_none() });
        tail.into_iter().for_each(|node| self.add(node, level - 1, None, end));
    }

    #[inline]
    fn run<const END: bool>(&mut self) -> &mut E {
        if END == BACK { &mut self.back } else { &mut self.front }
    }

    #[inline]
    fn enter<const END: bool>(&mut self, node: L::Item) {
        let (entries, links) = L::open(node);
        if links.len() == 0 {
            *self.run::<END>() = entries;
        } else if END == BACK {
            self.middle.push_back(Rest { entries, links, starts_with_link: true });
        } else {
            self.middle.push_front(Rest { entries, links, starts_with_link: true });
        }
    }

    /// The entry after `n` others from one end. A link that is skipped is not followed.
    #[inline]
    fn nth_from<const END: bool>(&mut self, n: usize) -> Option<E::Item> {
        let len = self.run::<END>().len();
        self.run::<END>().nth_from::<END>(n).or_else(|| self.nth_beyond_run::<END>(n - len))
    }

    fn nth_beyond_run<const END: bool>(&mut self, mut n: usize) -> Option<E::Item> {
        loop {
            let rest = if END == BACK { self.middle.back_mut() } else { self.middle.front_mut() };
            let Some(Rest { entries, links, starts_with_link }) = rest else {
                let other = if END == BACK { &mut self.front } else { &mut self.back };
                return other.nth_from::<END>(n);
            };
            let ends_with_link = links.len() + usize::from(!*starts_with_link) > entries.len();
            let at_link = if END == BACK { ends_with_link } else { *starts_with_link };
            *starts_with_link ^= END == FRONT;

            if at_link && let Some(node) = links.nth_from::<END>(0) {
                if let Some(left) = n.checked_sub(L::skipped(&node)) {
                    n = left;
                    continue;
                }
                if END == FRONT {
                    links.fetch_ahead();
                }
                self.enter::<END>(node);
                if let found @ Some(_) = self.run::<END>().nth_from::<END>(n) {
                    return found;
                }
            } else if let Some(entry) = entries.nth_from::<END>(0) {
                let Some(left) = n.checked_sub(1) else { return Some(entry) };
                n = left;
            } else if END == BACK {
                self.middle.pop_back();
            } else {
                self.middle.pop_front();
            }
        }
    }
}

impl<E, L> Walk<E, L> {
    /// A look at what is left.
    pub(super) fn rest<K, V>(&self) -> Shared<'_, K, V>
    where
        E: AsRef<[(K, V)]>,
        L: AsRef<[Node<K, V>]>,
    {
        let middle = self.middle.iter().map(|rest| Rest {
            entries: rest.entries.as_ref().iter(),
            links: rest.links.as_ref().iter(),
            starts_with_link: rest.starts_with_link,
        });
        let (front, back) = (self.front.as_ref().iter(), self.back.as_ref().iter());
        Walk { front, middle: middle.collect(), back }
    }
}

impl<E: Items, L: Links<E>> Iterator for Walk<E, L> {
    type Item = E::Item;

    #[inline]
    fn next(&mut self) -> Option<E::Item> {
        self.front.next().or_else(|| self.nth_beyond_run::<FRONT>(0))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<E::Item> {
        self.nth_from::<FRONT>(n)
    }

    #[inline]
    fn fold<T, F: FnMut(T, E::Item) -> T>(mut self, mut so_far: T, mut add: F) -> T {
        while let Some(entry) = self.next() {
            so_far = add(so_far, entry);
            so_far = core::mem::take(&mut self.front).fold(so_far, &mut add);
        }
        so_far
    }
}

impl<E: Items, L: Links<E>> DoubleEndedIterator for Walk<E, L> {
    #[inline]
    fn next_back(&mut self) -> Option<E::Item> {
        self.back.next_back().or_else(|| self.nth_beyond_run::<BACK>(0))
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<E::Item> {
        self.nth_from::<BACK>(n)
    }
}
