//! UTF-8 text, split into lines, rows, fields and numbers.

mod cells;
pub(crate) mod dictionary;
mod field;
mod formula;
mod lines;
mod markers;
mod marks;
mod naturals;
mod number;
mod pattern;
mod remarks;
mod rows;
mod spelling;

pub(crate) use cells::{Texts, write_uuid};
pub(crate) use field::{BYTE_ORDER_MARK, Field, trimmed, undouble, write_field};
pub use formula::Escape;
pub(crate) use formula::unescaped;
pub(crate) use lines::{
    MAX_RESULT_ROW, MAX_ROW, is_overlong, line_count, lines, refuse_hole, row_too_long,
};
pub(crate) use markers::{MARKERS, Marker, TOTALS, UNCALCULATED, is_missing, marker};
pub(crate) use marks::Marks;
pub(crate) use naturals::naturals;
pub(crate) use number::{Notation, is_date, is_number, is_truth, whole_number, write_float};
pub(crate) use pattern::{Pattern, Place};
pub(crate) use remarks::{
    is_comment, is_footer, is_note, is_prose, is_total, says_bipartite, stated_rows,
};
pub(crate) use rows::{DOUBLE_QUOTES, Fields, Row, Rows, width_before_note};
pub(crate) use spelling::{Spelling, composed, is_list, other_forms};
