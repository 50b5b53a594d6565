//! [`Clustering`]: sets of IDs, each named by its smallest member.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::{AsId, Ids};
use crate::chains::Chains;
use crate::error::or_panic;
use crate::hash::UniversalState;
use crate::memory::{PageVec, WINDOW, Window, prefetch, windows};
use crate::union_find::{ParallelUnionFind, Sets, Word};
use crate::{CapacityError, UnionFind, parallel};

/// Each ID with the name of its component: the smallest ID in it, by
/// [`compare_ids`](super::compare_ids). So no name depends on the order in which
/// the links came. Only [`from_representatives`](Self::from_representatives) names them otherwise.
///
/// ```
/// use logstar::UnionFind;
/// use logstar::graph::{Clustering, Interner};
///
/// let mut interner = Interner::new();
/// interner.intern_all(["c", "b", "a"], &mut Vec::new())?;
/// let mut sets = UnionFind::new(3);
/// sets.union(0, 2);
///
/// let clustering = Clustering::new(interner.into_ids(), sets)?;
/// assert_eq!(clustering.representatives(), [2, 1, 2]);
/// assert_eq!(clustering.sorted(), [2, 0, 1]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone)]
pub struct Clustering {
    ids: Ids,
    labels: PageVec<u32>,
    component_count: usize,
    largest: OnceLock<usize>,
    /// The number of each ID, once one has been asked for.
    numbers: OnceLock<(UniversalState, Chains<u32>)>,
}

impl fmt::Debug for Clustering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clustering")
            .field("ids", &self.ids)
            .field("labels", &self.labels)
            .finish_non_exhaustive()
    }
}

impl Clustering {
    /// Names `sets`, whose elements are the numbers of `ids`. IDs beyond the
    /// last element are alone. Linear in the bytes of the IDs, on the current thread
    /// pool with the `rayon` feature.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If there are more elements than IDs.
    pub fn new(ids: Ids, mut sets: UnionFind) -> Result<Self, CapacityError> {
        assert!(sets.len() <= ids.len(), "{} elements for {} IDs", sets.len(), ids.len());
        sets.try_grow(ids.len())?;
        let mut labels = PageVec::zeroed(ids.len())?;
        sets.write_labels(&mut labels);
        drop(sets);
        // Sets are numbered in order of their first members.
        let mut firsts = PageVec::new();
        for (label, number) in labels.iter_mut().zip(0..) {
            if *label as usize == firsts.len() {
                firsts.push(number)?;
            }
            *label = firsts[*label as usize];
        }
        Self::named(ids, labels)
    }

    /// Like [`new`](Self::new), for sets that threads have united. On several threads, an ID
    /// may take O(lg n) more.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If there are more elements than IDs.
    pub fn from_parallel(ids: Ids, mut sets: ParallelUnionFind) -> Result<Self, CapacityError> {
        assert!(sets.len() <= ids.len(), "{} elements for {} IDs", sets.len(), ids.len());
        sets.try_grow(ids.len())?;
        Self::named(ids, sets.into_roots()?)
    }

    /// Sets that are named by the given member, as [`representative_linkage`](super::representative_linkage)
    /// picks them. There is a number for each ID. O(n).
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If there are more or fewer, or a representative is not its own.
    pub fn from_representatives(ids: Ids, representatives: &[u32]) -> Result<Self, CapacityError> {
        assert_eq!(representatives.len(), ids.len(), "each ID has a representative");
        assert!(
            representatives.iter().all(|&it| representatives[it as usize] == it),
            "a representative is its own"
        );
        let component_count =
            representatives.iter().zip(0..).filter(|&(&it, own)| it == own).count();
        let mut labels = PageVec::new();
        labels.extend_from_slice(representatives)?;
        Ok(Self::labelled(ids, labels, component_count))
    }

    fn labelled(ids: Ids, labels: PageVec<u32>, component_count: usize) -> Self {
        Self { ids, labels, component_count, largest: OnceLock::new(), numbers: OnceLock::new() }
    }

    fn named(ids: Ids, mut labels: PageVec<u32>) -> Result<Self, CapacityError> {
        let component_count = name_sets(&ids, &mut labels)?;
        Ok(Self::labelled(ids, labels, component_count))
    }

    /// The IDs, by number. O(1).
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// For each ID, the number of the ID that names its component. O(1).
    pub fn representatives(&self) -> &[u32] {
        &self.labels
    }

    /// The number of components. O(1).
    pub fn component_count(&self) -> usize {
        self.component_count
    }

    /// The size of the largest component, or 0 if there is none. O(n) the first time, then O(1).
    pub fn largest_component_size(&self) -> usize {
        *self.largest.get_or_init(|| {
            let mut sizes = vec![0u32; self.labels.len()];
            self.labels.iter().for_each(|&label| sizes[label as usize] += 1);
            sizes.into_iter().max().unwrap_or(0) as usize
        })
    }

    /// The name of the component of `id`, if that is among the IDs. Expected O(length), but the first call
    /// builds a table of them all, in 16 to 20 bytes each.
    ///
    /// ```
    /// let mut components = logstar::graph::Components::new();
    /// components.add_link("bo", "al")?;
    /// let clustering = components.finish()?;
    /// assert_eq!((clustering.get("bo"), clustering.get("cy")), (Some(&b"al"[..]), None));
    /// # Ok::<(), logstar::CapacityError>(())
    /// ```
    pub fn get(&self, id: impl AsId) -> Option<&[u8]> {
        let (state, numbers) = self.numbers.get_or_init(|| {
            let (state, mut numbers) = (UniversalState::new(), Chains::new());
            or_panic(numbers.reserve(self.ids.len()));
            (0..self.ids.len() as u32)
                .for_each(|it| _ = numbers.push(state.hash_one(self.ids.id(it)), it));
            (state, numbers)
        });
        let number =
            numbers.find(state.hash_one(id.as_id()), |&it| self.ids.id(it) == id.as_id())?;
        self.ids.get(self.labels[number])
    }

    /// Each ID and the name of its component, in order of first appearance.
    /// O(1) each.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.ids.iter().zip(self.ids.gather(&self.labels))
    }

    /// The numbers of all IDs, ordered by component name and then by ID.
    /// O(b lg n) for n IDs of b bytes in all.
    pub fn sorted(&self) -> Vec<u32> {
        let by_id = self.ids.sorted();
        let (names, mut ranks) = (parallel::gather(&self.labels, &by_id), vec![0; by_id.len()]);
        for ((&name, _), rank) in names.iter().zip(&by_id).filter(|(name, id)| name == id).zip(0..)
        {
            ranks[name as usize] = rank;
        }
        ranks = parallel::gather(&ranks, &names);
        drop(names);
        let places = Sets::from_labels(&ranks, self.component_count, 0..by_id.len() as u32);
        parallel::gather(&by_id, &places.into_members())
    }
}

/// Replaces `roots`, which give one member for each set, with the smallest ID of each. Returns their number.
pub(super) fn name_sets(ids: &Ids, roots: &mut [u32]) -> Result<usize, CapacityError> {
    const BLOCK: usize = 1 << 16;
    let smallest = Smallest::new(ids.len())?;
    let blocks = roots.chunks(BLOCK).zip((0..).step_by(BLOCK)).collect();
    let counts = parallel::each(blocks, |(roots, first): (_, usize)| {
        smallest.compare(ids, first as u32, roots)
    });
    parallel::each(roots.chunks_mut(BLOCK).collect(), |roots| {
        roots.iter_mut().for_each(|root| *root = smallest.get(*root));
    });
    Ok(counts.iter().sum())
}

/// For each root, the number of the smallest ID that its set has shown so far. It is stored XOR
/// the root, so that it starts as the root itself.
struct Smallest(PageVec<AtomicU32>);

impl Smallest {
    fn new(len: usize) -> Result<Self, CapacityError> {
        let slots = PageVec::<AtomicU32>::zeroed(len)?;
        // A page that is read before it is written would be faulted in twice.
        parallel::each(slots.chunks(1 << 19).collect(), |slots| {
            slots.iter().step_by(1024).for_each(|slot| slot.store(0, Relaxed))
        });
        Ok(Self(slots))
    }

    #[inline(always)]
    fn get(&self, root: u32) -> u32 {
        self.0[root as usize].load(Relaxed) ^ root
    }

    /// Holds the IDs from `first` on against the smallest of their sets, and counts the roots.
    #[inline(never)]
    fn compare(&self, ids: &Ids, first: u32, roots: &[u32]) -> usize {
        let cells = ids.cells();
        let is_before = |a, b| cells.is_before(a, b).unwrap_or_else(|| ids.id(a) < ids.id(b));
        let (mut members, mut len) = (vec![(0, 0); roots.len()], 0);
        for (&root, number) in roots.iter().zip(first..) {
            members[len] = (number, root);
            len += usize::from(number != root);
        }
        for Window { far, near, now } in windows(&members[..len]) {
            far.iter().for_each(|&(_, root)| prefetch(&self.0, root as usize));
            near.iter().for_each(|&(_, root)| cells.prefetch(self.get(root)));
            if ids.has_spills() {
                now.iter().for_each(|&(_, root)| ids.prefetch_spill(self.get(root)));
            }
            // Whether an ID is the smaller is a coin flip, so those are picked out with no branch.
            let (mut smaller, mut count) = ([(0, 0, 0); WINDOW], 0);
            for &(number, root) in now {
                let best = self.get(root);
                smaller[count % WINDOW] = (number, root, best);
                count += usize::from(is_before(number, best));
            }
            for &(number, root, best) in &smaller[..count] {
                offer(&self.0[root as usize], root, number, best, is_before);
            }
        }
        roots.len() - len
    }
}

/// Puts `number`, whose ID is before that of `best`, in the slot of `root`, unless another thread
/// has put a still smaller one there.
#[inline(always)]
fn offer(
    slot: &impl Word,
    root: u32,
    number: u32,
    mut best: u32,
    is_before: impl Fn(u32, u32) -> bool,
) {
    while !slot.replace((best ^ root).into(), (number ^ root).into()) {
        best = slot.get() as u32 ^ root;
        if !is_before(number, best) {
            return;
        }
    }
}

#[cfg(all(test, logstar_loom))]
#[test]
fn loom_the_smallest_offer_stays() {
    loom::model(|| {
        let slot = loom::sync::Arc::new(loom::sync::atomic::AtomicU32::new(0));
        let offer = |number| {
            let slot = slot.clone();
            loom::thread::spawn(move || offer(&*slot, 9, number, 9, |a, b| a < b))
        };
        [5, 3, 7].map(offer).into_iter().for_each(|thread| thread.join().unwrap());
        assert_eq!(slot.get() ^ 9, 3);
    });
}
