//! What a table is. In turn: the [`shape`] of a text, its [`Column`]s, and their [`Roles`].
//!
//! Nothing here reads a link. `docs/input.md` has the rules. Where they allow two readings, the
//! result is an error or a warning that names the flag, because a silent misreading gives
//! plausible, wrong clusters.

mod column;
mod doubts;
mod foreign;
mod names;
mod roles;
mod shape;
mod weight;

pub(crate) use column::{Column, list_columns};
pub(crate) use doubts::about_the_ends;
pub(crate) use foreign::{Foreign, refuse_binary, refuse_text};
pub(crate) use names::is_unnamed;
pub(crate) use roles::{Roles, id_column, starts_clustering};
pub(crate) use shape::{Purpose, Shape};
