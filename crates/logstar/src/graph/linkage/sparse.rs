//! Agglomeration on a graph, after Dhulipala, Eisenstat, Łącki, Mirrokni and Shi (ICML 2021).
//!
//! When a cluster grows, its average to every neighbour changes. So each linked pair of clusters has an
//! *owner*, which keeps it in a heap by the total over the other's size alone. Growing leaves that heap
//! as it is, and only the pairs that a cluster does not own are looked at again. It takes those whose
//! owners have at most half its *mass*, the edges that its vertices began with, so O(√m) are left.

use super::edges::{Edge, ends, weakness};
use super::heap::{ABSENT, Heap};
use super::score::Scoring;
use crate::error::try_push;
use crate::graph::Weight;
use crate::memory::PageVec;
use crate::{CapacityError, CuckooMap};

/// In place of the key of a score.
const REFUSED: u64 = u64::MAX;

/// Two clusters with an edge between them. It is known by the index of one such edge.
#[derive(Clone, Copy)]
struct Pair {
    total: f64,
    owner: u32,
    /// `ABSENT` once the pair is gone.
    other: u32,
    /// The index of the strongest edge.
    strongest: u32,
    /// A rule has refused these clusters, or parts of them.
    is_refused: bool,
    /// Under complete linkage, it has just been found to cover both parts of a merged cluster.
    is_shared: bool,
}

/// It is known by the number of one of its vertices.
#[derive(Clone, Default)]
struct Cluster {
    owned: Heap,
    /// The pairs that others own. Some may be gone.
    foreign: Vec<u32>,
    mass: u64,
    size: u32,
    /// Its least vertex.
    name: u32,
}

pub(super) struct Graph<'a, W> {
    edges: &'a [Edge<W>],
    scoring: Scoring,
    clusters: Vec<Cluster>,
    pairs: PageVec<Pair>,
    by_ends: CuckooMap<u64, u32>,
    /// The clusters whose best own pairs reach the cut.
    ready: Heap,
    /// In the heaps of the pairs' owners, and in `ready`.
    pair_places: PageVec<u32>,
    cluster_places: PageVec<u32>,
}

impl<'a, W: Weight> Graph<'a, W> {
    /// The `edges` are distinct, and fewer than 2^32.
    pub(super) fn new(
        len: usize,
        edges: &'a [Edge<W>],
        scoring: Scoring,
    ) -> Result<Self, CapacityError> {
        let (mut clusters, mut by_ends) = (Vec::new(), CuckooMap::new());
        clusters.try_reserve_exact(len).map_err(|_| CapacityError::OutOfMemory)?;
        clusters.extend((0..len as u32).map(|name| Cluster {
            size: 1,
            name,
            ..Cluster::default()
        }));
        edges
            .iter()
            .flat_map(|edge| [edge.0, edge.1])
            .for_each(|end| clusters[end as usize].mass += 1);
        by_ends.try_reserve(edges.len()).map_err(|_| CapacityError::OutOfMemory)?;
        let mut graph = Self {
            edges,
            scoring,
            clusters,
            pairs: PageVec::new(),
            by_ends,
            ready: Heap::default(),
            pair_places: PageVec::filled(edges.len(), ABSENT)?,
            cluster_places: PageVec::filled(len, ABSENT)?,
        };
        for (&(a, b, weight), strongest) in edges.iter().zip(0..) {
            let ((owner, other), total) =
                (graph.heavier_first(a, b), scoring.total(weight.to_f64()));
            graph.pairs.push(Pair {
                total,
                owner,
                other,
                strongest,
                is_refused: false,
                is_shared: false,
            })?;
            graph.by_ends.insert(ends(a, b), strongest);
            try_push(&mut graph.clusters[other as usize].foreign, strongest)?;
            graph.rank(strongest)?;
        }
        (0..len as u32).try_for_each(|cluster| graph.offer(cluster))?;
        Ok(graph)
    }

    /// Merges the pairs of vertices that are `joined` already, and then the strongest clusters down to the
    /// cut. `unite` is given a vertex of each, the strongest edge between them, and their rank: the key of
    /// their score, and their names. It says whether they are to merge.
    pub(super) fn run(
        mut self,
        joined: &[(u32, u32)],
        mut unite: impl FnMut((u32, u32), Edge<W>, (u64, u64)) -> Result<bool, CapacityError>,
    ) -> Result<(), CapacityError> {
        let mut cluster_of_first = Vec::from_iter(0..self.clusters.len() as u32);
        for &(first, vertex) in joined {
            let cluster = &mut cluster_of_first[first as usize];
            *cluster = self.merge(*cluster, vertex)?;
        }
        while let Some((key, names, owner)) = self.ready.top() {
            let (.., pair) = self.clusters[owner as usize].owned.top().expect("it is ready");
            let Pair { other, strongest, .. } = self.pairs[pair as usize];
            if unite((owner, other), self.edges[strongest as usize], (key, names))? {
                self.merge(owner, other)?;
            } else {
                self.pairs[pair as usize].is_refused = true;
                self.rank(pair).and_then(|()| self.offer(owner))?;
            }
        }
        Ok(())
    }

    fn heavier_first(&self, a: u32, b: u32) -> (u32, u32) {
        let rank = |cluster: u32| (self.clusters[cluster as usize].mass, !cluster);
        if rank(a) > rank(b) { (a, b) } else { (b, a) }
    }

    /// Gives a pair its place in its owner's heap. Of equal scores, the other's name decides.
    fn rank(&mut self, pair: u32) -> Result<(), CapacityError> {
        let Pair { total, owner, other, is_refused, .. } = self.pairs[pair as usize];
        let Cluster { size, name, .. } = self.clusters[other as usize];
        let key = if is_refused { REFUSED } else { self.scoring.key(total, size.into()) };
        self.clusters[owner as usize].owned.set((key, name.into(), pair), &mut self.pair_places)
    }

    /// Gives a cluster its place among those that are ready.
    fn offer(&mut self, cluster: u32) -> Result<(), CapacityError> {
        let own = &self.clusters[cluster as usize];
        if let Some((_, name, pair)) = own.owned.top().filter(|top| top.0 != REFUSED) {
            let Pair { total, other, .. } = self.pairs[pair as usize];
            let pairs = f64::from(own.size) * f64::from(self.clusters[other as usize].size);
            let key = self.scoring.key(total, pairs);
            if key <= self.scoring.cut {
                return self
                    .ready
                    .set((key, ends(own.name, name as u32), cluster), &mut self.cluster_places);
            }
        }
        self.ready.remove(cluster, &mut self.cluster_places);
        Ok(())
    }

    /// Takes a pair out of the map and of its owner's heap, which must then be offered again.
    fn detach(&mut self, pair: u32) -> Pair {
        let was = self.pairs[pair as usize];
        self.by_ends.remove(&ends(was.owner, was.other));
        self.clusters[was.owner as usize].owned.remove(pair, &mut self.pair_places);
        self.pairs[pair as usize].other = ABSENT;
        was
    }

    fn pairs_of(&self, cluster: u32) -> Vec<u32> {
        let Cluster { owned, foreign, .. } = &self.clusters[cluster as usize];
        let foreign =
            foreign.iter().copied().filter(|&pair| self.pairs[pair as usize].other == cluster);
        owned.items().chain(foreign).collect()
    }

    /// Moves the pairs of the lighter cluster to the heavier, and returns that.
    fn merge(&mut self, a: u32, b: u32) -> Result<u32, CapacityError> {
        let (heavy, light) = self.heavier_first(a, b);
        let (moved, &Cluster { mass, size, name, .. }) =
            (self.pairs_of(light), &self.clusters[light as usize]);
        let merged = &mut self.clusters[heavy as usize];
        (merged.mass, merged.size, merged.name) =
            (merged.mass + mass, merged.size + size, merged.name.min(name));
        moved.into_iter().try_for_each(|pair| self.move_pair(pair, light, heavy))?;
        self.clusters[light as usize] = Cluster::default();
        self.offer(light)?;
        if !self.scoring.is_average {
            for pair in self.pairs_of(heavy) {
                if !std::mem::take(&mut self.pairs[pair as usize].is_shared) {
                    let owner = self.detach(pair).owner;
                    self.offer(owner)?;
                }
            }
        }
        self.review_foreign(heavy)?;
        self.offer(heavy).map(|()| heavy)
    }

    fn move_pair(&mut self, pair: u32, from: u32, to: u32) -> Result<(), CapacityError> {
        let was = self.detach(pair);
        let neighbour = if was.owner == from { was.other } else { was.owner };
        if let Some(&twin) = self.by_ends.get(&ends(to, neighbour)) {
            let (both, order) = (&mut self.pairs[twin as usize], self.scoring.order);
            let weakness = |&edge: &u32| weakness(&self.edges[edge as usize], order);
            both.total = self.scoring.combine(both.total, was.total);
            both.strongest = std::cmp::min_by_key(both.strongest, was.strongest, weakness);
            (both.is_refused, both.is_shared) = (both.is_refused | was.is_refused, true);
            self.rank(twin)?;
        } else if neighbour != to && self.scoring.is_average {
            let (owner, other) = if was.owner == from { (to, neighbour) } else { (neighbour, to) };
            self.pairs[pair as usize] = Pair { owner, other, ..was };
            self.by_ends.insert(ends(owner, other), pair);
            if other == to {
                try_push(&mut self.clusters[to as usize].foreign, pair)?;
            }
            self.rank(pair)?;
        }
        if was.owner == neighbour { self.offer(neighbour) } else { Ok(()) }
    }

    /// After a cluster has grown, takes or ranks again each pair that another owns.
    fn review_foreign(&mut self, cluster: u32) -> Result<(), CapacityError> {
        let (mut foreign, mut len) =
            (std::mem::take(&mut self.clusters[cluster as usize].foreign), 0);
        for index in 0..foreign.len() {
            let pair = foreign[index];
            let Pair { owner, other, .. } = self.pairs[pair as usize];
            if other != cluster {
                continue;
            } else if 2 * self.clusters[owner as usize].mass <= self.clusters[cluster as usize].mass
            {
                self.clusters[owner as usize].owned.remove(pair, &mut self.pair_places);
                try_push(&mut self.clusters[owner as usize].foreign, pair)?;
                (self.pairs[pair as usize].owner, self.pairs[pair as usize].other) =
                    (cluster, owner);
            } else {
                (foreign[len], len) = (pair, len + 1);
            }
            self.rank(pair)?;
            self.offer(owner)?;
        }
        foreign.truncate(len);
        self.clusters[cluster as usize].foreign = foreign;
        Ok(())
    }
}
