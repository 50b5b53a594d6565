//! UTF-8 text, split into lines, rows, fields and numbers.

pub mod dictionary;
mod field;
mod formula;
mod lines;
mod markers;
mod marks;
mod number;
mod pattern;
mod remarks;
mod rows;
mod runaway;
mod spelling;

pub(crate) use field::write_field;
pub use field::{BYTE_ORDER_MARK, Field, trimmed, undouble};
pub use formula::Escape;
pub use formula::unescaped;
pub use lines::{MAX_RESULT_ROW, MAX_ROW, line_count, lines};
pub(crate) use lines::{is_overlong, refuse_hole, row_too_long};
pub use markers::{MARKERS, Marker, TOTALS, UNCALCULATED, is_missing, marker};
pub use marks::Marks;
pub use number::{Notation, is_number, is_truth, write_float};
pub(crate) use number::{is_date, whole_number};
pub use pattern::{FieldPlace, Pattern};
pub(crate) use remarks::{
    is_comment, is_footer, is_note, is_prose, is_total, says_bipartite, stated_rows,
};
pub use rows::{DOUBLE_QUOTES, RowPlace, Rows};
pub(crate) use rows::{bare_quotes, width_before_note};
pub(crate) use runaway::Runaways;
pub use spelling::{Spelling, composed, digits, is_list, lower_case, other_forms};
