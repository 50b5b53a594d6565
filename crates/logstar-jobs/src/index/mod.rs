//! A table as a [`logstar::perfect::Index`]: each row under the text of its key column.

mod build;
mod file;
mod lines;
mod rows;
mod schema;

pub use file::IndexFile;
