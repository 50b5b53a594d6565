//! UTF-8 text, split into lines, rows, fields and numbers.

mod lines;
mod marks;
mod number;
mod rows;

pub(crate) use lines::{MAX_ROW, is_comment, is_prose, line_count, lines, row_too_long};
pub(crate) use marks::Marks;
pub(crate) use number::{Notation, is_missing, is_number, whole_number, write_float};
pub(crate) use rows::{BYTE_ORDER_MARK, Field, Fields, Row, Rows, undouble, width_before_note};
