//! Union-find three ways (T12), with the accounts of the lg* analysis.

/// lg* n: how often lg must be taken to bring `n` down to 1. It is at most 5.
///
/// ```
/// assert_eq!([1, 2, 4, 16, 65536, 65537].map(logstar::textbook::log_star), [0, 1, 2, 3, 4, 5]);
/// ```
pub fn log_star(n: u64) -> u32 {
    if n <= 1 { 0 } else { 1 + log_star(((n - 1).ilog2() + 1).into()) }
}

/// How [`DisjointSets`] links and finds.
///
/// ```
/// use logstar::textbook::{DisjointSets, Rule};
///
/// let mut sets = DisjointSets::new(4, Rule::ByRankWithCompression);
/// for (x, y) in [(0, 1), (2, 3), (1, 3)] {
///     sets.union(x, y);
/// }
/// assert_eq!(sets.depth(0), 2);
/// sets.find(0);
/// assert_eq!(sets.depth(0), 1);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The first root goes under the second. A find can take n steps.
    Naive,
    /// The root of lower rank goes under the other. A find takes O(log n).
    ByRank,
    /// By rank, and a find points its whole path at the root. Amortized O(lg* n).
    ByRankWithCompression,
}

/// Every node that a find has visited, in one of two accounts. A node's *block* is the
/// lg* of its rank.
///
/// ```
/// use logstar::textbook::{DisjointSets, Rule};
///
/// let mut sets = DisjointSets::new(2, Rule::ByRank);
/// sets.union(0, 1);
/// let charges = sets.charges();
/// assert_eq!((charges.finds, charges.block, charges.path), (2, 2, 0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Charges {
    /// The number of finds. A union makes two.
    pub finds: u64,
    /// The root, its child, and a node whose parent is in a higher block. By rank, a
    /// find has at most lg* n + 1 of these.
    pub block: u64,
    /// The other nodes. Compression gives each a parent of higher rank, which soon
    /// leaves its block, so with it there are at most 1.5 n lg* n of these in all.
    pub path: u64,
}

/// A forest in which each set is a tree. An element that is out of range is a panic.
///
/// ```
/// use logstar::textbook::{DisjointSets, Rule};
///
/// for (rule, depth) in [(Rule::Naive, 9), (Rule::ByRank, 1)] {
///     let mut sets = DisjointSets::new(10, rule);
///     (0..9).for_each(|x| _ = sets.union(x, x + 1));
///     assert_eq!(sets.depth(0), depth);
///     assert_eq!(sets.charges().finds, 18);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct DisjointSets {
    rule: Rule,
    parents: Vec<usize>,
    ranks: Vec<u64>,
    charges: Charges,
}

impl DisjointSets {
    /// The sets {0} to {n - 1}. O(n).
    pub fn new(n: usize, rule: Rule) -> Self {
        Self { rule, parents: (0..n).collect(), ranks: vec![0; n], charges: Charges::default() }
    }

    /// From `x` to its root.
    fn path(&self, x: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(x), |&x| Some(self.parents[x]).filter(|&parent| parent != x))
    }

    /// The root of the set of `x`, at the cost that the [`Rule`] gives.
    pub fn find(&mut self, x: usize) -> usize {
        let path: Vec<_> = self.path(x).collect();
        let root = path[path.len() - 1];
        self.charges.finds += 1;
        for node in path {
            let parent = self.parents[node];
            if parent == root || log_star(self.ranks[node]) < log_star(self.ranks[parent]) {
                self.charges.block += 1;
            } else {
                self.charges.path += 1;
            }
            if self.rule == Rule::ByRankWithCompression {
                self.parents[node] = root;
            }
        }
        root
    }

    /// Joins the sets of `x` and `y`, and says whether they were apart. Two finds.
    pub fn union(&mut self, x: usize, y: usize) -> bool {
        let (mut lower, mut upper) = (self.find(x), self.find(y));
        if lower == upper {
            return false;
        }
        if self.rule != Rule::Naive && self.ranks[lower] > self.ranks[upper] {
            (lower, upper) = (upper, lower);
        }
        self.parents[lower] = upper;
        self.ranks[upper] = self.ranks[upper].max(self.ranks[lower] + 1);
        true
    }

    /// The links from `x` to its root. O(that).
    pub fn depth(&self, x: usize) -> usize {
        self.path(x).count() - 1
    }

    /// The height that `x` would have without compression. O(1).
    pub fn rank(&self, x: usize) -> u64 {
        self.ranks[x]
    }

    /// The cost of all finds so far. O(1).
    pub fn charges(&self) -> Charges {
        self.charges
    }
}
