//! [`Census`]: the size, the links and the weakest link of each cluster.

use std::cmp::Reverse;

use super::forest::united;
use super::{Clustering, Ids, SpanningForest, Weight};
use crate::CapacityError;
use crate::error::try_push;
use crate::memory::{PageVec, Window, prefetch, windows};

/// Counts streamed links, to describe each cluster once their forest is known. It takes 8 bytes
/// a vertex.
///
/// ```
/// use logstar::graph::{Census, Interner, Order, spanning_forest};
///
/// let mut ids = Interner::new();
/// ids.intern_all(["c", "b", "a", "z"], &mut Vec::new())?;
/// let links = [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.7)];
/// let mut census = Census::default();
/// census.add_links(&links.map(|(a, b, _)| (a, b)))?;
///
/// let (_, clusters) = census.finish(ids.into_ids(), &spanning_forest(4, &links, Order::Heaviest)?)?;
/// let [large, lone] = clusters[..] else { unreachable!() };
/// assert_eq!((large.name, large.size, large.links, large.weakest), (2, 3, 3, Some((1, 2, 0.8))));
/// assert_eq!((large.density(), lone.density()), (Some(1.0), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Census {
    /// For each vertex, the links that start at it.
    links: PageVec<u64>,
}

/// One cluster of a [`Census`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClusterStats<W> {
    /// The number of its smallest ID.
    pub name: u32,
    /// How many IDs it has.
    pub size: usize,
    /// Its links, with repeats and loops.
    pub links: u64,
    /// Its last edge in the forest, where it would break first. A lone ID has none.
    pub weakest: Option<(u32, u32, W)>,
}

impl<W> ClusterStats<W> {
    /// Its links over its pairs of IDs, if it has any pair. To show chains, count each pair once. O(1).
    pub fn density(&self) -> Option<f64> {
        let size = self.size as u64;
        (size > 1).then(|| self.links as f64 / (size * (size - 1) / 2) as f64)
    }
}

impl Census {
    /// Counts links between vertices. Amortized O(1) each, and for each new vertex.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn add_links(&mut self, links: &[(u32, u32)]) -> Result<(), CapacityError> {
        self.links.grow_zeroed(links.iter().map(|link| link.0 as usize + 1).max().unwrap_or(0))?;
        for Window { far, now, .. } in windows(links) {
            far.iter().for_each(|link| prefetch(&self.links, link.0 as usize));
            now.iter().for_each(|link| self.links[link.0 as usize] += 1);
        }
        Ok(())
    }

    /// The clusters of `forest`, whose vertices are the numbers of `ids`, and the figures of each:
    /// the largest first, and then by name. It takes the time of [`Clustering::from_parallel`], and
    /// of sorting the names.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If a link or the forest has a vertex with no ID.
    pub fn finish<W: Weight>(
        self,
        ids: Ids,
        forest: &SpanningForest<W>,
    ) -> Result<(Clustering, Vec<ClusterStats<W>>), CapacityError> {
        assert!(self.links.len() <= ids.len(), "a link has a vertex with no ID");
        let sets = united(ids.len(), forest.edges())?;
        let clustering = Clustering::from_parallel(ids, sets)?;
        let labels = clustering.representatives();

        // For each name, its size and then its place among the clusters.
        let (mut slots, mut links) = (PageVec::<u32>::zeroed(labels.len())?, self.links);
        links.grow_zeroed(labels.len())?;
        let mut names = Vec::new();
        for (&label, number) in labels.iter().zip(0..) {
            slots[label as usize] += 1;
            links[label as usize] += std::mem::take(&mut links[number as usize]);
            if label == number {
                try_push(&mut names, label)?;
            }
        }
        let mut names = clustering.ids().sort(names.into_iter());
        names.sort_by_cached_key(|&name| Reverse(slots[name as usize]));

        let mut clusters = Vec::new();
        clusters.try_reserve_exact(names.len()).map_err(|_| CapacityError::OutOfMemory)?;
        clusters.extend(names.into_iter().zip(0..).map(|(name, place)| {
            let size = std::mem::replace(&mut slots[name as usize], place) as usize;
            ClusterStats { name, size, links: links[name as usize], weakest: None }
        }));
        for Window { far, near, now } in windows(forest.edges()) {
            far.iter().for_each(|edge| prefetch(labels, edge.0 as usize));
            near.iter().for_each(|edge| prefetch(&slots, labels[edge.0 as usize] as usize));
            for &edge in now {
                clusters[slots[labels[edge.0 as usize] as usize] as usize].weakest = Some(edge);
            }
        }
        Ok((clustering, clusters))
    }
}
