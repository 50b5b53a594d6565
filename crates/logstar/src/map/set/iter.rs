//! The iterators of one [`Set`].

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::Set;
use crate::map::iter::exact_iterator;
use crate::map::table::{Pairs, Storage};
use crate::map::{self, Table};

/// From [`Set::iter`].
///
/// ```
/// let primes = logstar::CuckooSet::from([5, 2, 3]);
/// assert_eq!(primes.iter().product::<u32>(), 30);
/// ```
pub struct Iter<'a, K>(pub(super) map::Keys<'a, K, ()>);

impl<K> Clone for Iter<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// From [`Set::into_iter`].
///
/// ```
/// let primes = logstar::CuckooSet::from([5, 2, 3]);
/// assert_eq!(primes.into_iter().max(), Some(5));
/// ```
pub struct IntoIter<K, T>(map::IntoKeys<K, (), T>);

macro_rules! keys {
    ($name:ident<$($life:lifetime)?> $($table:ident: $bound:ident)? => $item:ty) => {
        exact_iterator!($name<$($life,)? K $(, $table)?>, $($bound)? => $item, |this| this.0.next(), this.0.len(), this.0);

        impl<$($life,)? K $(, $table: Table<(K, ())>)?> Default for $name<$($life,)? K $(, $table)?> {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl<$($life,)? K: Debug $(, $table: Table<(K, ())>)?> Debug for $name<$($life,)? K $(, $table)?> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

keys!(Iter<'a> => &'a K);
keys!(IntoIter<> T: Pairs => T::Key);

/// From [`Set::drain`].
///
/// ```
/// let mut primes = logstar::CuckooSet::from([5, 2, 3]);
/// assert_eq!(primes.drain().sum::<u32>(), 10);
/// assert!(primes.is_empty());
/// ```
pub struct Drain<'a, K, T: Storage>(pub(super) map::Drain<'a, K, (), T>);

exact_iterator!(Drain<'a, K, T>, Pairs => T::Key, |this| this.0.next().map(|(key, _)| key), this.0.len());

impl<K: Debug, T: Table<(K, ())>> Debug for Drain<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.entries.rest().map(|(key, ())| key)).finish()
    }
}

/// From [`Set::extract_if`].
///
/// ```
/// let mut primes = logstar::CuckooSet::from([5, 2, 3]);
/// assert!(primes.extract_if(|prime| prime % 2 == 0).eq([2]));
/// assert_eq!(primes.len(), 2);
/// ```
#[must_use = "nothing is removed unless the iterator is driven; see `retain`"]
pub struct ExtractIf<'a, K, T, F>(pub(super) map::ExtractIf<'a, K, (), T, F>);

impl<K, T: Table<(K, ())>, F: FnMut(&K) -> bool> Iterator for ExtractIf<'_, K, T, F> {
    type Item = K;

    fn next(&mut self) -> Option<K> {
        self.0.next_by(|extract, key, ()| extract(key)).map(|(key, ())| key)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.at_most()
    }
}

impl<K, T: Table<(K, ())>, F: FnMut(&K) -> bool> FusedIterator for ExtractIf<'_, K, T, F> {}

impl<K, T, F> Debug for ExtractIf<'_, K, T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<K, S, T: Pairs> IntoIterator for Set<K, S, T> {
    type Item = T::Key;
    type IntoIter = IntoIter<K, T>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter(map::IntoKeys(self.map.into_iter()))
    }
}

impl<'a, K, S, T: Pairs<Value = ()>> IntoIterator for &'a Set<K, S, T> {
    type Item = &'a T::Key;
    type IntoIter = Iter<'a, T::Key>;

    fn into_iter(self) -> Self::IntoIter {
        Iter(map::Keys((&self.map).into_iter()))
    }
}
