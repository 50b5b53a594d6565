//! [`Interner`]: IDs to dense numbers.
//!
//! Many IDs are interned in two steps. `look_up` only reads, so any number of threads can do
//! it at once, and `settle` numbers the IDs that it did not find.

mod bucket;
mod look_up;
mod pending;
mod settle;
mod shard;
mod table;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use self::look_up::Finder;
pub use self::pending::Pending;
use self::settle::Sorted;
use self::table::Tables;
use super::tags::{TagKey, Tagged};
use super::{AsId, Id, Ids};
use crate::memory::{Window, windows};
use crate::{CapacityError, parallel, random};

/// IDs that are looked up at once.
pub(super) const BATCH_LEN: usize = 4096;

/// Numbers IDs from 0, in order of first appearance. An ID is any [`AsId`]: a string, bytes or an integer.
///
/// It is exact: two IDs share a number only if they are the same bytes, so
/// `007` is not `7`. For any set of IDs, one takes expected amortized time
/// proportional to its length. An ID takes a cell, which is its length plus one rounded up to
/// 8 bytes if the IDs are alike, and 8 for most integers; and 17 to 25 bytes of table.
///
/// ```
/// use logstar::graph::Interner;
///
/// let mut interner = Interner::new();
/// let mut numbers = Vec::new();
/// interner.intern_all(["7", "007", "7"], &mut numbers)?;
/// assert_eq!(interner.intern(7)?, 0);
///
/// assert_eq!(numbers, [0, 1, 0]);
/// assert_eq!(interner.get("007"), Some(1));
/// assert_eq!(&interner.ids()[1], b"007");
/// # Ok::<(), logstar::CapacityError>(())
/// ```
pub struct Interner {
    key: TagKey,
    ids: Ids,
    tables: Tables,
    /// No other interner has it, not even a clone.
    identity: u64,
    /// Kept between calls of `settle` for its memory.
    sorted: Vec<Sorted>,
}

impl Interner {
    /// An empty interner with a random key. O(1).
    pub fn new() -> Self {
        Self::with_key(TagKey::new())
    }

    /// An empty interner whose key comes from `seed`. The numbers that it gives
    /// are the same for every seed. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self::with_key(TagKey::from_stream(&mut random::seeded(seed)))
    }

    fn with_key(key: TagKey) -> Self {
        Self::from_parts(key, Ids::default(), Tables::new(0))
    }

    fn from_parts(key: TagKey, ids: Ids, tables: Tables) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            key,
            ids,
            tables,
            identity: NEXT.fetch_add(1, Ordering::Relaxed),
            sorted: Vec::new(),
        }
    }

    /// The number of distinct IDs. O(1).
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no IDs. O(1).
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// The IDs, by number. O(1).
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// The IDs, by number. The tables, about 40% of the memory, are freed. O(1).
    pub fn into_ids(self) -> Ids {
        self.ids
    }

    /// The number of `id`, if it has one. Expected O(length).
    pub fn get(&self, id: impl AsId) -> Option<u32> {
        self.finder().find(&self.key.tag(id.as_id()))
    }

    /// Appends the number of each ID, if it has one, within the bound of [`get`](Self::get). On a
    /// large interner this is several times as fast as a loop over that.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn get_all<T: AsId>(
        &self,
        ids: impl IntoIterator<Item = T>,
        numbers: &mut Vec<Option<u32>>,
    ) -> Result<(), CapacityError> {
        let mut pending = Pending::default();
        in_batches(ids, |ids| {
            pending.clear();
            self.look_up(ids.iter().map(T::as_id), &mut pending)?;
            numbers.try_reserve(pending.len()).map_err(|_| CapacityError::OutOfMemory)?;
            numbers.extend(pending.found());
            Ok(())
        })
    }

    /// The number of `id`, which is the next free one if it is new. Expected
    /// amortized O(length).
    ///
    /// # Errors
    ///
    /// Beyond [`Ids::MAX_LEN`] IDs, or if memory runs out.
    pub fn intern(&mut self, id: impl AsId) -> Result<u32, CapacityError> {
        self.number(&self.key.tag(id.as_id()))
    }

    /// Appends the number of each ID to `numbers`, within the bound of [`intern`](Self::intern).
    /// On a large interner this is several times as fast as a loop over that.
    ///
    /// # Errors
    ///
    /// As for `intern`. The IDs before the one that failed keep their numbers.
    pub fn intern_all<T: AsId>(
        &mut self,
        ids: impl IntoIterator<Item = T>,
        numbers: &mut Vec<u32>,
    ) -> Result<(), CapacityError> {
        let mut pending = Pending::default();
        in_batches(ids, |ids| {
            pending.clear();
            self.look_up(ids.iter().map(T::as_id), &mut pending)?;
            self.settle_into(&mut pending, numbers)
        })
    }

    /// Adds `ids` to `pending`, with the numbers of those that have one. Expected O(length) each.
    ///
    /// This and [`settle`](Self::settle) are the two steps of [`intern_all`](Self::intern_all), for a caller
    /// who takes the first on threads of its own. An item is an [`Id`], or a reference to any [`AsId`].
    /// IDs get the numbers that
    /// [`intern`](Self::intern) would give them, taking the `Pending`s in turn.
    ///
    /// ```
    /// use logstar::graph::{Interner, Pending};
    ///
    /// let mut interner = Interner::new();
    /// let mut pendings = [Pending::default(), Pending::default()];
    /// std::thread::scope(|scope| {
    ///     for (ids, pending) in [["c", "a"], ["b", "c"]].into_iter().zip(&mut pendings) {
    ///         let interner = &interner;
    ///         scope.spawn(move || interner.look_up(ids, pending).unwrap());
    ///     }
    /// });
    /// interner.settle(&mut pendings)?;
    /// assert_eq!(pendings.each_ref().map(Pending::numbers), [[0, 1], [2, 0]]);
    /// # Ok::<(), logstar::CapacityError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If memory runs out, or `pending` would hold 2^32 IDs. It must then be cleared.
    ///
    /// # Panics
    ///
    /// If `pending` holds IDs from another interner.
    #[inline]
    pub fn look_up<'a>(
        &self,
        ids: impl IntoIterator<Item = impl Into<Id<'a>>>,
        pending: &mut Pending,
    ) -> Result<(), CapacityError> {
        pending.stamp.get_or_insert((self.identity, self.len()));
        self.assert_made(pending);
        self.ids.get_ahead();
        pending.thread = parallel::thread();
        let key = &self.key;
        self.finder().find_all(
            ids.into_iter(),
            #[inline(always)]
            |id| key.tag(id.into()),
            pending,
        )
    }

    /// Numbers the IDs that [`look_up`](Self::look_up) did not find. Expected amortized O(length)
    /// each, on the current thread pool with the `rayon` feature.
    ///
    /// A few `Pending`s for each thread, of a few thousand IDs each, keep all busy. If the interner
    /// has gained IDs since any was begun, the result is as right, but one thread does the work.
    /// On several, the tables make room for every ID that was not found, repeats too, and keep it.
    ///
    /// # Errors
    ///
    /// As for [`intern`](Self::intern). Some of the IDs may have been added by then, and the call
    /// may be repeated.
    ///
    /// # Panics
    ///
    /// If any holds IDs from another interner.
    pub fn settle(&mut self, pendings: &mut [Pending]) -> Result<(), CapacityError> {
        const WORTH_THREADS: usize = if cfg!(test) { 2 } else { 1 << 12 };
        const MAX_SHARDS: usize = 64;
        pendings.iter().for_each(|pending| self.assert_made(pending));
        let misses: usize = pendings.iter().map(|pending| pending.misses.len()).sum();
        let is_fresh = |pending: &Pending| pending.stamp.is_none_or(|(_, len)| len == self.len());
        if !(WORTH_THREADS..u32::MAX as usize).contains(&misses)
            || !pendings.iter().all(is_fresh)
            || parallel::threads() == 1
        {
            return pendings.iter_mut().try_for_each(|pending| self.settle_here(pending));
        }
        self.tables.split(parallel::threads().min(MAX_SHARDS).next_power_of_two().ilog2())?;
        settle::settle(&mut self.tables, &mut self.ids, &mut self.sorted, pendings)
    }

    /// Says that there may come to be about `len` IDs, so that the tables grow in fewer steps. They
    /// never grow to more than 3 times the room that is asked of them, and a wrong guess changes no number. O(1).
    pub fn hint_len(&mut self, len: usize) {
        self.tables.expected = len;
    }

    /// How many IDs are on the chain of `id`.
    #[cfg(feature = "bounds")]
    pub(crate) fn chain_len(&self, id: impl AsId) -> usize {
        let (shard, tag) = self.tables.shard(&self.key.tag(id.as_id()));
        shard.chain_len(tag)
    }

    #[cfg(feature = "bounds")]
    pub(crate) fn tag(&self, id: impl AsId) -> u32 {
        self.key.tag(id.as_id()).tag
    }

    fn assert_made(&self, pending: &Pending) {
        let is_own = pending.stamp.is_none_or(|(identity, _)| identity == self.identity);
        assert!(is_own, "the IDs were looked up in another interner");
    }

    /// An error comes with the place of the ID that failed.
    fn settle_alone(&mut self, pending: &mut Pending) -> Result<(), (u32, CapacityError)> {
        let Pending { numbers, misses, text, .. } = pending;
        for Window { far, now, .. } in windows(misses) {
            for miss in far {
                let (shard, tag) = self.tables.shard(&miss.tagged(text));
                shard.prefetch(tag);
            }
            for miss in now {
                let number = self.number(&miss.tagged(text));
                numbers[miss.place as usize] = number.map_err(|error| (miss.place, error))?;
            }
        }
        pending.finish();
        Ok(())
    }

    /// Uses no other thread.
    pub(super) fn settle_here(&mut self, pending: &mut Pending) -> Result<(), CapacityError> {
        self.settle_alone(pending).map_err(|(_, error)| error)
    }

    /// Appends the numbers of `pending`, or of those before the one that failed.
    fn settle_into(
        &mut self,
        pending: &mut Pending,
        numbers: &mut Vec<u32>,
    ) -> Result<(), CapacityError> {
        numbers.try_reserve(pending.len()).map_err(|_| CapacityError::OutOfMemory)?;
        let settled = self.settle_alone(pending);
        pending.copy_to_echoes();
        numbers.extend_from_slice(
            &pending.numbers[..settled.err().map_or(pending.len(), |(place, _)| place as usize)],
        );
        settled.map_err(|(_, error)| error)
    }

    #[inline(always)]
    fn finder(&self) -> Finder<'_> {
        Finder { tables: &self.tables, ids: &self.ids }
    }

    #[inline(always)]
    fn number(&mut self, id: &Tagged<'_>) -> Result<u32, CapacityError> {
        if let Some(number) = self.finder().find(id) {
            return Ok(number);
        }
        self.tables.reserve_one(id)?;
        let number = self.ids.push(id.id)?;
        self.tables.insert(id, number);
        Ok(number)
    }
}

fn in_batches<T>(
    ids: impl IntoIterator<Item = T>,
    mut each: impl FnMut(&[T]) -> Result<(), CapacityError>,
) -> Result<(), CapacityError> {
    let (mut ids, mut held) = (ids.into_iter(), Vec::new());
    loop {
        held.clear();
        held.extend(ids.by_ref().take(BATCH_LEN));
        each(&held)?;
        if held.len() < BATCH_LEN {
            return Ok(());
        }
    }
}

impl Clone for Interner {
    fn clone(&self) -> Self {
        Self::from_parts(self.key.clone(), self.ids.clone(), self.tables.clone())
    }
}

impl Default for Interner {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Interner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Interner").field(&self.ids).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bound on chains rests on the first, that on memory on the second, and amortizing on the third.
    #[test]
    fn tables_are_never_too_full_nor_too_empty_and_seldom_grow() {
        for (expected, roomiest) in [(0, 1.5), (30_000, 3.0), (1 << 40, 3.0)] {
            let (mut interner, mut sizes) = (Interner::with_seed(1), Vec::new());
            interner.hint_len(expected);
            for round in 0..300 {
                let ids = (round * 100..).take(100).map(|i| format!("{}{i}", &"x"[..i % 4 / 3]));
                let (ids, mut pending) = (Vec::from_iter(ids), [Pending::default()]);
                if round % 50 < 20 {
                    interner.intern_all(ids, &mut Vec::new()).unwrap();
                } else {
                    interner.look_up(ids.iter().map(String::as_str), &mut pending[0]).unwrap();
                    interner.tables.split(2).unwrap();
                    let Interner { tables, ids, sorted, .. } = &mut interner;
                    settle::settle(tables, ids, sorted, &mut pending).unwrap();
                }
                let Tables { shards, lens, .. } = &interner.tables;
                assert_eq!(*lens, [25, 75].map(|each| each * (round + 1)));
                for (shards, &len) in shards.chunks(shards.len() / 2).zip(lens) {
                    assert!(
                        shards.iter().all(|shard| shard.home_count() == shards[0].home_count())
                    );
                    let room = 4 * shards.len() * shards[0].home_count();
                    assert!(
                        len <= room && room <= (len as f64 * roomiest) as usize + 32,
                        "{len} in {room}"
                    );
                }
                sizes.push(shards[0].home_count());
            }
            sizes.dedup();
            assert!(sizes.len() <= if expected > 0 { 9 } else { 17 }, "{sizes:?}");
        }
    }

    #[test]
    fn ids_with_one_tag_stay_apart() {
        let ids =
            ["", "a", "ab", "-1", "18446744073709551615", "a", "x", "-1", "zz", ""].map(Id::new);
        let tagged = ids.map(|id| Tagged { id, tag: 5, is_exact: false });
        let exact = Tagged { id: Id::new("1"), tag: 5, is_exact: true };
        let (mut interner, mut pendings) =
            (Interner::new(), [Pending::default(), Pending::default()]);
        for _ in 0..2 {
            for (pending, ids) in pendings.iter_mut().zip(tagged.chunks(5)) {
                pending.clear();
                interner
                    .finder()
                    .find_all(ids.iter().copied().chain([exact]), |id| id, pending)
                    .unwrap();
            }
            let Interner { tables, ids, sorted, .. } = &mut interner;
            settle::settle(tables, ids, sorted, &mut pendings).unwrap();
            assert_eq!(
                pendings.each_ref().map(Pending::numbers),
                [[0, 1, 2, 3, 4, 5], [1, 6, 3, 7, 0, 5]]
            );
        }
    }
}
