//! [`ValuedUnionFind`]. Invariant: the roots, and only they, have values.

use alloc::vec::Vec;
use core::fmt;

use super::UnionFind;

/// Disjoint sets, each with a value, and a rule that merges two values when
/// their sets are united.
///
/// The bounds are those of [`UnionFind`], and each union of two sets calls the
/// rule once. The rule has no say in which root stays, so it cannot spoil them.
/// If it panics, the sets are united and keep what it left of the first value.
///
/// ```
/// use logstar::union_find::ValuedUnionFind;
///
/// let mut spend = ValuedUnionFind::new([10, 20, 5], |total, other| *total += other);
/// spend.union(0, 2);
/// assert_eq!((*spend.value(2), *spend.value(1)), (15, 20));
/// ```
#[derive(Clone)]
pub struct ValuedUnionFind<T, F = fn(&mut T, T)> {
    sets: UnionFind,
    values: Vec<Option<T>>,
    merge: F,
}

impl<T, F: FnMut(&mut T, T)> ValuedUnionFind<T, F> {
    /// An element for each value, in a set of its own. O(n).
    ///
    /// # Panics
    ///
    /// As [`UnionFind::new`] does.
    pub fn new(values: impl IntoIterator<Item = T>, merge: F) -> Self {
        let values: Vec<_> = values.into_iter().map(Some).collect();
        Self { sets: UnionFind::new(values.len()), values, merge }
    }

    /// Unites the sets of `a` and `b`, and says whether they were apart. If so,
    /// the value of `b`'s is merged into that of `a`'s, in that order whichever
    /// is larger. Amortized O(α(n)).
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.sets.find(a), self.sets.find(b));
        if !self.sets.union(a, b) {
            return false;
        }
        let [first, second] = [a, b].map(|root| self.values[root as usize].take().expect(ROOTS));
        let root = self.sets.find(a);
        (self.merge)(self.values[root as usize].insert(first), second);
        true
    }
}

const ROOTS: &str = "every root has a value";

impl<T, F> ValuedUnionFind<T, F> {
    delegate_to_sets!();

    /// Adds an element in a set of its own, and returns it. Amortized O(1).
    ///
    /// # Panics
    ///
    /// As [`UnionFind::push`] does.
    pub fn push(&mut self, value: T) -> u32 {
        let element = self.sets.push();
        self.values.push(Some(value));
        element
    }

    /// The value of the set of `element`. It shortens no path, so O(lg n).
    pub fn value(&self, element: u32) -> &T {
        self.values[self.sets.root(element) as usize].as_ref().expect(ROOTS)
    }

    /// The value of the set of `element`, to change. Amortized O(α(n)).
    pub fn value_mut(&mut self, element: u32) -> &mut T {
        self.values[self.sets.find(element) as usize].as_mut().expect(ROOTS)
    }

    /// The root and the value of each set, by root. O(n) in all.
    pub fn entries(&self) -> impl Iterator<Item = (u32, &T)> {
        self.values
            .iter()
            .enumerate()
            .filter_map(|(root, value)| Some((root as u32, value.as_ref()?)))
    }

    /// Like [`entries`](Self::entries), but gives them away.
    pub fn into_entries(self) -> impl Iterator<Item = (u32, T)> {
        self.values.into_iter().enumerate().filter_map(|(root, value)| Some((root as u32, value?)))
    }
}

impl<T: fmt::Debug, F> fmt::Debug for ValuedUnionFind<T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.sets.sets().iter().map(|set| (set, self.value(set[0])))).finish()
    }
}
