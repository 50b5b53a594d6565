//! What a table is. In turn: the `shape` of a text gives its `Schema`, as any other format does; then
//! `known` layouts, `names` and the `candidates` among its columns give a `Reading` of that.
//!
//! Nothing here reads a link. `docs/input.md` has the rules. Where they leave two readings, the
//! result is an error that names the flags for each, because a guess gives plausible, wrong clusters.

mod candidates;
mod column;
mod ends;
mod foreign;
mod ids;
mod kinds;
mod known;
mod names;
mod profile;
mod reading;
mod scale;
mod schema;
mod shape;
mod veto;
mod vocabulary;
mod weight;

pub(crate) use column::all_names;
pub use column::{Column, SAMPLE_ROWS, list_columns};
pub use foreign::Foreign;
pub(crate) use foreign::{other_archive, refuse_binary, refuse_lgl, refuse_paths, refuse_text};
pub use ids::{Folding, IdChoice, KeyColumn, Records, key_columns};
pub use kinds::Suspicions;
pub(crate) use known::name_columns;
pub(crate) use names::{completes_ends, has_ends, is_unnamed};
pub use reading::{Reading, Relation, Weights};
pub use scale::Scale;
pub(crate) use schema::starts_clustering;
pub use schema::{Graph, GraphForm, GraphWeights, Schema};
pub use shape::{Purpose, Shape};
pub(crate) use shape::{advise_groups, advise_ragged, advise_whole_lines};
pub use veto::{Veto, verdict, verdict_column};
pub use vocabulary::Sense;
