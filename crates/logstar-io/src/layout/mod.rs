//! What a table is. In turn: the `shape` of a text gives its `Top`, as any other format does; then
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
mod shape;
mod top;
mod veto;
mod vocabulary;
mod weight;

pub(crate) use column::{Column, SAMPLE_ROWS, all_names, list_columns};
pub(crate) use foreign::{
    Foreign, other_archive, refuse_binary, refuse_lgl, refuse_paths, refuse_text,
};
pub(crate) use ids::{IdChoice, Records, key_columns};
pub(crate) use kinds::Suspicions;
pub(crate) use known::name_columns;
pub(crate) use names::{completes_ends, has_ends, is_unnamed};
pub(crate) use reading::{Reading, Relation, Weights};
pub(crate) use shape::{Purpose, Shape, advise_groups, advise_ragged};
pub(crate) use top::{Top, starts_clustering};
pub(crate) use veto::Veto;
pub(crate) use vocabulary::Sense;
pub(crate) use weight::Scale;
