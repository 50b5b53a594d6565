//! What is said to a user: errors and descriptions, and the advice in them.

mod error;
mod flag;
mod observer;
mod phrase;
mod report;

pub(crate) use error::Result;
pub use error::{Error, ErrorKind};
pub use flag::Wording;
pub(crate) use flag::{Beside, Flag, Setting, for_a_shell};
pub(crate) use observer::Nobody;
pub use observer::{Leftovers, Observer};
pub(crate) use phrase::{Message, Phrase, acts_on_terminal, count, excerpt, path_name, phrase};
pub(crate) use report::Report;
