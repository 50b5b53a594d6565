//! Text, from bytes to fields: decoded, cut into chunks of whole lines, marked,
//! and split into rows.

mod chunks;
mod decode;
mod marks;
mod number;
mod rows;

pub(crate) use chunks::{CHUNK_SIZE, Chunks, MAX_ROW, line_count, lines, row_too_long};
pub(crate) use decode::Decoder;
pub(crate) use marks::Marks;
pub(crate) use number::{Notation, is_missing, is_number, write_float};
pub(crate) use rows::{BYTE_ORDER_MARK, Field, Fields, Row, Rows, undouble};
