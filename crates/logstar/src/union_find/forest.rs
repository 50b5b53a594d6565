//! The algorithm: linking by size and path halving, in one array.
//!
//! Invariant: a node holds its parent, or, if it is a root, its set's size
//! negated. Each parent's subtree is at least twice its child's when they are
//! linked, so no path is longer than lg n. With halving, q operations cost
//! O(n + q α(n)) (Tarjan and van Leeuwen, 1984).

use core::hint::select_unpredictable;

use crate::CapacityError;
use crate::memory::{HeapVec, Window, prefetch, staggered, windows};

/// A signed integer wide enough for every parent and size of a forest.
pub(super) trait Node: Copy + Into<i64> {
    /// Truncates.
    fn new(value: i64) -> Self;
}

impl Node for i32 {
    #[inline(always)]
    fn new(value: i64) -> Self {
        value as i32
    }
}

impl Node for i64 {
    #[inline(always)]
    fn new(value: i64) -> Self {
        value
    }
}

/// What a union found.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The ends were in different sets.
    pub(crate) joined: bool,
    /// The sizes of their sets before.
    pub(crate) sizes: [usize; 2],
}

#[derive(Clone, Default)]
pub(super) struct Forest<N: Node> {
    nodes: HeapVec<N>,
}

impl<N: Node> Forest<N> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn grow(&mut self, len: usize) -> Result<(), CapacityError> {
        self.nodes.grow(len, N::new(-1))
    }

    pub(super) fn widen(&self) -> Result<Forest<i64>, CapacityError> {
        let mut nodes = HeapVec::new();
        nodes.reserve(self.len())?;
        self.nodes.iter().try_for_each(|&node| nodes.push(node.into()))?;
        Ok(Forest { nodes })
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, x: usize) {
        prefetch(&self.nodes, x);
    }

    #[inline(always)]
    pub(super) fn parent(&self, x: usize) -> usize {
        step(&self.nodes, x)
    }

    /// The root above `x` and the size of its set, changing nothing.
    #[inline]
    pub(super) fn peek(&self, mut x: usize) -> (usize, usize) {
        loop {
            match self.nodes[x].into() {
                size @ ..0 => return (x, -size as usize),
                parent => x = parent as usize,
            }
        }
    }

    /// The root above `x` and the size of its set.
    #[inline]
    pub(super) fn find(&mut self, x: usize) -> (usize, usize) {
        let (root, negated_size) = halve(&mut self.nodes, x);
        (root, -negated_size as usize)
    }

    #[inline]
    pub(super) fn union(&mut self, x: usize, y: usize) -> bool {
        /// Beyond this, nodes miss the cache, and a guessed branch starts the next miss sooner.
        const CACHED: usize = 1 << 21;
        let nodes = &mut *self.nodes;
        if nodes.len() <= CACHED { union_flat(nodes, x, y) } else { union(nodes, x, y) }.joined
    }

    /// Unites each pair in turn, and returns how many were apart.
    #[inline]
    pub(super) fn union_each(&mut self, pairs: &[(u32, u32)], mut each: impl FnMut(Link)) -> usize {
        let nodes = &mut *self.nodes;
        let mut joined = 0;
        // A union is brief, so short bursts keep the misses flowing.
        for Window { far, near, now } in staggered::<_, 4, 32>(pairs) {
            for &(x, y) in far {
                prefetch(nodes, x as usize);
                prefetch(nodes, y as usize);
            }
            for &(x, y) in near {
                prefetch(nodes, step(nodes, x as usize));
                prefetch(nodes, step(nodes, y as usize));
            }
            for &(x, y) in now {
                let link = union_flat(nodes, x as usize, y as usize);
                joined += usize::from(link.joined);
                each(link);
            }
        }
        joined
    }

    /// Numbers the sets from 0 in order of their first elements, and writes
    /// each element's number to `labels`.
    pub(super) fn label(&self, labels: &mut [u32]) {
        const UNSEEN: u32 = u32::MAX;
        labels.fill(UNSEEN);
        let mut next = 0;
        let parent = |x: usize| usize::try_from(self.nodes[x].into()).ok();
        let mut elements = 0..self.len();
        for Window { near, now, .. } in windows(&self.nodes) {
            for parent in near.iter().map(|&node| node.into().max(0) as usize) {
                prefetch(&self.nodes, parent);
                prefetch(labels, parent);
            }
            for mut x in elements.by_ref().take(now.len()) {
                // Climb to a labelled node or the root, and label the way there.
                // No later climb passes these nodes, so all of them take O(n).
                let mut top = x;
                while let (UNSEEN, Some(above)) = (labels[top], parent(top)) {
                    top = above;
                }
                if labels[top] == UNSEEN {
                    labels[top] = next;
                    next += 1;
                }
                while x != top {
                    labels[x] = labels[top];
                    x = parent(x).unwrap_or(top);
                }
            }
        }
    }

    pub(super) fn largest(&self) -> usize {
        self.nodes.iter().map(|&node| (-node.into()).max(0) as usize).max().unwrap_or(0)
    }

    #[cfg(any(test, feature = "bounds"))]
    pub(super) fn depth(&self, x: usize) -> usize {
        usize::try_from(self.nodes[x].into()).map_or(0, |parent| 1 + self.depth(parent))
    }
}

/// The parent of `x`, or `x` if it is a root.
#[inline(always)]
fn step<N: Node>(nodes: &[N], x: usize) -> usize {
    let parent = nodes[x].into();
    select_unpredictable(parent < 0, x, parent as usize)
}

/// Like [`union`], but with no branch on depth or outcome while both ends are
/// within two steps of their roots, as nearly all are. It does more work, and
/// wins where the nodes are in cache and the branches would be coin flips.
#[inline(always)]
fn union_flat<N: Node>(nodes: &mut [N], x: usize, y: usize) -> Link {
    let (x_root, y_root) = (step(nodes, step(nodes, x)), step(nodes, step(nodes, y)));
    let (x_node, y_node): (i64, i64) = (nodes[x_root].into(), nodes[y_root].into());
    if x_node & y_node >= 0 {
        return union_deep(nodes, x, y);
    }
    let apart = x_root != y_root;
    let (large, small) = select_unpredictable(x_node <= y_node, (x_root, y_root), (y_root, x_root));
    // Any of these may be `large` itself, which the last write puts right.
    for node in [x, y, small] {
        nodes[node] = N::new(large as i64);
    }
    nodes[large] = N::new(x_node + select_unpredictable(apart, y_node, 0));
    Link { joined: apart, sizes: [-x_node as usize, -y_node as usize] }
}

/// Walks to the root, pointing every other node at its grandparent. Returns
/// the root and what it holds.
#[inline(always)]
fn halve<N: Node>(nodes: &mut [N], mut x: usize) -> (usize, i64) {
    loop {
        let parent = nodes[x].into();
        if parent < 0 {
            return (x, parent);
        }
        let grandparent = nodes[parent as usize].into();
        if grandparent < 0 {
            return (parent as usize, grandparent);
        }
        nodes[x] = N::new(grandparent);
        x = grandparent as usize;
    }
}

#[inline(never)]
fn union_deep<N: Node>(nodes: &mut [N], x: usize, y: usize) -> Link {
    union(nodes, x, y)
}

#[inline(always)]
fn union<N: Node>(nodes: &mut [N], x: usize, y: usize) -> Link {
    let (x, x_node) = halve(nodes, x);
    let (y, y_node) = halve(nodes, y);
    if x != y {
        let (large, small) = if x_node <= y_node { (x, y) } else { (y, x) };
        nodes[large] = N::new(x_node + y_node);
        nodes[small] = N::new(large as i64);
    }
    Link { joined: x != y, sizes: [-x_node as usize, -y_node as usize] }
}
