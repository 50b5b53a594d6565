//! Removes the entries that a function picks.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::{Range, RangeBounds};

use super::build::Builder;
use super::list::List;
use super::walk::Owned;

/// From [`SkipMap::extract_if`](super::SkipMap::extract_if).
///
/// ```
/// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
/// assert!(legs.extract_if(.., |_, count| *count > 4).eq([("ant", 6)]));
/// assert_eq!(legs.len(), 1);
/// ```
#[must_use = "nothing is removed unless the iterator is driven; see `retain`"]
pub struct ExtractIf<'a, K, V, R, F> {
    list: &'a mut List<K, V>,
    /// The positions that have not been asked about.
    left: Range<usize>,
    extract: F,
    range: PhantomData<R>,
}

impl<'a, K, V, R, F> ExtractIf<'a, K, V, R, F> {
    pub(super) fn new(list: &'a mut List<K, V>, range: R, extract: F) -> Self
    where
        K: Ord,
        R: RangeBounds<K>,
    {
        Self { left: list.positions(&range), list, extract, range: PhantomData }
    }

    /// The next entry that `ask` picks, with the help of the stored function.
    pub(super) fn next_by(&mut self, ask: impl Fn(&mut F, &K, &mut V) -> bool) -> Option<(K, V)> {
        while !self.left.is_empty() {
            let place = self.list.select(self.left.start)?;
            for (key, value) in self.list.run_from(&place).iter_mut().take(self.left.len()) {
                if ask(&mut self.extract, key, value) {
                    self.left.end -= 1;
                    return Some(self.list.remove(&self.list.select(self.left.start)?));
                }
                self.left.start += 1;
            }
        }
        None
    }

    pub(super) fn at_most(&self) -> (usize, Option<usize>) {
        (0, Some(self.left.len()))
    }
}

impl<K, V, R, F: FnMut(&K, &mut V) -> bool> Iterator for ExtractIf<'_, K, V, R, F> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.next_by(|extract, key, value| extract(key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.at_most()
    }
}

impl<K, V, R, F: FnMut(&K, &mut V) -> bool> FusedIterator for ExtractIf<'_, K, V, R, F> {}

impl<K, V, R, F> Debug for ExtractIf<'_, K, V, R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}

/// Moves a list's entries through the user's code and back into it. Those that have
/// not had their turn go back when this is dropped, so a panic loses none.
pub(super) struct Rebuild<'a, K, V> {
    pub(super) kept: Builder<'a, K, V>,
    /// The entry whose turn it is.
    pub(super) current: Option<(K, V)>,
    rest: Owned<K, V>,
}

impl<'a, K, V> Rebuild<'a, K, V> {
    pub(super) fn new(list: &'a mut List<K, V>) -> Self {
        let mut rest = Owned::all(list.take());
        Self { kept: Builder::new(list), current: rest.next(), rest }
    }

    /// Takes the current entry out, and goes on to the next.
    #[inline]
    pub(super) fn take(&mut self) -> Option<(K, V)> {
        core::mem::replace(&mut self.current, self.rest.next())
    }

    /// Keeps the current entry, and goes on to the next.
    #[inline]
    pub(super) fn keep(&mut self) {
        self.take().into_iter().for_each(|entry| self.kept.push(entry));
    }
}

impl<K, V> Drop for Rebuild<'_, K, V> {
    fn drop(&mut self) {
        while self.current.is_some() {
            self.keep();
        }
    }
}
