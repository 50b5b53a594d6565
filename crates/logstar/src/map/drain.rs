//! The iterators that remove entries from a [`Map`](super::Map) which lives on.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

use super::items::Cursor;
use super::iter::{IntoIter, exact_iterator};
use super::table::{Pairs, Storage, Table};

/// From [`Map::drain`](super::Map::drain).
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert_eq!(legs.drain().len(), 2);
/// assert!(legs.is_empty());
/// ```
pub struct Drain<'a, K, V, T: Storage> {
    /// The table is away while it is half emptied, so that forgetting this
    /// iterator leaves the map empty and sound.
    pub(super) entries: IntoIter<K, V, T>,
    /// A `&'a mut T`, but covariant. That is sound since only an empty table is written there.
    home: NonNull<T>,
    borrow: PhantomData<&'a T>,
}

// SAFETY: `home` stands for a `&mut T`.
#[allow(unsafe_code)]
unsafe impl<K: Send, V: Send, T: Storage + Send> Send for Drain<'_, K, V, T> {}
// SAFETY: as above.
#[allow(unsafe_code)]
unsafe impl<K: Sync, V: Sync, T: Storage + Sync> Sync for Drain<'_, K, V, T> {}

/// However it ends, the map is left empty.
impl<K: RefUnwindSafe, V: RefUnwindSafe, T: Storage> UnwindSafe for Drain<'_, K, V, T> {}

impl<'a, K, V, T: Table<(K, V)>> Drain<'a, K, V, T> {
    pub(super) fn new(home: &'a mut T) -> Self {
        let entries = IntoIter::new(core::mem::replace(home, T::EMPTY));
        Self { entries, home: home.into(), borrow: PhantomData }
    }
}

exact_iterator!(Drain<'a, K, V, T>, Pairs => (T::Key, T::Value), |this| this.entries.next(), this.entries.len());

impl<K, V, T: Storage> Drop for Drain<'_, K, V, T> {
    fn drop(&mut self) {
        self.entries.table.clear();
        // SAFETY: `new` has borrowed it mutably, and neither table holds an item.
        #[allow(unsafe_code)]
        core::mem::swap(unsafe { self.home.as_mut() }, &mut self.entries.table);
    }
}

impl<K: Debug, V: Debug, T: Table<(K, V)>> Debug for Drain<'_, K, V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}

/// From [`Map::extract_if`](super::Map::extract_if).
///
/// ```
/// let mut legs = logstar::CuckooMap::from([("ant", 6), ("cat", 4)]);
/// assert!(legs.extract_if(|_, count| *count > 4).eq([("ant", 6)]));
/// assert_eq!(legs.len(), 1);
/// ```
#[must_use = "nothing is removed unless the iterator is driven; see `retain`"]
pub struct ExtractIf<'a, K, V, T, F> {
    table: &'a mut T,
    cursor: Cursor,
    extract: F,
    entries: PhantomData<(K, V)>,
}

impl<'a, K, V, T: Table<(K, V)>, F> ExtractIf<'a, K, V, T, F> {
    pub(super) fn new(table: &'a mut T, extract: F) -> Self {
        Self { table, cursor: Cursor::new(), extract, entries: PhantomData }
    }

    /// The next entry that `ask` picks, with the help of the stored function.
    pub(super) fn next_by(&mut self, ask: impl Fn(&mut F, &K, &mut V) -> bool) -> Option<(K, V)> {
        loop {
            let place = self.cursor.next(self.table.parts())?;
            let (key, value) = self.table.get_mut(place);
            if ask(&mut self.extract, key, value) {
                return Some(self.table.remove(place));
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
