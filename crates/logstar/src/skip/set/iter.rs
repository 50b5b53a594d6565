//! The iterators of a [`SkipSet`].

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::SkipSet;
use crate::skip::iter::{cloneable, iterator};
use crate::skip::walk::{Owned, Shared};

iterator! {
    /// From [`SkipSet::iter`].
    ///
    /// ```
    /// let primes = logstar::SkipSet::from([5, 2, 3]);
    /// assert!(primes.iter().eq(&[2, 3, 5]));
    /// ```
    Iter<'a, T>(Shared<'a, T, ()>, len),
    |(key, ())| -> &'a T { key }, Debug if T; ascending
}

iterator! {
    /// From [`SkipSet::into_iter`].
    ///
    /// ```
    /// let primes = logstar::SkipSet::from([5, 2, 3]);
    /// assert!(primes.into_iter().rev().eq([5, 3, 2]));
    /// ```
    IntoIter<T>(Owned<T, ()>, len),
    |(key, ())| -> T { key }, Debug if T; ascending
}

iterator! {
    /// From [`SkipSet::range`].
    ///
    /// ```
    /// let primes = logstar::SkipSet::from([5, 2, 3]);
    /// assert!(primes.range(3..).eq(&[3, 5]));
    /// ```
    Range<'a, T>(Shared<'a, T, ()>),
    |(key, ())| -> &'a T { key }, Debug if T; ascending
}

cloneable!(Iter<T>, Range<T>);

impl<T> IntoIterator for SkipSet<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter { len: self.len(), walk: self.0.into_iter().walk }
    }
}

impl<'a, T> IntoIterator for &'a SkipSet<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// From [`SkipSet::extract_if`].
///
/// ```
/// let mut primes = logstar::SkipSet::from([5, 2, 3]);
/// assert!(primes.extract_if(.., |prime| prime % 2 == 1).eq([3, 5]));
/// assert_eq!(primes.len(), 1);
/// ```
#[must_use = "nothing is removed unless the iterator is driven; see `retain`"]
pub struct ExtractIf<'a, T, R, F>(pub(super) crate::skip::ExtractIf<'a, T, (), R, F>);

impl<T, R, F: FnMut(&T) -> bool> Iterator for ExtractIf<'_, T, R, F> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next_by(|extract, key, ()| extract(key)).map(super::key)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.at_most()
    }
}

impl<T, R, F: FnMut(&T) -> bool> FusedIterator for ExtractIf<'_, T, R, F> {}

impl<T, R, F> Debug for ExtractIf<'_, T, R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
