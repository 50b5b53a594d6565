//! What a caller may say about an input, in place of detection.

mod condition;
mod dialect;
mod format;
mod read;

pub use condition::Condition;
pub use dialect::{Decimal, Delimiter, Encoding};
pub use format::Format;
pub use read::ReadOptions;
