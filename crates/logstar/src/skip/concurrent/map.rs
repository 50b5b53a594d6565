//! The methods of a [`ConcurrentSkipMap`].

use std::borrow::Borrow;
use std::fmt::{self, Debug};
use std::mem::replace;
use std::ops::{Bound, RangeBounds};

use super::cursor::Cursor;
use super::iter::RangeWith;
use super::lending::{self, Access, lend};
use super::list::{List, Slot};
use super::lock::Lock;
use super::node::End;
use super::{IntoIter, Iter, Range};
use crate::skip::coins::shared_height;

/// A sorted map that threads share, such as the memtable of a storage engine.
///
/// ```
/// use logstar::ConcurrentSkipMap;
///
/// let squares = ConcurrentSkipMap::new();
/// std::thread::scope(|scope| {
///     scope.spawn(|| (0..50).for_each(|x| _ = squares.insert(x, x * x)));
///     scope.spawn(|| (50..99).for_each(|x| _ = squares.insert(x, x * x)));
/// });
/// assert_eq!((squares.insert(7, 0), squares.get(&7)), (Some(49), Some(0)));
/// assert!(squares.range(49..=50).rev().eq([(50, 2500), (49, 2401)]));
/// ```
///
/// # What a call sees
///
/// Every method but the iterators and `retain` is linearizable: it takes effect at one instant between its
/// call and its return. An overwrite never hides its key.
///
/// A [`Range`] is no snapshot. It gives keys in order and never twice, and among them every key
/// that was in the map from its first step to its last. Each pair was in the map at some moment
/// since the first step. It holds no lock between steps, so the loop may call the map; but it reads
/// up to 256 entries ahead, and may give one that the loop has just removed.
///
/// # Who waits for whom
///
/// The numbers here describe this version, and may change with tuning.
///
/// A call holds a read lock on each run of keys along its path, and a write lock on the highest
/// one that it changes. For 15 changes in 16 that is a run of about 16 neighbouring keys. One in 16
/// shuts others out of about 500 keys, one in 512 out of 16,000, and one in 16,384 out of the whole
/// map. A key keeps its level, so one that is tall is as costly each time that it is overwritten.
///
/// Readers wait only for writers, and that may include one who is still waiting. So it is not
/// lock-free: a thread that stalls inside a call can hold up all the others. Keep closures short.
///
/// A lookup writes to up to four lock words, twice each, and a range to that of each run that it
/// reads. The first is one of eight that threads divide between them. The others are one of about
/// n/16,384, one of n/512 and one of n/16. So with a million keys all cores share some 60 cache
/// lines, and readers of one key share three, which will limit how it scales beyond the two cores
/// that it was measured on. Every writer also takes the one line that counts the entries.
///
/// # Costs
///
/// Apart from waiting, a call expects O(log n) time, for any calls whose order does not depend on
/// the coins. Insertions and removals add O(n/2<sup>28</sup>), since there are only four levels.
///
/// # The user's code
///
/// A value that is removed or replaced is returned, and so is dropped when the caller likes. After
/// a panic in `Ord`, `Clone` or a closure the map is as usable as before, and an inconsistent `Ord`
/// may give wrong answers but nothing worse.
///
/// Those three run under locks, so treat each as holding a read-write lock on the whole map. **It must not
/// wait for anything that calls that map,** unless no thread writes to the map meanwhile. Starting rayon's
/// work counts as waiting for any task of its pool. A closure that calls the map on its own thread is
/// made to panic, unless both calls only read; that too deadlocks if a writer comes between. If it calls another map or
/// takes a lock, all threads must nest those in one order, even to read. What the map drops, it drops
/// with no lock held, unless a panic is unwinding.
pub struct ConcurrentSkipMap<K, V> {
    pub(super) list: List<K, V>,
}

#[cfg(test)]
thread_local! {
    /// That of this thread's next entry, in place of the coins, which seldom make a tall one.
    pub(super) static HEIGHT: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

fn clones<K: Clone, V: Clone>(entry: &(K, V)) -> (K, V) {
    entry.clone()
}

/// The key goes first, so that the value is not leaked if that panics.
fn without_key<K, V>((key, value): (K, V)) -> V {
    drop(key);
    value
}

impl<K, V> ConcurrentSkipMap<K, V> {
    /// An empty map. O(1). It allocates about 1 KiB, so a static one needs a `LazyLock`.
    pub fn new() -> Self {
        Self { list: List::new() }
    }

    /// The list, for a call that will lock it.
    #[inline]
    #[track_caller]
    pub(super) fn list(&self, access: Access) -> &List<K, V> {
        lending::check(&self.list, access);
        &self.list
    }

    /// The number of entries. O(1), and it never waits.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there are no entries. O(1), and it never waits.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes every entry at one instant, and then drops them. O(n).
    pub fn clear(&self) {
        drop(self.list(Access::Write).take());
    }

    /// A clone of the entry with the least key.
    pub fn first_key_value(&self) -> Option<(K, V)>
    where
        K: Clone,
        V: Clone,
    {
        self.list(Access::Read).beside(End::First, |_| false, clones)
    }

    /// A clone of the entry with the greatest key.
    pub fn last_key_value(&self) -> Option<(K, V)>
    where
        K: Clone,
        V: Clone,
    {
        self.list(Access::Read).beside(End::Last, |_| true, clones)
    }

    /// Removes the entry with the least key.
    pub fn pop_first(&self) -> Option<(K, V)> {
        self.list(Access::Write).pop(End::First, |_| true)
    }

    /// Removes the entry with the greatest key.
    pub fn pop_last(&self) -> Option<(K, V)> {
        self.list(Access::Write).pop(End::Last, |_| true)
    }

    /// Removes the entry with the least key if that `is_due`, which is called at most once.
    ///
    /// ```
    /// let timers = logstar::ConcurrentSkipMap::from([(5, "tea"), (40, "bread")]);
    /// assert_eq!(timers.pop_first_if(|&time, _| time <= 10), Some((5, "tea")));
    /// assert_eq!(timers.pop_first_if(|&time, _| time <= 10), None);
    /// ```
    pub fn pop_first_if(&self, is_due: impl FnOnce(&K, &V) -> bool) -> Option<(K, V)> {
        self.pop_if(End::First, is_due)
    }

    /// Likewise the entry with the greatest key.
    pub fn pop_last_if(&self, is_due: impl FnOnce(&K, &V) -> bool) -> Option<(K, V)> {
        self.pop_if(End::Last, is_due)
    }

    fn pop_if(&self, end: End, is_due: impl FnOnce(&K, &V) -> bool) -> Option<(K, V)> {
        let mut is_due = Some(is_due);
        self.list(Access::Write).pop(end, |(key, value)| {
            is_due
                .take()
                .is_some_and(|is_due| lend(&self.list, Access::Write, || is_due(key, value)))
        })
    }
}

impl<K: Ord, V> ConcurrentSkipMap<K, V> {
    #[inline]
    fn find<Q: Ord + ?Sized, R>(&self, key: &Q, read: impl FnOnce(&(K, V)) -> R) -> Option<R>
    where
        K: Borrow<Q>,
    {
        self.list(Access::Read).find(|stored| stored.borrow().cmp(key), read)
    }

    /// For a call that adds no entry.
    #[inline]
    fn change<Q: Ord + ?Sized, R>(&self, key: &Q, change: impl FnOnce(Slot<'_, K, V>) -> R) -> R
    where
        K: Borrow<Q>,
    {
        self.list(Access::Write).change(
            key,
            |stored, key| stored.borrow().cmp(key),
            0,
            |slot, _| change(slot),
        )
    }

    /// For one that may. It hands back whatever is to be dropped, for that to happen unlocked.
    #[inline]
    fn place<R>(&self, key: K, change: impl FnOnce(Slot<'_, K, V>, K) -> R) -> R {
        let height = shared_height();
        #[cfg(test)]
        let height = HEIGHT.take().unwrap_or(height);
        self.list(Access::Write).change(key, K::cmp, height, change)
    }

    /// A clone of the value of `key`.
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
        V: Clone,
    {
        self.find(key, |(_, value)| value.clone())
    }

    /// Lends the value of `key` to `read`, and returns what that does.
    ///
    /// ```
    /// let pages = logstar::ConcurrentSkipMap::from([("blank", vec![0u8; 4096])]);
    /// assert_eq!(pages.get_with("blank", Vec::len), Some(4096));
    /// ```
    #[inline]
    pub fn get_with<Q: Ord + ?Sized, R>(&self, key: &Q, read: impl FnOnce(&V) -> R) -> Option<R>
    where
        K: Borrow<Q>,
    {
        // If it is not called, it is dropped here, with no lock held.
        let mut read = Some(read);
        self.find(key, |(_, value)| {
            read.take().map(|read| lend(&self.list, Access::Read, || read(value)))
        })?
    }

    /// Clones of the stored key that equals `key`, and of its value.
    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q> + Clone,
        V: Clone,
    {
        self.find(key, clones)
    }

    /// Clones of the first entry that is within a lower `bound`.
    ///
    /// ```
    /// use std::ops::Bound::{Excluded, Included};
    ///
    /// let map = logstar::ConcurrentSkipMap::from([(10, 'a'), (20, 'b')]);
    /// assert_eq!(map.lower_bound(Excluded(&10)), Some((20, 'b')));
    /// assert_eq!(map.upper_bound(Included(&19)), Some((10, 'a')));
    /// ```
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(K, V)>
    where
        K: Borrow<Q> + Clone,
        V: Clone,
    {
        let is_before = |key: &K| !(bound, Bound::Unbounded).contains(key.borrow());
        self.list(Access::Read).beside(End::First, is_before, clones)
    }

    /// Clones of the last entry that is within an upper `bound`.
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(K, V)>
    where
        K: Borrow<Q> + Clone,
        V: Clone,
    {
        let is_before = |key: &K| (Bound::Unbounded, bound).contains(key.borrow());
        self.list(Access::Read).beside(End::Last, is_before, clones)
    }

    /// Removes the entries that it is not to `keep`, in order. Each is judged and removed at one instant, and
    /// one that is added meanwhile may be missed. It takes a search for each.
    ///
    /// ```
    /// let map = logstar::ConcurrentSkipMap::from([(1, 'a'), (2, 'b'), (3, 'c')]);
    /// map.retain(|key, _| key % 2 == 1);
    /// assert!(map.iter().eq([(1, 'a'), (3, 'c')]));
    /// ```
    pub fn retain(&self, mut keep: impl FnMut(&K, &V) -> bool)
    where
        K: Clone,
    {
        for key in self.range_with(.., |key, _| key.clone()) {
            self.remove_entry_if(&key, |key, value| !keep(key, value));
        }
    }

    /// Whether `key` has a value.
    #[inline]
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key, |_| ()).is_some()
    }

    /// Gives `key` this value, and returns the one that it had. A key that is already there is kept.
    #[inline]
    pub fn insert(&self, key: K, value: V) -> Option<V> {
        let replaced = self.place(key, |mut slot, key| match slot.entry() {
            Some((_, old)) => Some((key, replace(old, value))),
            None => {
                slot.insert((key, value));
                None
            }
        });
        replaced.map(without_key)
    }

    /// Adds an entry unless its key has a value.
    ///
    /// # Errors
    ///
    /// If it has one. Nothing is changed, and the entry is given back.
    ///
    /// ```
    /// let owners = logstar::ConcurrentSkipMap::new();
    /// assert_eq!(owners.insert_if_absent("job", 1), Ok(()));
    /// assert_eq!(owners.insert_if_absent("job", 2), Err(("job", 2)));
    /// ```
    pub fn insert_if_absent(&self, key: K, value: V) -> Result<(), (K, V)> {
        self.place(key, |mut slot, key| {
            if slot.entry().is_some() {
                return Err((key, value));
            }
            slot.insert((key, value));
            Ok(())
        })
    }

    /// A clone of the value of `key`, which `make` makes if it has none. Of threads that race to
    /// add a key, only one calls its `make`.
    pub fn get_or_insert_with(&self, key: K, make: impl FnOnce() -> V) -> V
    where
        V: Clone,
    {
        let mut make = Some(make);
        let (_key, value) = self.place(key, |mut slot, key| {
            if let Some((_, value)) = slot.entry() {
                return (Some(key), value.clone());
            }
            let value = lend(&self.list, Access::Write, make.take().expect("it is called once"));
            slot.insert((key, value.clone()));
            (None, value)
        });
        value
    }

    /// Lets `change` change the value of `key`, if it has one, and returns what that does.
    ///
    /// ```
    /// let stock = logstar::ConcurrentSkipMap::from([("nails", 10)]);
    /// assert_eq!(stock.update("nails", |count| std::mem::replace(count, 7)), Some(10));
    /// assert_eq!(stock.update("bolts", |count| *count -= 1), None);
    /// ```
    pub fn update<Q: Ord + ?Sized, R>(&self, key: &Q, change: impl FnOnce(&mut V) -> R) -> Option<R>
    where
        K: Borrow<Q>,
    {
        let mut change = Some(change);
        self.change(key, |mut slot| {
            let (_, value) = slot.entry()?;
            change.take().map(|change| lend(&self.list, Access::Write, || change(value)))
        })
    }

    /// Shows `next` the value of `key`, if any, and stores what it returns: `None` removes the key.
    /// Returns the value that there was. `next` is called exactly once.
    ///
    /// ```
    /// let counts = logstar::ConcurrentSkipMap::new();
    /// for word in "to be or not to be".split(' ') {
    ///     counts.fetch_and_update(word, |count| Some(count.unwrap_or(&0) + 1));
    /// }
    /// assert_eq!(counts.fetch_and_update("be", |_| None), Some(2));
    /// assert_eq!(counts.len(), 3);
    /// ```
    pub fn fetch_and_update(
        &self,
        key: K,
        next: impl FnOnce(Option<&V>) -> Option<V>,
    ) -> Option<V> {
        let (keys, old) = self.place(key, |mut slot, key| {
            let entry = slot.entry();
            match (
                lend(&self.list, Access::Write, || next(entry.as_ref().map(|(_, value)| value))),
                entry,
            ) {
                (Some(value), Some((_, old))) => ([Some(key), None], Some(replace(old, value))),
                (Some(value), None) => {
                    slot.insert((key, value));
                    ([None, None], None)
                }
                (None, _) => {
                    let (stored, old) = slot.remove().unzip();
                    ([Some(key), stored], old)
                }
            }
        });
        drop(keys);
        old
    }

    /// Removes `key`, and returns its value.
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(without_key)
    }

    /// Removes `key` if its value `is_done`, and then returns that.
    ///
    /// ```
    /// let leases = logstar::ConcurrentSkipMap::new();
    /// let expiry = leases.get_or_insert_with("job", || 30);
    /// assert_eq!(leases.remove_if("job", |&until| until < expiry), None);
    /// assert_eq!(leases.remove_if("job", |&until| until == expiry), Some(30));
    /// ```
    pub fn remove_if<Q: Ord + ?Sized>(&self, key: &Q, is_done: impl FnOnce(&V) -> bool) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry_if(key, |_, value| is_done(value)).map(without_key)
    }

    fn remove_entry_if<Q: Ord + ?Sized>(
        &self,
        key: &Q,
        is_done: impl FnOnce(&K, &V) -> bool,
    ) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        let mut is_done = Some(is_done);
        self.change(key, |mut slot| {
            let ((key, value), is_done) = (slot.entry()?, is_done.take()?);
            lend(&self.list, Access::Write, || is_done(key, value)).then(|| slot.remove())?
        })
    }

    /// Removes `key`, and returns the stored key and its value.
    #[inline]
    pub fn remove_entry<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        self.change(key, |slot| slot.remove())
    }

    /// Clones of the entries whose keys are in `range`, in order from either end. A range that ends
    /// before it starts is empty, where `BTreeMap` would panic. O(1) each, and a search for each batch
    /// of up to 256.
    ///
    /// ```
    /// use std::ops::Bound::{Included, Unbounded};
    ///
    /// let map = logstar::ConcurrentSkipMap::from([("ant".to_owned(), 6), ("cat".to_owned(), 4)]);
    /// assert_eq!(map.range::<str, _>((Included("bee"), Unbounded)).count(), 1);
    /// ```
    pub fn range<Q: Ord + ?Sized, R: RangeBounds<Q>>(&self, range: R) -> Range<'_, K, V, Q, R>
    where
        K: Borrow<Q>,
    {
        Range(Cursor::new(&self.list, range))
    }

    /// Like [`range`](Self::range), but it lends each entry to `read` and gives what that returns.
    /// `read` runs a batch at a time, so it may see entries that the iterator never comes to give.
    ///
    /// ```
    /// let pages = logstar::ConcurrentSkipMap::from([(1, vec![0u8; 4096]), (2, Vec::new())]);
    /// assert!(pages.range_with(.., |&number, page| (number, page.len())).eq([(1, 4096), (2, 0)]));
    /// ```
    pub fn range_with<Q: Ord + ?Sized, T>(
        &self,
        range: impl RangeBounds<Q>,
        read: impl FnMut(&K, &V) -> T,
    ) -> impl DoubleEndedIterator<Item = T>
    where
        K: Borrow<Q> + Clone,
    {
        RangeWith(Cursor::new(&self.list, range), read)
    }

    /// The [`range`](Self::range) of all keys.
    pub fn iter(&self) -> Iter<'_, K, V> {
        self.range(..)
    }
}

impl<K, V> Default for ConcurrentSkipMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord + Clone + Debug, V: Clone + Debug> Debug for ConcurrentSkipMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<K: Ord, V> Extend<(K, V)> for ConcurrentSkipMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        (&*self).extend(entries);
    }
}

impl<K: Ord, V> Extend<(K, V)> for &ConcurrentSkipMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for ConcurrentSkipMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for ConcurrentSkipMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<'a, K: Ord + Clone, V: Clone> IntoIterator for &'a ConcurrentSkipMap<K, V> {
    type Item = (K, V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

impl<K, V> IntoIterator for ConcurrentSkipMap<K, V> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> IntoIter<K, V> {
        let mut all = Vec::with_capacity(self.len());
        self.list.top.into_inner().node.flatten(&mut all);
        IntoIter(all.into_iter())
    }
}
