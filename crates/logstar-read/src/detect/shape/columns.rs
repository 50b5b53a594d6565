//! The last phase: from rows to columns.

use super::sample::{Line, Sample};
use super::tools::{self, Tool};
use crate::detect::column::{Column, MAX_COLUMNS};
use crate::detect::schema::Schema;
use crate::detect::{known, names};
use crate::options::{Decimal, Delimiter};
use crate::text;

pub(super) fn schema(
    sample: &Sample<'_>,
    header: Option<&Line<'_>>,
    rows: &[Line<'_>],
    comments: &[Line<'_>],
    width: usize,
    tool: Option<&Tool>,
) -> Schema {
    let is_stray = |row: &Line<'_>| {
        header.is_some_and(|header| header.cells == row.cells)
            || text::is_total(row.cell(0).as_bytes(), row.cells.iter().skip(1))
    };
    let rows = &Vec::from_iter(rows.iter().filter(|row| !is_stray(row)).cloned());
    let mut columns = columns(header, rows, width, sample.delimiter);
    let has_dictionaries = matches!(tool, Some(Tool::Dictionaries));
    if has_dictionaries {
        columns.splice(2.., tools::attributes(rows));
    }
    if !tools::name_fields(&mut columns, comments) {
        known::name_columns(&mut columns);
    }
    Schema {
        columns,
        has_header: header.is_some(),
        delimiter: Some(sample.delimiter),
        has_lines: true,
        quotes_text: quotes_text(header.into_iter().chain(rows)),
        has_dictionaries,
        has_more_columns: width > MAX_COLUMNS,
        ..Schema::default()
    }
}

fn columns(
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
        let cells: Vec<_> = rows.iter().map(|row| row.cell(index).to_owned()).collect();
        let empty = cells.iter().all(String::is_empty);
        let unnamed = name.as_deref().is_some_and(names::is_unnamed);
        let numbers_rows =
            leading && unnamed && cells.iter().all(|cell| cell.parse::<u64>().is_ok());
        let is_filler =
            numbers_rows || (empty && (unnamed || name.is_none() && (leading || index > 1)));
        leading &= is_filler;
        Column { is_filler, ..Column::of_text(name.filter(|name| !name.is_empty()), cells, usual) }
    };
    (0..width.min(MAX_COLUMNS)).map(describe).collect()
}

/// Whether the writer of these rows puts all text in quotes.
fn quotes_text<'a>(rows: impl Iterator<Item = &'a Line<'a>> + Clone) -> bool {
    let mut styles = rows.map(|row| row.text_style);
    styles.clone().any(|style| style.has_quoted) && !styles.any(|style| style.has_bare)
}
