//! Lookups a window at a time: all the first cache misses, then all the second,
//! then the searches, which by then find everything in cache.

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};

use super::{Map, Table};
use crate::memory::{BATCH, in_windows};

/// For fewer keys, the processor overlaps their misses as well by itself.
const FEW: usize = 16;

impl<K: Hash + Eq, V, S: BuildHasher, T: Table<(K, V)>> Map<K, V, S, T> {
    /// The entry of each key in turn.
    pub(super) fn find_batch<'k, Q: Hash + Eq + ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> impl Iterator<Item = Option<&(K, V)>>
    where
        K: Borrow<Q>,
    {
        let (Self { table, state, .. }, keys) = (self, keys.into_iter());
        if table.is_in_cache() || keys.size_hint().1.is_some_and(|most| most < FEW) {
            return Lookups::Singly(
                keys,
                #[inline(always)]
                move |key| self.find(key).map(|found| found.1),
            );
        }
        Lookups::Windows(in_windows(keys, None, move |keys, entries| {
            let (mut held, mut hashes, mut len) = ([None; BATCH], [0; BATCH], 0);
            for ((held, hash), key) in held.iter_mut().zip(&mut hashes).zip(keys) {
                (*held, *hash) = (Some(key), state.hash_one(key));
                table.prefetch_first(*hash);
                len += 1;
            }
            let (mut hopeful, mut count) = ([0; BATCH], 0);
            for (index, &hash) in hashes[..len].iter().enumerate() {
                hopeful[count % BATCH] = index as u8;
                count += usize::from(table.prefetch_second(hash));
            }
            entries.fill(None);
            for index in hopeful[..count].iter().map(|&index| usize::from(index) % BATCH) {
                let wanted =
                    |(other, _): &(K, V)| held[index].is_some_and(|key| key == other.borrow());
                entries[index] = table.find_prefetched(hashes[index], wanted).map(|found| found.1);
            }
            len
        }))
    }
}

enum Lookups<I, F, W> {
    Singly(I, F),
    Windows(W),
}

impl<I: Iterator, F: FnMut(I::Item) -> W::Item, W: Iterator> Iterator for Lookups<I, F, W> {
    type Item = W::Item;

    #[inline]
    fn next(&mut self) -> Option<W::Item> {
        match self {
            Self::Singly(keys, find) => keys.next().map(find),
            Self::Windows(entries) => entries.next(),
        }
    }

    #[inline]
    fn fold<R, G: FnMut(R, W::Item) -> R>(self, so_far: R, add: G) -> R {
        match self {
            Self::Singly(keys, find) => keys.map(find).fold(so_far, add),
            Self::Windows(entries) => entries.fold(so_far, add),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Singly(keys, _) => keys.size_hint(),
            Self::Windows(entries) => entries.size_hint(),
        }
    }
}
