//! The last phase: from rows to columns.

use super::sample::{self, Line};
use crate::layout::column::Column;
use crate::layout::names;
use crate::options::{Decimal, Delimiter};
use crate::text::{self, Notation};

pub(super) fn columns(
    header: Option<&Line<'_>>,
    rows: &[Line<'_>],
    width: usize,
    delimiter: Delimiter,
) -> Vec<Column> {
    // Where semicolons separate, it is because commas are decimal.
    let usual = if delimiter == Delimiter::SEMICOLON { Decimal::Comma } else { Decimal::Point };
    let mut leading = true;
    let describe = |index| {
        let name = header.map(|header| header.cell(index).trim().to_owned());
        let cells = sample::column(rows, index);
        let present = cells.clone().filter(|cell| !text::is_missing(cell));
        let numbers = present.clone().filter(|cell| text::is_number(cell)).count();
        let empty = cells.clone().all(<[u8]>::is_empty);
        let unnamed = name.as_deref().is_some_and(names::is_unnamed);
        let numbers_rows =
            leading && unnamed && rows.iter().all(|r| r.cell(index).parse::<u64>().is_ok());
        let is_filler =
            numbers_rows || (empty && (unnamed || name.is_none() && (leading || index > 1)));
        leading &= is_filler;
        Column {
            name: name.filter(|name| !name.is_empty()),
            cells: rows.iter().map(|row| row.cell(index).to_owned()).collect(),
            numeric: 2 * numbers > present.count(),
            is_filler,
            is_index: false,
            notation: Notation::suggested_by(cells, usual),
        }
    };
    (0..width.min(sample::MAX_CELLS)).map(describe).collect()
}
