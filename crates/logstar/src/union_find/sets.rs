//! A partition, listed set by set.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// The members of each set of a partition, in one allocation.
///
/// ```
/// let mut sets = logstar::UnionFind::new(4);
/// sets.union(3, 0);
/// let sets = sets.sets();
/// assert_eq!(sets.iter().collect::<Vec<_>>(), [&[0, 3][..], &[1], &[2]]);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Sets {
    members: Vec<u32>,
    /// Set `i` is `members[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
}

impl Sets {
    /// A counting sort of `order`, a permutation of the elements, by label.
    pub(crate) fn from_labels(
        labels: &[u32],
        count: usize,
        order: impl DoubleEndedIterator<Item = u32>,
    ) -> Self {
        let mut bounds = vec![0; count + 1];
        for &label in labels {
            bounds[label as usize] += 1;
        }
        for set in 0..count {
            bounds[set + 1] += bounds[set];
        }
        let mut members = vec![0; labels.len()];
        for element in order.rev() {
            let bound = &mut bounds[labels[element as usize] as usize];
            *bound -= 1;
            members[*bound as usize] = element;
        }
        Self { members, bounds }
    }

    pub(crate) fn into_members(self) -> Vec<u32> {
        self.members
    }

    /// The number of sets. O(1).
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no sets. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The members of the set numbered `index`, if there is one. O(1).
    pub fn get(&self, index: usize) -> Option<&[u32]> {
        self.bounds.get(index..)?.get(..2).map(|bounds| self.between(bounds))
    }

    /// The members of each set. O(1) a set.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator + Clone {
        self.bounds.windows(2).map(|bounds| self.between(bounds))
    }

    fn between(&self, bounds: &[u32]) -> &[u32] {
        &self.members[bounds[0] as usize..bounds[1] as usize]
    }
}

impl fmt::Debug for Sets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
