//! An Excel workbook of one sheet, which is held in memory. IDs are strings, and nothing is a formula.

use std::io::Write;

use logstar_read::message::{Error, Result};
use rust_xlsxwriter::{
    DataValidation, DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError,
};

use super::column::{EachPart, ResultTable, TypedCell, Values};
use super::passed::Passed;

/// A column, and what its cells may be filled with.
pub(super) type ChoiceList = (u16, &'static [&'static str]);

pub(super) fn write(
    out: &mut dyn Write,
    make: impl FnOnce(&mut EachPart<'_>) -> Result<()>,
    choices: Option<ChoiceList>,
) -> Result<()> {
    let (mut book, mut next) = (Workbook::new(), 0);
    // The bytes of a result do not depend on the clock.
    let epoch = ExcelDateTime::from_ymd(1980, 1, 1).map_err(failure)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&epoch));
    let sheet = book.add_worksheet();
    make(&mut |table| append(sheet, &mut next, table))?;
    if let Some((column, choices)) = choices {
        let list = DataValidation::new().allow_list_strings(choices).map_err(failure)?;
        sheet.add_data_validation(1, column, next.max(2) - 1, column, &list).map_err(failure)?;
        sheet.set_freeze_panes(1, 0).map_err(failure)?.set_autofit_max_width(300).autofit();
    }
    Ok(out.write_all(&book.save_to_buffer().map_err(failure)?)?)
}

/// Writes from the row `next` on.
fn append(sheet: &mut Worksheet, next: &mut u32, table: &ResultTable<'_>) -> Result<()> {
    const ROWS: usize = 1 << 20;
    if *next as usize + table.rows > ROWS || table.columns.len() > usize::from(u16::MAX) {
        return Err(failure(XlsxError::RowColumnLimitError));
    } else if table.has_header && *next == 0 {
        sheet.write_row(0, 0, table.columns.iter().map(|column| column.0)).map_err(failure)?;
        *next = 1;
    }
    let mut digits = Vec::new();
    for rows in (0..table.block_count()).map(|number| table.block(number)) {
        let columns = table.cells(rows.clone())?;
        for row in 0..rows.len() {
            for ((&(_, values), cells), column) in table.columns.iter().zip(&columns).zip(0..) {
                let written = match cells.get(row, values, &mut digits)? {
                    TypedCell::None => continue,
                    TypedCell::Truth(truth) => sheet.write_boolean(*next, column, truth),
                    TypedCell::Number(text) if let Some(number) = exactly(text) => {
                        sheet.write_number(*next, column, number)
                    }
                    TypedCell::Text(text)
                        if matches!(values, Values::Passed(Passed::Text(_)))
                            && let Some(number) =
                                exactly(text).filter(|it| it.to_string() == text) =>
                    {
                        sheet.write_number(*next, column, number)
                    }
                    TypedCell::Number(text) | TypedCell::Text(text) => {
                        sheet.write_string(*next, column, text)
                    }
                };
                written
                    .map_err(|error| failure(error).prefixed(format_args!("row {}", *next + 1)))?;
            }
            *next += 1;
        }
    }
    Ok(())
}

/// Unless it is infinite, or has more whole digits than Excel keeps.
fn exactly(text: &str) -> Option<f64> {
    text.parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && (number.abs() < 1e15 || text.contains('e')))
}

fn failure(error: XlsxError) -> Error {
    let limit = match error {
        XlsxError::RowColumnLimitError => "a sheet holds 1,048,576 rows and 16,384 columns",
        XlsxError::MaxStringLengthExceeded => "a cell of a sheet holds 32,767 characters",
        other => return Error::invalid(other),
    };
    Error::too_large(format_args!("the result passes Excel's limit: {limit}"))
        .advise("write .csv or .parquet")
}
