//! Spanning forests of streamed links.

use logstar::graph::{ForestBuilder, Ids, SpanningForest};

use super::links::Links;
use super::sink::{Numbered, Sink};
use crate::message::{Error, Result};
use crate::output::{Output, Values};
use crate::threads::Pool;

/// A spanning forest of weighted links, with the IDs of its vertices.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let roads = Input::reader("roads", &b"a,b,5\nb,c,1\na,c,2\n"[..]);
/// let found = Links::new([roads]).minimum_spanning_forest()?;
/// assert_eq!(found.forest.edges(), [(1, 2, 1.0), (0, 2, 2.0)]);
/// assert_eq!((&found.ids[2], found.link_count), (&b"c"[..], 3));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forest {
    /// The ID of each vertex.
    pub ids: Ids,
    /// Its edge indices count the links that were kept.
    pub forest: SpanningForest<f64>,
    /// The links that were kept, with repeats and loops.
    pub link_count: u64,
}

impl Links<'_> {
    /// The forest of least weight, with ties to the earlier row. Expected time
    /// is near-linear in the bytes read.
    pub fn minimum_spanning_forest(self) -> Result<Forest, Error> {
        self.spanning_forest(ForestBuilder::minimum())
    }

    /// The forest of greatest weight, likewise.
    pub fn maximum_spanning_forest(self) -> Result<Forest, Error> {
        self.spanning_forest(ForestBuilder::maximum())
    }

    fn spanning_forest(self, mut builder: ForestBuilder<f64>) -> Result<Forest> {
        let pool = Pool::new(self.settings.threads)?;
        let mut add = |links: Numbered<'_>| {
            builder.grow(links.id_count);
            let edges =
                links.pairs.iter().zip(links.weights).map(|(&(a, b), &weight)| (a, b, weight));
            Ok(builder.add_edges(edges)?)
        };
        let (ids, link_count) = self.read(true, Sink::Ordered(&mut add), &pool)?;
        Ok(Forest { ids, forest: pool.install(|| builder.finish())?, link_count })
    }
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each edge in the order chosen.
    /// Weights have the shortest form that reads back the same.
    pub fn write_forest(self, Forest { ids, forest, .. }: &Forest) -> Result<(), Error> {
        self.write_links(ids, forest.edges(), None)
    }

    /// Likewise, with any `more` after them.
    pub(super) fn write_links(
        self,
        ids: &Ids,
        edges: &[(u32, u32, f64)],
        more: Option<(&str, Values<'_>)>,
    ) -> Result<()> {
        let columns = [
            ("source", Values::Ids(ids, &|row| edges[row].0)),
            ("target", Values::Ids(ids, &|row| edges[row].1)),
            ("weight", Values::Floats(&|row| edges[row].2)),
        ];
        self.write_table(edges.len(), &Vec::from_iter(columns.into_iter().chain(more)))
    }
}
