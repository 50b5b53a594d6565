//! The iterators of a [`Map`]. All go through the entries in the same order.

use std::fmt::{self, Debug};
use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::table::Cursor;
use super::{Map, Table};

/// Makes `$name` an exact, fused iterator, given how to get the next item and
/// how many are left.
macro_rules! exact_iterator {
    ($name:ident<$($life:lifetime,)? $($param:ident),+>, $entry:ty => $item:ty,
     |$this:ident| $next:expr, $len:expr) => {
        impl<$($life,)? $($param),+> Iterator for $name<$($life,)? $($param),+>
        where
            T: Table<$entry>,
        {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                let $this = self;
                $next
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let $this = self;
                ($len, Some($len))
            }
        }

        impl<$($life,)? $($param),+> ExactSizeIterator for $name<$($life,)? $($param),+>
        where
            T: Table<$entry>,
        {
        }

        impl<$($life,)? $($param),+> std::iter::FusedIterator for $name<$($life,)? $($param),+>
        where
            T: Table<$entry>,
        {
        }
    };
}
pub(super) use exact_iterator;

/// Makes `$name` a public iterator over one part of each item of `$inner`.
macro_rules! projection {
    ($(#[$doc:meta])* $name:ident<$($life:lifetime)?>($inner:ident) => $item:ty, $part:tt: $shown:ident) => {
        $(#[$doc])*
        pub struct $name<$($life,)? K, V, T: Table<(K, V)>>(pub(super) $inner<$($life,)? K, V, T>);

        exact_iterator!($name<$($life,)? K, V, T>, (K, V) => $item,
            |this| this.0.next().map(|entry| entry.$part), this.0.len());

        impl<$($life,)? K, V, T: Table<(K, V)>> Default for $name<$($life,)? K, V, T> {
            fn default() -> Self {
                Self($inner::default())
            }
        }

        impl<$($life,)? K, V, T: Table<(K, V)>> Debug for $name<$($life,)? K, V, T>
        where
            $shown: Debug,
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.0.rest().map(|entry| &entry.$part)).finish()
            }
        }
    };
}

/// From [`Map::iter`].
///
/// ```
/// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert!(legs.iter().any(|entry| entry == (&"cat", &4)));
/// ```
pub struct Iter<'a, K: 'a, V: 'a, T: Table<(K, V)> + 'a> {
    entries: T::Iter<'a>,
    len: usize,
}

impl<'a, K, V, T: Table<(K, V)>> Iter<'a, K, V, T> {
    pub(super) fn new(table: &'a T) -> Self {
        Self { entries: table.iter(), len: table.len() }
    }

    fn rest(&self) -> impl Iterator<Item = &'a (K, V)> {
        self.entries.clone()
    }
}

exact_iterator!(Iter<'a, K, V, T>, (K, V) => (&'a K, &'a V), |this| {
    this.len = this.len.checked_sub(1)?;
    this.entries.next().map(|(key, value)| (key, value))
}, this.len);

impl<K, V, T: Table<(K, V)>> Clone for Iter<'_, K, V, T> {
    fn clone(&self) -> Self {
        Self { entries: self.entries.clone(), len: self.len }
    }
}

impl<K, V, T: Table<(K, V)>> Default for Iter<'_, K, V, T> {
    fn default() -> Self {
        Self { entries: Default::default(), len: 0 }
    }
}

impl<K: Debug, V: Debug, T: Table<(K, V)>> Debug for Iter<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rest()).finish()
    }
}

/// From [`Map::iter_mut`].
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// legs.iter_mut().for_each(|(name, count)| *count += name.len());
/// assert_eq!(legs["cat"], 7);
/// ```
pub struct IterMut<'a, K: 'a, V: 'a, T: Table<(K, V)> + 'a> {
    entries: T::IterMut<'a>,
    len: usize,
}

impl<'a, K, V, T: Table<(K, V)>> IterMut<'a, K, V, T> {
    pub(super) fn new(table: &'a mut T) -> Self {
        Self { len: table.len(), entries: table.iter_mut() }
    }

    fn rest(&self) -> impl Iterator<Item = &(K, V)> {
        self.entries.rest()
    }
}

exact_iterator!(IterMut<'a, K, V, T>, (K, V) => (&'a K, &'a mut V), |this| {
    this.len = this.len.checked_sub(1)?;
    this.entries.next().map(|(key, value)| (&*key, value))
}, this.len);

impl<K, V, T: Table<(K, V)>> Default for IterMut<'_, K, V, T> {
    fn default() -> Self {
        Self { entries: Default::default(), len: 0 }
    }
}

impl<K: Debug, V: Debug, T: Table<(K, V)>> Debug for IterMut<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rest()).finish()
    }
}

/// From [`Map::into_iter`].
///
/// ```
/// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert_eq!(legs.into_iter().max(), Some(("cat", 4)));
/// ```
pub struct IntoIter<K, V, T> {
    table: T,
    end: usize,
    entries: PhantomData<(K, V)>,
}

impl<K, V, T: Table<(K, V)>> IntoIter<K, V, T> {
    pub(super) fn rest(&self) -> impl Iterator<Item = &(K, V)> {
        self.table.iter()
    }

    fn new(table: T) -> Self {
        Self { table, end: usize::MAX, entries: PhantomData }
    }
}

exact_iterator!(IntoIter<K, V, T>, (K, V) => (K, V), |this| {
    if this.table.len() == 0 { None } else { this.table.pop(&mut this.end) }
}, this.table.len());

impl<K, V, T: Table<(K, V)>> Default for IntoIter<K, V, T> {
    fn default() -> Self {
        Self::new(T::EMPTY)
    }
}

impl<K: Debug, V: Debug, T: Table<(K, V)>> Debug for IntoIter<K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rest()).finish()
    }
}

/// From [`Map::drain`].
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert_eq!(legs.drain().len(), 2);
/// assert!(legs.is_empty());
/// ```
pub struct Drain<'a, K, V, T: Table<(K, V)>> {
    /// The table is away while it is half emptied, so that forgetting this
    /// iterator leaves the map empty and sound.
    pub(super) entries: IntoIter<K, V, T>,
    home: &'a mut T,
}

impl<'a, K, V, T: Table<(K, V)>> Drain<'a, K, V, T> {
    pub(super) fn new(home: &'a mut T) -> Self {
        Self { entries: IntoIter::new(std::mem::replace(home, T::EMPTY)), home }
    }
}

exact_iterator!(Drain<'a, K, V, T>, (K, V) => (K, V), |this| this.entries.next(), this.entries.len());

impl<K, V, T: Table<(K, V)>> Drop for Drain<'_, K, V, T> {
    fn drop(&mut self) {
        self.entries.table.clear();
        std::mem::swap(self.home, &mut self.entries.table);
    }
}

impl<K: Debug, V: Debug, T: Table<(K, V)>> Debug for Drain<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}

/// From [`Map::extract_if`].
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert!(legs.extract_if(|_, count| *count > 4).eq([("ant", 6)]));
/// assert_eq!(legs.len(), 1);
/// ```
#[must_use = "nothing is removed unless the iterator is driven; see `retain`"]
pub struct ExtractIf<'a, K, V, T, F> {
    table: &'a mut T,
    end: usize,
    extract: F,
    entries: PhantomData<(K, V)>,
}

impl<'a, K, V, T: Table<(K, V)>, F> ExtractIf<'a, K, V, T, F> {
    pub(super) fn new(table: &'a mut T, extract: F) -> Self {
        Self { table, end: usize::MAX, extract, entries: PhantomData }
    }

    /// The next entry that `ask` picks, with the help of the stored function.
    pub(super) fn next_by(&mut self, ask: impl Fn(&mut F, &K, &mut V) -> bool) -> Option<(K, V)> {
        loop {
            // Once there is none, no later call looks again.
            self.end = self.table.last_below(std::mem::take(&mut self.end))?;
            let (key, value) = self.table.get_mut(self.end);
            if ask(&mut self.extract, key, value) {
                return Some(self.table.remove(self.end));
            }
        }
    }

    pub(super) fn at_most(&self) -> (usize, Option<usize>) {
        (0, Some(self.table.len()))
    }
}

impl<K, V, T: Table<(K, V)>, F: FnMut(&K, &mut V) -> bool> Iterator for ExtractIf<'_, K, V, T, F> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.next_by(|extract, key, value| extract(key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.at_most()
    }
}

impl<K, V, T: Table<(K, V)>, F: FnMut(&K, &mut V) -> bool> FusedIterator
    for ExtractIf<'_, K, V, T, F>
{
}

impl<K, V, T, F> Debug for ExtractIf<'_, K, V, T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}

projection! {
    /// From [`Map::keys`].
    ///
    /// ```
    /// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.keys().min(), Some(&"ant"));
    /// ```
    Keys<'a>(Iter) => &'a K, 0: K
}

projection! {
    /// From [`Map::values`].
    ///
    /// ```
    /// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.values().sum::<u32>(), 10);
    /// ```
    Values<'a>(Iter) => &'a V, 1: V
}

projection! {
    /// From [`Map::values_mut`].
    ///
    /// ```
    /// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// legs.values_mut().for_each(|count| *count /= 2);
    /// assert_eq!(legs["ant"], 3);
    /// ```
    ValuesMut<'a>(IterMut) => &'a mut V, 1: V
}

projection! {
    /// From [`Map::into_keys`].
    ///
    /// ```
    /// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.into_keys().min(), Some("ant"));
    /// ```
    IntoKeys<>(IntoIter) => K, 0: K
}

projection! {
    /// From [`Map::into_values`].
    ///
    /// ```
    /// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.into_values().max(), Some(6));
    /// ```
    IntoValues<>(IntoIter) => V, 1: V
}

impl<K, V, T: Table<(K, V)>> Clone for Keys<'_, K, V, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V, T: Table<(K, V)>> Clone for Values<'_, K, V, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V, S, T: Table<(K, V)>> IntoIterator for Map<K, V, S, T> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, T>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter::new(self.table)
    }
}

impl<'a, K, V, S, T: Table<(K, V)>> IntoIterator for &'a Map<K, V, S, T> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, K, V, S, T: Table<(K, V)>> IntoIterator for &'a mut Map<K, V, S, T> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
