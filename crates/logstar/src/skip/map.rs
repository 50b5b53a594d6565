//! [`SkipMap`]: the methods of std's `BTreeMap`, and those that count.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::{Bound, RangeBounds};

use super::build::Builder;
use super::coins::Coins;
use super::extract::Rebuild;
use super::list::List;
use super::node::Path;
use super::walk::Owned;
use super::walk::Walk;
use super::{
    Entry, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, OccupiedEntry, Range,
    RangeMut, VacantEntry, Values, ValuesMut,
};

/// A sorted map with the interface and behaviour of std's `BTreeMap`, which also says
/// how many keys are below a given one, and which key is at a given position.
///
/// It is a skip list, and the [module](super) gives its bounds. Starting an iterator
/// may allocate a few hundred bytes.
///
/// ```
/// let scores = logstar::SkipMap::from([(70, "Ana"), (55, "Bo"), (91, "Cy")]);
///
/// assert_eq!(scores.rank(&70), 1);
/// assert_eq!(scores.select(2), Some((&91, &"Cy")));
/// assert_eq!(scores.count_range(50..=70), 2);
/// assert!(scores.range(60..).map(|(_, name)| *name).eq(["Ana", "Cy"]));
/// ```
#[derive(Clone)]
pub struct SkipMap<K, V> {
    pub(super) list: List<K, V>,
}

impl<K, V> SkipMap<K, V> {
    /// An empty map, whose coins are random. O(1), and it does not allocate.
    pub const fn new() -> Self {
        Self { list: List::new(Coins::RANDOM) }
    }

    /// An empty map whose coins follow from `seed`. They affect only its speed. O(1).
    pub fn with_seed(seed: u64) -> Self {
        Self { list: List::new(Coins::seeded(seed)) }
    }

    /// The number of entries. O(1).
    pub const fn len(&self) -> usize {
        self.list.top.count
    }

    /// Whether there are no entries. O(1).
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a search of `other` for each key here is less work than a pass over it.
    pub(super) fn is_few_beside(&self, other: &Self) -> bool {
        self.len() < other.len() / (other.len() | 2).ilog2() as usize
    }

    /// Removes every entry. O(n).
    pub fn clear(&mut self) {
        self.list.take();
    }

    /// The entry that has `position` others before it. O(log n).
    pub fn select(&self, position: usize) -> Option<(&K, &V)> {
        let (key, value) = self.list.at(&self.list.select(position)?);
        Some((key, value))
    }

    /// As [`select`](Self::select), with a value that can be changed. O(log n).
    pub fn select_mut(&mut self, position: usize) -> Option<(&K, &mut V)> {
        let (key, value) = self.list.at_mut(&self.list.select(position)?);
        Some((key, value))
    }

    /// Removes the entry that has `position` others before it. O(log n).
    pub fn remove_at(&mut self, position: usize) -> Option<(K, V)> {
        self.entry_at(position).map(OccupiedEntry::remove_entry)
    }

    fn entry_at(&mut self, position: usize) -> Option<OccupiedEntry<'_, K, V>> {
        Some(OccupiedEntry { place: self.list.select(position)?, list: &mut self.list })
    }

    /// The entry with the least key. O(log n).
    pub fn first_key_value(&self) -> Option<(&K, &V)> {
        self.select(0)
    }

    /// The entry with the greatest key. O(log n).
    pub fn last_key_value(&self) -> Option<(&K, &V)> {
        self.select(self.len().checked_sub(1)?)
    }

    /// The entry with the least key, to change or remove. O(log n).
    pub fn first_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        self.entry_at(0)
    }

    /// The entry with the greatest key, to change or remove. O(log n).
    pub fn last_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        self.entry_at(self.len().checked_sub(1)?)
    }

    /// Removes the entry with the least key. O(log n).
    pub fn pop_first(&mut self) -> Option<(K, V)> {
        self.first_entry().map(OccupiedEntry::remove_entry)
    }

    /// Removes the entry with the greatest key. O(log n).
    pub fn pop_last(&mut self) -> Option<(K, V)> {
        self.last_entry().map(OccupiedEntry::remove_entry)
    }

    /// Keeps the entries for which `keep` is true, asking in order. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        let mut entries = Rebuild::new(&mut self.list);
        while let Some((key, value)) = &mut entries.current {
            if keep(key, value) { entries.keep() } else { drop(entries.take()) }
        }
    }

    /// The entries, in order. O(n) for all, and O(log n) for `nth` or `skip`.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter { len: self.len(), walk: Walk::all(&self.list.top) }
    }

    /// The entries, with values that can be changed. As [`iter`](Self::iter).
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut { len: self.len(), walk: Walk::all(&mut self.list.top) }
    }

    /// The keys. As [`iter`](Self::iter).
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys { len: self.len(), walk: self.iter().walk }
    }

    /// The values, in the order of their keys. As [`iter`](Self::iter).
    pub fn values(&self) -> Values<'_, K, V> {
        Values { len: self.len(), walk: self.iter().walk }
    }

    /// The values, to change. As [`iter`](Self::iter).
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut { len: self.len(), walk: self.iter_mut().walk }
    }

    /// Gives the keys away, in order. O(n).
    pub fn into_keys(self) -> IntoKeys<K, V> {
        IntoKeys { len: self.len(), walk: self.into_iter().walk }
    }

    /// Gives the values away, in the order of their keys. O(n).
    pub fn into_values(self) -> IntoValues<K, V> {
        IntoValues { len: self.len(), walk: self.into_iter().walk }
    }
}

impl<K: Ord, V> SkipMap<K, V> {
    /// A map of entries whose keys ascend, without the buffer that `collect` sorts in.
    /// O(n). From the first key that does not ascend, the rest are
    /// [inserted](Self::insert) one by one.
    pub fn from_sorted(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        let (mut map, mut entries) = (Self::new(), entries.into_iter().peekable());
        let mut builder = Builder::new(&mut map.list);
        while let Some(entry) = entries.next_if(|(key, _)| builder.last_key() < Some(key)) {
            builder.push(entry);
        }
        drop(builder);
        map.extend(entries);
        map
    }

    /// The value of `key`. O(log n).
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.list.get(key).map(|(_, value)| value)
    }

    /// The stored key that equals `key`, and its value. O(log n).
    #[inline]
    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.list.get(key).map(|(key, value)| (key, value))
    }

    /// The value of `key`, to change. O(log n).
    #[inline]
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        Some(&mut self.list.at_mut(&self.list.search(key).ok()?).1)
    }

    /// Whether `key` has a value. O(log n).
    #[inline]
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.list.get(key).is_some()
    }

    /// How many keys are less than `key`, which need not be in the map. O(log n).
    #[inline]
    pub fn rank<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        self.list.count_before(&self.list.before(key))
    }

    /// How many keys are in `range`, which is 0 if it ends before it starts. O(log n).
    pub fn count_range<Q: Ord + ?Sized, R: RangeBounds<Q>>(&self, range: R) -> usize
    where
        K: Borrow<Q>,
    {
        self.list.positions(&range).len()
    }

    /// The entry of `key`, to read, change, fill or remove. O(log n).
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        let list = &mut self.list;
        match list.search(&key) {
            Ok(place) => Entry::Occupied(OccupiedEntry { list, place }),
            Err(path) => Entry::Vacant(VacantEntry { list, path, key }),
        }
    }

    /// Sets the value of `key`, and returns the old one. A stored key stays. O(log n).
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.list.search(&key) {
            Ok(place) => return Some(core::mem::replace(&mut self.list.at_mut(&place).1, value)),
            Err(path) => self.list.insert(path, (key, value)),
        };
        None
    }

    /// Removes `key`, and returns its value. O(log n).
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes `key`, and returns the stored key and its value. O(log n).
    #[inline]
    pub fn remove_entry<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        Some(self.list.remove(&self.list.search(key).ok()?))
    }

    /// The entries with keys in `range`, in order. O(log n + entries).
    ///
    /// # Panics
    ///
    /// As std's does: if the map has entries and the range ends before it starts, or
    /// excludes one key at both ends.
    #[inline]
    pub fn range<Q: Ord + ?Sized, R: RangeBounds<Q>>(&self, range: R) -> Range<'_, K, V>
    where
        K: Borrow<Q>,
    {
        Range { walk: Walk::between(&self.list.top, self.list.top_level, &self.ends(&range)) }
    }

    /// As [`range`](Self::range), with values that can be changed.
    #[inline]
    pub fn range_mut<Q: Ord + ?Sized, R: RangeBounds<Q>>(&mut self, range: R) -> RangeMut<'_, K, V>
    where
        K: Borrow<Q>,
    {
        let ends = self.ends(&range);
        RangeMut { walk: Walk::between(&mut self.list.top, self.list.top_level, &ends) }
    }

    #[inline]
    fn ends<Q: Ord + ?Sized>(&self, range: &impl RangeBounds<Q>) -> [Option<Path>; 2]
    where
        K: Borrow<Q>,
    {
        use Bound::{Excluded, Included};
        let in_order = match (range.start_bound(), range.end_bound()) {
            (Excluded(start), Excluded(end)) => start < end,
            (Included(start) | Excluded(start), Included(end) | Excluded(end)) => start <= end,
            _ => true,
        };
        assert!(in_order || self.is_empty(), "the range ends before it starts");
        self.list.ends(range)
    }

    /// Removes and yields the entries in `range` for which `extract` is true, asking
    /// in order. What the iterator does not reach stays. O(log n) at most for each entry.
    pub fn extract_if<F, R>(&mut self, range: R, extract: F) -> ExtractIf<'_, K, V, R, F>
    where
        R: RangeBounds<K>,
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf::new(&mut self.list, range, extract)
    }

    /// Moves out the entries from `key` on. O(log n).
    #[must_use = "the entries are lost with the map that is returned"]
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        K: Borrow<Q>,
    {
        Self { list: self.list.split(&self.list.before(key)) }
    }

    /// Moves all m entries of `other` here, as if each were [inserted](Self::insert).
    /// O(min(m log(n + m), n + m)), and O(1) if this map is empty.
    pub fn append(&mut self, other: &mut Self) {
        if self.is_empty() {
            // The coins go with the heights that they drew, so later ones are independent.
            return core::mem::swap(self, other);
        }
        let few = other.is_few_beside(self);
        let mut theirs = Rebuild::new(&mut other.list);
        if few {
            return self.extend(core::iter::from_fn(|| theirs.take()));
        }
        let mut ours = Rebuild::new(&mut self.list);
        while let Some((key, value)) = &mut theirs.current {
            match ours.current.as_mut().map(|(ours, old)| (K::cmp(ours, key), old)) {
                Some((Ordering::Less, _)) => ours.keep(),
                Some((Ordering::Equal, old)) => {
                    core::mem::swap(old, value);
                    theirs.take();
                }
                _ => theirs.take().into_iter().for_each(|entry| ours.kept.push(entry)),
            }
        }
    }
}

impl<K, V> IntoIterator for SkipMap<K, V> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter { len: self.len(), walk: Owned::all(self.list.top) }
    }
}

impl<'a, K, V> IntoIterator for &'a SkipMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, K, V> IntoIterator for &'a mut SkipMap<K, V> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
