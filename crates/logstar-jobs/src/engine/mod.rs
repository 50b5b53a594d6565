//! From inputs to numbered links. A row passes these in turn:
//!
//! | Module | What it does |
//! |---|---|
//! | `reader` | Opens each input, as the job's `plan` asks. |
//! | `choose` | Picks a table's columns, and makes a `linker` for them. |
//! | `drive` | Has the library's rounds take its pieces through the rest, on all workers. |
//! | `linker` | Makes a link of a row, by the `cell_rules`, and puts it in a `link_list`. The usual rows take a short cut, in `runs` or `arrays`. |
//! | `erasure` | If only the nodes count, takes out the rows that have other IDs. |
//! | `id_checks` | Gathers the `facts` that only the numbered links show. |
//! | `sink` | Gives the links to the job. |

mod arrays;
pub(crate) mod cell_rules;
pub(crate) mod choose;
mod codes;
mod drive;
mod erasure;
pub(crate) mod facts;
pub(crate) mod held;
pub(crate) mod id_checks;
pub(crate) mod keys;
pub(crate) mod link_list;
pub(crate) mod linker;
mod members;
mod naturals;
pub(crate) mod nodes;
mod own_numbers;
mod padding;
pub(crate) mod plan;
pub(crate) mod reader;
mod runs;
pub(crate) mod sides;
pub(crate) mod sink;
mod take;
pub(crate) mod weighing;
