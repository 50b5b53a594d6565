//! Opens a table of any format, and gives its schema and its raw cells. It knows no job, numbers no
//! ID and prints nothing. It is internal, and has no stable interface.
//!
//! [`open`] gives the [`Tables`] of an input: one, or the parts of a folder. The caller reads a
//! [`Table`]'s schema, says which columns are [`Wanted`], and pulls [`Pieces`] of them.
//!
//! The first Parquet file, Arrow file or workbook that is read wraps the process's panic hook, to
//! keep quiet about its decoder's panics on damaged files.

#![allow(missing_docs, missing_debug_implementations)]

pub mod detect;
mod format;
pub mod message;
pub mod options;
mod pieces;
mod pool;
pub mod source;
pub mod text;

pub use self::format::{Digits, Request, StoredMatrix, Table, Tables, Vector, open, read_matrix};
pub use self::pieces::{
    Batch, CellUse, Counter, Cutter, MatrixCell, Parser, Piece, Pieces, Row, RowUse, Span, Wanted,
    is_uuid,
};
pub use self::pool::Pool;
