//! The iterators of a [`Map`] that borrow or consume it. All go through the entries in the same order.

use core::fmt::{self, Debug};
use core::marker::PhantomData;

#[cfg(doc)]
use super::Map;
use super::Table;
use super::items::{Cursor, Entries, EntriesMut};
use super::table::{Pairs, Raw};

/// Makes `$name` an exact, fused iterator, given how to get the next item and
/// how many are left, and perhaps an iterator that folds faster.
macro_rules! exact_iterator {
    ($name:ident<$($life:lifetime,)? $($param:ident),+>, $($bound:ident)? => $item:ty,
     |$this:ident| $next:expr, $len:expr $(, $folded:expr)?) => {
        impl<$($life,)? $($param),+> Iterator for $name<$($life,)? $($param),+>
        where
            $(T: $bound,)?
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

            $(
                #[inline]
                fn fold<R, F: FnMut(R, $item) -> R>(self, so_far: R, add: F) -> R {
                    let $this = self;
                    $folded.fold(so_far, add)
                }
            )?
        }

        impl<$($life,)? $($param),+> ExactSizeIterator for $name<$($life,)? $($param),+>
        where
            $(T: $bound,)?
        {
        }

        impl<$($life,)? $($param),+> core::iter::FusedIterator for $name<$($life,)? $($param),+>
        where
            $(T: $bound,)?
        {
        }
    };
}
pub(super) use exact_iterator;

/// Makes `$name` a public iterator over one part of each item of `$inner`.
macro_rules! projection {
    ($(#[$doc:meta])* $name:ident<$($life:lifetime)?>($inner:ident) $($table:ident: $bound:ident)? => $item:ty, $part:tt: $shown:ident) => {
        $(#[$doc])*
        pub struct $name<$($life,)? K, V $(, $table)?>(pub(super) $inner<$($life,)? K, V $(, $table)?>);

        exact_iterator!($name<$($life,)? K, V $(, $table)?>, $($bound)? => $item,
            |this| this.0.next().map(|entry| entry.$part), this.0.len(), this.0.map(|entry| entry.$part));

        impl<$($life,)? K, V $(, $table: Table<(K, V)>)?> Default for $name<$($life,)? K, V $(, $table)?> {
            fn default() -> Self {
                Self($inner::default())
            }
        }

        impl<$($life,)? K, V $(, $table: Table<(K, V)>)?> Debug for $name<$($life,)? K, V $(, $table)?>
        where
            $shown: Debug,
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.0.rest().map(|entry| entry.$part)).finish()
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
pub struct Iter<'a, K, V> {
    pub(super) entries: Entries<'a, K, V>,
    len: usize,
}

impl<'a, K, V> Iter<'a, K, V> {
    pub(super) fn new(table: &'a impl Raw<(K, V)>) -> Self {
        Self { entries: Entries::new(table.parts()), len: table.len() }
    }

    fn rest(&self) -> Entries<'a, K, V> {
        self.entries.clone()
    }
}

exact_iterator!(Iter<'a, K, V>, => (&'a K, &'a V), |this| {
    this.len = this.len.checked_sub(1)?;
    this.entries.next()
}, this.len, this.entries);

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self { entries: self.entries.clone(), ..*self }
    }
}

impl<K, V> Default for Iter<'_, K, V> {
    fn default() -> Self {
        Self { entries: Default::default(), len: 0 }
    }
}

impl<K: Debug, V: Debug> Debug for Iter<'_, K, V> {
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
pub struct IterMut<'a, K, V> {
    pub(super) entries: EntriesMut<'a, K, V>,
    len: usize,
}

impl<'a, K, V> IterMut<'a, K, V> {
    pub(super) fn new(table: &'a mut impl Raw<(K, V)>) -> Self {
        Self { len: table.len(), entries: EntriesMut::new(table.parts_mut()) }
    }

    fn rest(&self) -> Entries<'_, K, V> {
        self.entries.rest()
    }
}

exact_iterator!(IterMut<'a, K, V>, => (&'a K, &'a mut V), |this| {
    this.len = this.len.checked_sub(1)?;
    this.entries.next()
}, this.len, this.entries);

impl<K, V> Default for IterMut<'_, K, V> {
    fn default() -> Self {
        Self { entries: Default::default(), len: 0 }
    }
}

impl<K: Debug, V: Debug> Debug for IterMut<'_, K, V> {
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
    pub(super) table: T,
    cursor: Cursor,
    entries: PhantomData<(K, V)>,
}

impl<K, V, T: Table<(K, V)>> IntoIter<K, V, T> {
    pub(super) fn rest(&self) -> Entries<'_, K, V> {
        Entries::new(self.table.parts())
    }
}

impl<K, V, T> IntoIter<K, V, T> {
    pub(super) fn new(table: T) -> Self {
        Self { table, cursor: Cursor::new(), entries: PhantomData }
    }
}

exact_iterator!(IntoIter<K, V, T>, Pairs => (T::Key, T::Value), |this| {
    this.table.pop(&mut this.cursor)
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
    IntoKeys<>(IntoIter) T: Pairs => T::Key, 0: K
}

projection! {
    /// From [`Map::into_values`].
    ///
    /// ```
    /// let legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.into_values().max(), Some(6));
    /// ```
    IntoValues<>(IntoIter) T: Pairs => T::Value, 1: V
}

impl<K, V> Clone for Keys<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V> Clone for Values<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
