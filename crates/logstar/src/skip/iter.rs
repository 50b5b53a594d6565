//! The iterators of a [`SkipMap`]. All are double-ended, and `nth` takes O(log n)
//! besides dropping what it skips.

#[cfg(doc)]
use super::SkipMap;
use super::walk::{Owned, Shared, Unique};

/// Defines an iterator that makes `$item`s of the entries of a walk. With `len`, it
/// knows how many are left, and if it is `ascending`, that its ends are its extremes.
macro_rules! iterator {
    ($(#[$doc:meta])+ $name:ident<$($life:lifetime,)? $($param:ident),+>($walk:ty $(, $len:ident)?),
     |$entry:pat_param| -> $item:ty { $make:expr }, Debug if $($shown:ident),+ $(; $ordered:ident)?) => {
        $(#[$doc])+
        #[must_use = "iterators are lazy"]
        pub struct $name<$($life,)? $($param),+> {
            pub(in crate::skip) walk: $walk,
            $(pub(in crate::skip) $len: usize,)?
        }

        impl<$($life,)? $($param),+> Iterator for $name<$($life,)? $($param),+> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                $(self.$len = self.$len.saturating_sub(1);)?
                self.walk.next().map(|$entry| $make)
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$item> {
                $(self.$len = self.$len.saturating_sub(n).saturating_sub(1);)?
                self.walk.nth(n).map(|$entry| $make)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                // What a walk knows of its length would give the heights away.
                None$(.or(Some((self.$len, Some(self.$len)))))?.unwrap_or((0, None))
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }

            $($crate::skip::iter::iterator!(@$ordered);)?

            #[inline]
            fn fold<A, F: FnMut(A, $item) -> A>(self, start: A, add: F) -> A {
                self.walk.map(|$entry| $make).fold(start, add)
            }
        }

        impl<$($life,)? $($param),+> DoubleEndedIterator for $name<$($life,)? $($param),+> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                $(self.$len = self.$len.saturating_sub(1);)?
                self.walk.next_back().map(|$entry| $make)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$item> {
                $(self.$len = self.$len.saturating_sub(n).saturating_sub(1);)?
                self.walk.nth_back(n).map(|$entry| $make)
            }
        }

        impl<$($life,)? $($param),+> core::iter::FusedIterator for $name<$($life,)? $($param),+> {}

        impl<$($life,)? $($param),+> Default for $name<$($life,)? $($param),+> {
            fn default() -> Self {
                Self { walk: Default::default(), $($len: 0)? }
            }
        }

        impl<$($life,)? $($param),+> core::fmt::Debug for $name<$($life,)? $($param),+>
        where
            $($shown: core::fmt::Debug),+
        {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_list().entries(self.walk.rest().map(|$entry| $make)).finish()
            }
        }

        $crate::skip::iter::iterator!(@exact $name[$($life,)? $($param),+] $($len)?);
    };
    (@ascending) => {
        fn min(mut self) -> Option<Self::Item> where Self::Item: Ord {
            self.next()
        }

        fn max(mut self) -> Option<Self::Item> where Self::Item: Ord {
            self.next_back()
        }
    };
    (@exact $name:ident[$($param:tt)+] $len:ident) => {
        impl<$($param)+> ExactSizeIterator for $name<$($param)+> {}
    };
    (@exact $name:ident[$($param:tt)+]) => {};
}
pub(super) use iterator;

/// Shared iterators are `Clone` whatever they go over, which `derive` cannot say.
macro_rules! cloneable {
    ($($name:ident<$($param:ident),+>),+) => {$(
        impl<$($param),+> Clone for $name<'_, $($param),+> {
            fn clone(&self) -> Self {
                #[allow(clippy::needless_update, reason = "some have a length")]
                Self { walk: self.walk.clone(), ..*self }
            }
        }
    )+};
}
pub(super) use cloneable;

iterator! {
    /// From [`SkipMap::iter`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert_eq!(legs.iter().next_back(), Some((&"cat", &4)));
    /// ```
    Iter<'a, K, V>(Shared<'a, K, V>, len),
    |(key, value)| -> (&'a K, &'a V) { (key, value) }, Debug if K, V; ascending
}

iterator! {
    /// From [`SkipMap::iter_mut`].
    ///
    /// ```
    /// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// legs.iter_mut().for_each(|(name, count)| *count += name.len());
    /// assert_eq!(legs["cat"], 7);
    /// ```
    IterMut<'a, K, V>(Unique<'a, K, V>, len),
    |(key, value)| -> (&'a K, &'a mut V) { (key as &K, value) }, Debug if K, V; ascending
}

iterator! {
    /// From [`SkipMap::into_iter`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.into_iter().eq([("ant", 6), ("cat", 4)]));
    /// ```
    IntoIter<K, V>(Owned<K, V>, len),
    |entry| -> (K, V) { entry }, Debug if K, V; ascending
}

iterator! {
    /// From [`SkipMap::keys`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.keys().eq(&["ant", "cat"]));
    /// ```
    Keys<'a, K, V>(Shared<'a, K, V>, len),
    |(key, _)| -> &'a K { key }, Debug if K; ascending
}

iterator! {
    /// From [`SkipMap::values`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.values().eq(&[6, 4]));
    /// ```
    Values<'a, K, V>(Shared<'a, K, V>, len),
    |(_, value)| -> &'a V { value }, Debug if V
}

iterator! {
    /// From [`SkipMap::values_mut`].
    ///
    /// ```
    /// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// legs.values_mut().for_each(|count| *count /= 2);
    /// assert_eq!(legs["ant"], 3);
    /// ```
    ValuesMut<'a, K, V>(Unique<'a, K, V>, len),
    |(_, value)| -> &'a mut V { value }, Debug if V
}

iterator! {
    /// From [`SkipMap::into_keys`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.into_keys().eq(["ant", "cat"]));
    /// ```
    IntoKeys<K, V>(Owned<K, V>, len),
    |(key, _)| -> K { key }, Debug if K; ascending
}

iterator! {
    /// From [`SkipMap::into_values`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.into_values().eq([6, 4]));
    /// ```
    IntoValues<K, V>(Owned<K, V>, len),
    |(_, value)| -> V { value }, Debug if V
}

iterator! {
    /// From [`SkipMap::range`].
    ///
    /// ```
    /// let legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// assert!(legs.range("b"..).eq([(&"cat", &4)]));
    /// ```
    Range<'a, K, V>(Shared<'a, K, V>),
    |(key, value)| -> (&'a K, &'a V) { (key, value) }, Debug if K, V; ascending
}

iterator! {
    /// From [`SkipMap::range_mut`].
    ///
    /// ```
    /// let mut legs = logstar::SkipMap::from([("ant", 6), ("cat", 4)]);
    /// legs.range_mut("b"..).for_each(|(_, count)| *count = 0);
    /// assert!(legs.into_values().eq([6, 0]));
    /// ```
    RangeMut<'a, K, V>(Unique<'a, K, V>),
    |(key, value)| -> (&'a K, &'a mut V) { (key as &K, value) }, Debug if K, V; ascending
}

cloneable!(Iter<K, V>, Keys<K, V>, Values<K, V>, Range<K, V>);
