//! What is said to a user: errors and descriptions, and the advice in them.

mod error;
mod flag;
mod observer;
mod phrase;
mod report;

pub use error::Result;
pub use error::{Error, ErrorKind};
pub use flag::Wording;
pub use flag::{Beside, Flag, Setting, for_a_shell};
pub use observer::Nobody;
pub use observer::{Leftovers, Observer};
pub use phrase::{Message, Phrase, acts_on_terminal, count, excerpt, path_name};
pub use report::Report;

pub use crate::phrase;
