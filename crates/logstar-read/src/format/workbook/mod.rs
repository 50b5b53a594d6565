//! A sheet of an Excel workbook, made into CSV with a line for each row. So titles, headers and
//! matrices are found in it as in any text.

mod archive;
mod padding;
mod sheet;

use std::fs::File;
use std::io::BufReader;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};

use self::archive::damaged;
use self::padding::Padded;
use self::sheet::Sheet;
use super::guard::guarded;
use crate::detect::has_ends;
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::{Format, Options};
use crate::source::Text;
use crate::text::UNCALCULATED;

pub(super) fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

/// The chosen sheet, unless the file is some other zip archive.
pub(super) fn open(
    file: File,
    options: &Options,
    chunk_size: usize,
    report: &mut Report,
) -> Result<Option<Text<'static>>> {
    let Some(archive::Workbook { is_uncalculated }) = archive::weigh(&file)? else {
        return Ok(None);
    };
    let mut workbook = guarded(damaged, || Xlsx::new(BufReader::new(file)))?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets: Vec<_> =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect();
    let name = choose(&sheets, options.sheet.as_deref())?;
    let others = if sheets.len() > 1 {
        format!(" of {}", count(sheets.len(), "sheet"))
    } else {
        String::new()
    };
    report.say(format!("workbook, sheet {}{others}", excerpt(name)));
    report.pin(Flag::FORMAT.text(Format::Xlsx));
    report.pin(Flag::SHEET.text(name));

    let has_links = |name: &str| {
        ["edge", "link", "pair", "match"].iter().any(|word| name.to_lowercase().starts_with(word))
    };
    if let Some((other, _)) =
        sheets.iter().find(|(other, is_visible)| *is_visible && has_links(other))
        && options.sheet.is_none()
        && !has_links(name)
    {
        let fact = format!("the links could be on the first sheet or on {}", excerpt(other));
        let advice = phrase!["pass ", Flag::SHEET.text(other), " or ", Flag::SHEET.text(name)];
        return Err(Error::invalid(fact).advise(advice));
    }

    let rivals = sheets
        .iter()
        .filter(|(other, is_visible)| *is_visible && other != name && options.sheet.is_none());
    for (other, _) in rivals {
        let own = first_row(&mut workbook, name)?;
        let theirs = first_row(&mut workbook, other)?;
        // With no known names, it may go on from the first sheet.
        let may_go_on = own.len() == theirs.len()
            && !has_ends(&own)
            && !has_links(name)
            && !own.iter().any(|it| it == "id");
        if own.len() > 1 && (own == theirs || has_ends(&own) && has_ends(&theirs) || may_go_on) {
            let fact =
                format!("the sheets {} and {} have like columns", excerpt(name), excerpt(other));
            let advice = phrase![
                "put all the rows on one, or pass ",
                Flag::SHEET.text(name),
                " or ",
                Flag::SHEET.text(other)
            ];
            return Err(Error::invalid(fact).advise(advice));
        }
    }

    let merged = guarded(damaged, || workbook.merge_cells_by_sheet_name(name))?;
    let mut sheet = Sheet::new(merged.iter().map(|merged| (merged.start, merged.end.0)))?;
    let mut padded = Padded::find(&mut workbook, name)?;
    let mut cells = guarded(damaged, || workbook.worksheet_cells_reader(name))?;
    while let Some(cell) = guarded(damaged, || cells.next_cell_with_formula_metadata())? {
        let is_stand_in =
            cell.value == DataRef::Empty || is_uncalculated && cell.value == DataRef::Float(0.0);
        let value = match cell.value {
            _ if is_stand_in && cell.formula.is_some() => DataRef::SharedString(UNCALCULATED),
            DataRef::Float(number) => {
                padded.shown(cell.pos, number).map_or(cell.value, DataRef::String)
            }
            value => value,
        };
        sheet.add(cell.pos, &value)?;
    }
    Text::of(sheet.into_csv()?, options.skip.unwrap_or(0), chunk_size).map(Some)
}

/// The cells of the first row that has two, unless it is far down, in lower case and sorted.
fn first_row(workbook: &mut Xlsx<BufReader<File>>, sheet: &str) -> Result<Vec<String>> {
    const MOST_CELLS: usize = 100;
    let mut cells = guarded(damaged, || workbook.worksheet_cells_reader(sheet))?;
    let (mut row, mut number) = (Vec::new(), 0);
    for _ in 0..MOST_CELLS {
        let Some(cell) = guarded(damaged, || cells.next_cell())? else { break };
        if std::mem::replace(&mut number, cell.get_position().0) != number {
            if row.len() > 1 {
                break;
            }
            row.clear();
        }
        row.push(Data::from(cell.get_value().clone()).to_string().to_lowercase());
        row.retain(|it| !it.is_empty());
    }
    row.sort_unstable();
    Ok(row)
}

/// The sheet that is asked for, or else the first that is not hidden.
fn choose<'a>(sheets: &'a [(String, bool)], asked: Option<&str>) -> Result<&'a str> {
    let Some(asked) = asked else {
        let first = sheets.iter().find(|(_, is_visible)| *is_visible).or(sheets.first());
        return first
            .map(|(name, _)| name.as_str())
            .ok_or_else(|| Error::invalid("the workbook has no sheet"));
    };
    let by_name = sheets.iter().find(|(name, _)| name.to_lowercase() == asked.to_lowercase());
    let found = by_name.or_else(|| sheets.get(asked.parse::<usize>().ok()?.checked_sub(1)?));
    found.map(|(name, _)| name.as_str()).ok_or_else(|| {
        let names: Vec<_> = sheets.iter().take(40).map(|(name, _)| excerpt(name)).collect();
        let fact = format!(" {}: no such sheet; there are {}", excerpt(asked), names.join(", "));
        Message::new(phrase![Flag::SHEET, fact]).into()
    })
}
