//! The part of interning that needs no table, and so can run on any thread:
//! turning an ID into a tag.

use std::fmt;
use std::hash::BuildHasher;

use crate::graph::order::natural;
use crate::hash::UniversalState;

/// An ID and its tag.
#[derive(Clone, Copy)]
pub(super) struct Tagged<'a> {
    pub(super) id: &'a [u8],
    pub(super) tag: u32,
    /// The ID is a plain integer below 2^32, and no other has its tag.
    pub(super) is_integer: bool,
}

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
    state: UniversalState,
    /// Uniform among the odd numbers.
    multiplier: u32,
}

impl BatchHasher {
    pub(super) fn new(state: UniversalState) -> Self {
        Self { multiplier: state.hash_one(0u64) as u32 | 1, state }
    }

    /// Hashes `ids`, in time proportional to their bytes. A few thousand IDs
    /// make a good batch.
    pub fn batch<'a, T>(&self, ids: impl IntoIterator<Item = &'a T>) -> Batch<'a>
    where
        T: AsRef<[u8]> + ?Sized + 'a,
    {
        let ids = ids.into_iter().map(|id| self.tag(id.as_ref())).collect();
        Batch { ids, state: self.state.clone() }
    }

    #[inline(always)]
    pub(super) fn tag<'a>(&self, id: &'a [u8]) -> Tagged<'a> {
        let integer = if id.len() <= 10 { natural(id) } else { None };
        match integer.and_then(|value| u32::try_from(value).ok()) {
            Some(value) => Tagged { id, tag: self.permute(value), is_integer: true },
            None => Tagged { id, tag: self.state.hash_bytes(id) as u32, is_integer: false },
        }
    }

    /// A fixed bijection that breaks up arithmetic progressions, then
    /// multiply-shift, which is universal and a bijection too.
    #[inline(always)]
    fn permute(&self, value: u32) -> u32 {
        let value = (value ^ value >> 16).wrapping_mul(0x9e37_79b9);
        (value ^ value >> 15).wrapping_mul(self.multiplier)
    }

    pub(super) fn made(&self, batch: &Batch<'_>) -> bool {
        self.state.is_same_function(&batch.state)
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
    state: UniversalState,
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
        let ids = self.ids.iter().map(|tagged| String::from_utf8_lossy(tagged.id));
        f.debug_list().entries(ids).finish()
    }
}
