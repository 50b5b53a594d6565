//! [`Rule`]: what a cluster may not hold.

use logstar_read::message::Flag;
use logstar_read::options::Options;

use crate::engine::plan::AskedColumns;

/// The columns of `distinct`, those of `agree`, and then any that is preferred by.
pub(super) fn keys(options: &Options) -> Vec<AskedColumns> {
    let asked = |flag| move |column: &String| AskedColumns { flag, columns: column.clone() };
    let distinct = options.distinct.iter().map(asked(Flag::DISTINCT));
    let preferred = options.prefer.iter().map(|it| &it.column).map(asked(Flag::PREFER));
    distinct.chain(options.agree.iter().map(asked(Flag::AGREE))).chain(preferred).collect()
}

/// In the order in which they are asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    OnePerDataset,
    Distinct,
    Agree,
    MaxSize,
    Apart,
}

impl Rule {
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
