//! A table as a [`logstar::perfect::Index`]: each row under the text of its key column.

mod build;
mod file;
mod lines;
mod rows;
mod schema;

pub use build::IndexTable;
pub use file::IndexFile;
pub use lines::KeyCounts;
pub use rows::Rows;
