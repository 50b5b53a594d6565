//! UTF-8 text, split into lines, rows, fields and numbers.

pub(crate) mod dictionary;
mod lines;
mod marks;
mod number;
mod rows;

pub(crate) use lines::{
    MAX_ROW, is_comment, is_prose, line_count, lines, row_too_long, stated_rows,
};
pub(crate) use marks::Marks;
pub(crate) use number::{
    Notation, is_date, is_missing, is_number, is_truth, whole_number, write_float,
};
pub(crate) use rows::{
    BYTE_ORDER_MARK, DOUBLE_QUOTES, Field, Fields, Row, Rows, undouble, width_before_note,
    write_field,
};
