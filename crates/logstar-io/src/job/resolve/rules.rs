//! [`Rules`]: what a caller asks of `resolve`.

use std::num::NonZero;

use crate::job::plan::Asked;
use crate::message::Flag;
use crate::source::Input;

/// What a cluster may not hold, for [`Links::resolve`](crate::Links::resolve).
///
/// ```
/// use logstar::graph::Order;
/// use logstar_io::{Input, Links, Rules};
///
/// let mut rules = Rules::default();
/// rules.distinct.push("shop".into());
/// let scores = Input::reader("scores", &b"a,b,0.9\nb,c,0.8\n"[..]);
/// let shops = Input::reader("shops", &b"id,shop\na,north\nc,north\n"[..]);
/// let found = Links::new([scores]).nodes(shops).resolve(rules, Order::Heaviest)?;
/// assert_eq!((found.clustering.component_count(), found.refused_count), (2, 1));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Rules<'a> {
    /// Two IDs of one dataset, or if the links are bipartite, of one side. Otherwise it implies
    /// [`ReadOptions::datasets`](crate::ReadOptions::datasets).
    pub one_per_dataset: bool,
    /// Two IDs with the same value in any of these columns of the nodes. Empty is no value.
    pub distinct: Vec<String>,
    /// Two IDs with different values in any of these.
    pub agree: Vec<String>,
    /// More IDs than this.
    pub max_size: Option<NonZero<usize>>,
    /// Both ends of a link in any of these. Their IDs are not added.
    pub apart: Vec<Input<'a>>,
    /// Keep the refused links, at 17 bytes each, and not just their number.
    pub list_refused: bool,
}

impl Rules<'_> {
    /// Those of `distinct`, and then those of `agree`.
    pub(super) fn keys(&self) -> Vec<Asked> {
        let asked = |flag| move |column: &String| Asked { flag, columns: column.clone() };
        let distinct = self.distinct.iter().map(asked(Flag::DISTINCT));
        distinct.chain(self.agree.iter().map(asked(Flag::AGREE))).collect()
    }
}

/// In the order in which they are asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    OnePerDataset,
    Distinct,
    Agree,
    MaxSize,
    Apart,
}

impl Kind {
    pub(super) fn flag(self) -> Flag {
        match self {
            Self::OnePerDataset => Flag::ONE_PER_DATASET,
            Self::Distinct => Flag::DISTINCT,
            Self::Agree => Flag::AGREE,
            Self::MaxSize => Flag::MAX_SIZE,
            Self::Apart => Flag::APART,
        }
    }
}
