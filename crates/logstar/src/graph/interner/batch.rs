//! The part of interning that needs no table, and so can run on any thread:
//! turning an ID into a tag.

use std::fmt;
use std::sync::Arc;

use crate::graph::Id;
use crate::graph::tags::{TagKey, Tagged};

/// Hashes IDs for one [`Interner`](super::Interner), on any thread.
///
/// ```
/// use logstar::graph::Interner;
///
/// let mut interner = Interner::new();
/// let hasher = interner.batch_hasher();
/// let batch = std::thread::spawn(move || hasher.batch(["b", "a", "b"])).join().unwrap();
///
/// let mut numbers = Vec::new();
/// interner.intern_batch(&batch, &mut numbers)?;
/// assert_eq!(numbers, [0, 1, 0]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone)]
pub struct BatchHasher {
    pub(super) key: Arc<TagKey>,
}

impl BatchHasher {
    /// Hashes `ids`, in time proportional to their bytes. A few thousand IDs
    /// make a good batch.
    pub fn batch<'a, T>(&self, ids: impl IntoIterator<Item = &'a T>) -> Batch<'a>
    where
        T: AsRef<[u8]> + ?Sized + 'a,
    {
        let ids = ids.into_iter().map(|id| self.key.tag(Id::new(id))).collect();
        Batch { ids, key: self.key.clone() }
    }

    pub(super) fn made(&self, batch: &Batch<'_>) -> bool {
        Arc::ptr_eq(&self.key, &batch.key)
    }
}

impl fmt::Debug for BatchHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BatchHasher").finish_non_exhaustive()
    }
}

/// Borrowed IDs with their hashes.
///
/// ```
/// let hasher = logstar::graph::Interner::new().batch_hasher();
/// assert_eq!(hasher.batch(["b", "a", "b"]).len(), 3);
/// ```
#[derive(Clone)]
pub struct Batch<'a> {
    pub(super) ids: Vec<Tagged<'a>>,
    key: Arc<TagKey>,
}

impl Batch<'_> {
    /// The number of IDs, with repeats. O(1).
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are no IDs. O(1).
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.ids.iter().map(|tagged| tagged.id)).finish()
    }
}
