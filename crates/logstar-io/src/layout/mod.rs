//! What a table is. In turn: the `shape` of a text gives its `Top`, as any other format does;
//! then `known` layouts, `names` and `evidence` give a `Reading` of that, with its `doubts`.
//!
//! Nothing here reads a link. `docs/input.md` has the rules. A reading that nothing in the file
//! confirms is an error or a warning that names the flag, because a silent misreading gives
//! plausible, wrong clusters.

mod column;
mod doubts;
mod ends;
mod evidence;
mod first_line;
mod foreign;
mod ids;
mod known;
mod names;
mod nature;
mod path;
mod reading;
mod shape;
mod top;
mod weight;

pub(crate) use column::{Column, SAMPLE_ROWS, list_columns};
pub(crate) use doubts::has_only_integers;
pub(crate) use first_line::FirstLine;
pub(crate) use foreign::{Foreign, other_archive, refuse_binary, refuse_lgl, refuse_text};
pub(crate) use ids::{Records, doubt_record_ids, id_columns, key_columns};
pub(crate) use known::name_columns;
pub(crate) use names::is_unnamed;
pub(crate) use path::{doubt_end_above, names_datasets};
pub(crate) use reading::{Reading, Weights};
pub(crate) use shape::{Purpose, Shape, advise_groups};
pub(crate) use top::{Top, starts_clustering};
