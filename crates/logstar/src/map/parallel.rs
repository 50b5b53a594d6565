//! Parallel iterators over a [`Map`] or a [`Set`], and collecting into one.
//!
//! Those that borrow divide the table where it lies. Those that give entries away move them to
//! a vector first. Collecting gathers on all threads and inserts on one, in order, so the last
//! value for a key stands.
//!
//! ```
//! use logstar::CuckooMap;
//! use rayon::prelude::*;
//!
//! let mut squares: CuckooMap<u64, u64> = (1..=100_u64).into_par_iter().map(|x| (x, x)).collect();
//! squares.par_values_mut().for_each(|value| *value *= *value);
//! assert_eq!(squares.par_iter().map(|(_, value)| value).sum::<u64>(), 338_350);
//! ```

use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use rayon::iter::plumbing::UnindexedConsumer;
use rayon::iter::{ParallelDrainFull, split};
use rayon::prelude::*;

use super::items::{Entries, EntriesMut};
use super::{Map, Set, Table};

/// A parallel iterator that is `$inner`, and runs as `$run`.
macro_rules! parallel {
    ($(#[$doc:meta])* $name:ident<$($life:lifetime,)? $($param:ident: $bound:ident $(+ $more:ident)?),+>($inner:ty)
     => $item:ty, |$it:ident| $run:expr) => {
        $(#[$doc])*
        #[must_use = "it does nothing until it is driven"]
        pub struct $name<$($life,)? $($param),+>($inner);

        impl<$($life,)? $($param: $bound $(+ $more)?),+> ParallelIterator for $name<$($life,)? $($param),+> {
            type Item = $item;

            fn drive_unindexed<C: UnindexedConsumer<$item>>(self, consumer: C) -> C::Result {
                let $it = self.0;
                $run.drive_unindexed(consumer)
            }
        }

        impl<$($life,)? $($param),+> fmt::Debug for $name<$($life,)? $($param),+> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

parallel! {
    /// From `par_iter` on a [`Map`].
    ParIter<'a, K: Sync, V: Sync>(Entries<'a, K, V>) => (&'a K, &'a V),
    |entries| split(entries, Entries::halves).flatten_iter()
}

parallel! {
    /// From `par_iter_mut` on a [`Map`].
    ParIterMut<'a, K: Send + Sync, V: Send>(EntriesMut<'a, K, V>) => (&'a K, &'a mut V),
    |entries| split(entries, EntriesMut::halves).flatten_iter()
}

parallel! {
    /// From [`Map::par_keys`], and from `par_iter` on a [`Set`].
    ParKeys<'a, K: Sync, V: Sync>(ParIter<'a, K, V>) => &'a K, |entries| entries.map(|entry| entry.0)
}

parallel! {
    /// From [`Map::par_values`].
    ParValues<'a, K: Sync, V: Sync>(ParIter<'a, K, V>) => &'a V, |entries| entries.map(|entry| entry.1)
}

parallel! {
    /// From [`Map::par_values_mut`].
    ParValuesMut<'a, K: Send + Sync, V: Send>(ParIterMut<'a, K, V>) => &'a mut V,
    |entries| entries.map(|entry| entry.1)
}

parallel! {
    /// From `into_par_iter` on a [`Map`] or a [`Set`].
    IntoParIter<I: Send>(Vec<I>) => I, |items| items.into_par_iter()
}

parallel! {
    /// From `par_drain` on a [`Map`] or a [`Set`].
    ParDrain<'a, I: Send>((Vec<I>, PhantomData<&'a mut ()>)) => I, |items| items.0.into_par_iter()
}

impl<K, V, S, T: Table<(K, V)>> Map<K, V, S, T> {
    /// The keys, on all threads. A scan.
    pub fn par_keys(&self) -> ParKeys<'_, K, V> {
        ParKeys(ParIter(self.iter().entries))
    }

    /// The values, on all threads. A scan.
    pub fn par_values(&self) -> ParValues<'_, K, V> {
        ParValues(ParIter(self.iter().entries))
    }

    /// The values, to change on all threads. A scan.
    pub fn par_values_mut(&mut self) -> ParValuesMut<'_, K, V> {
        ParValuesMut(ParIterMut(self.iter_mut().entries))
    }
}

impl<'a, K: Sync, V: Sync, S, T: Table<(K, V)>> IntoParallelIterator for &'a Map<K, V, S, T> {
    type Item = (&'a K, &'a V);
    type Iter = ParIter<'a, K, V>;

    fn into_par_iter(self) -> Self::Iter {
        ParIter(self.iter().entries)
    }
}

impl<'a, K: Send + Sync, V: Send, S, T: Table<(K, V)>> IntoParallelIterator
    for &'a mut Map<K, V, S, T>
{
    type Item = (&'a K, &'a mut V);
    type Iter = ParIterMut<'a, K, V>;

    fn into_par_iter(self) -> Self::Iter {
        ParIterMut(self.iter_mut().entries)
    }
}

impl<'a, K: Sync, S, T: Table<(K, ())>> IntoParallelIterator for &'a Set<K, S, T> {
    type Item = &'a K;
    type Iter = ParKeys<'a, K, ()>;

    fn into_par_iter(self) -> Self::Iter {
        self.map.par_keys()
    }
}

/// What a map and a set do alike with their own kind of `$item`.
macro_rules! owned {
    ($name:ident<$($param:ident),+>, $entry:ty, $item:ty) => {
        impl<$($param: Send,)+ S, T: Table<$entry>> IntoParallelIterator for $name<$($param,)+ S, T> {
            type Item = $item;
            type Iter = IntoParIter<$item>;

            fn into_par_iter(self) -> Self::Iter {
                IntoParIter(self.into_iter().collect())
            }
        }

        impl<'a, $($param: Send,)+ S, T: Table<$entry>> ParallelDrainFull for &'a mut $name<$($param,)+ S, T> {
            type Item = $item;
            type Iter = ParDrain<'a, $item>;

            fn par_drain(self) -> Self::Iter {
                ParDrain((self.drain().collect(), PhantomData))
            }
        }

        impl<$($param: Send,)+ S: BuildHasher, T: Table<$entry>> ParallelExtend<$item>
            for $name<$($param,)+ S, T>
        where
            K: Hash + Eq,
        {
            fn par_extend<I: IntoParallelIterator<Item = $item>>(&mut self, items: I) {
                let lists = items.into_par_iter().collect_vec_list();
                if self.is_empty() {
                    self.reserve(lists.iter().map(Vec::len).sum());
                }
                lists.into_iter().for_each(|items| self.extend(items));
            }
        }

        impl<$($param: Send,)+ S: BuildHasher + Default, T: Table<$entry>> FromParallelIterator<$item>
            for $name<$($param,)+ S, T>
        where
            K: Hash + Eq,
        {
            fn from_par_iter<I: IntoParallelIterator<Item = $item>>(items: I) -> Self {
                let mut all = Self::default();
                all.par_extend(items);
                all
            }
        }
    };
}

owned!(Map<K, V>, (K, V), (K, V));
owned!(Set<K>, (K, ()), K);

impl<'a, K, V, S: BuildHasher, T: Table<(K, V)>> ParallelExtend<(&'a K, &'a V)> for Map<K, V, S, T>
where
    K: Hash + Eq + Copy + Send + Sync,
    V: Copy + Send + Sync,
{
    fn par_extend<I: IntoParallelIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        self.par_extend(entries.into_par_iter().map(|(&key, &value)| (key, value)));
    }
}

impl<'a, K, S: BuildHasher, T: Table<(K, ())>> ParallelExtend<&'a K> for Set<K, S, T>
where
    K: Hash + Eq + Copy + Send + Sync,
{
    fn par_extend<I: IntoParallelIterator<Item = &'a K>>(&mut self, keys: I) {
        self.par_extend(keys.into_par_iter().copied());
    }
}
