//! A sheet of an Excel workbook, made into CSV with a line for each row. So titles, headers and
//! matrices are found in it as in any text.

mod archive;

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use self::archive::damaged;
use super::guard::guarded;
use crate::message::{Error, Flag, Message, Report, Result, count, excerpt, phrase};
use crate::options::{Format, ReadOptions};
use crate::source::Text;
use crate::text::{write_field, write_float};

/// Of the rectangle that a sheet's filled cells lie in.
const MAX_CELLS: u64 = 1 << 28;

pub(super) fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

/// The chosen sheet, unless the file is some other zip archive.
pub(super) fn open(
    file: File,
    options: &ReadOptions,
    chunk_size: usize,
    report: &mut Report,
) -> Result<Option<Text<'static>>> {
    if !archive::weigh(&file)? {
        return Ok(None);
    }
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

    let mut cells = guarded(damaged, || workbook.worksheet_cells_reader(name))?;
    let mut sheet = Sheet::default();
    while let Some(cell) = guarded(damaged, || cells.next_cell())? {
        sheet.add(cell.get_position(), cell.get_value())?;
    }
    Text::of(sheet.padded()?, options.skip.unwrap_or(0), chunk_size).map(Some)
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

/// Rows as CSV, which lack their empty cells at the end until the widest is known.
#[derive(Default)]
struct Sheet {
    text: Vec<u8>,
    /// For each row that has a cell: its number, where it ends in `text`, and its last column.
    rows: Vec<(u32, usize, u32)>,
    last_column: u32,
}

impl Sheet {
    fn add(&mut self, (row, column): (u32, u32), value: &DataRef<'_>) -> Result<()> {
        if matches!(value, DataRef::Empty) {
            return Ok(());
        }
        self.last_column = self.last_column.max(column);
        if (u64::from(row) + 1).saturating_mul(u64::from(self.last_column) + 1) > MAX_CELLS {
            return Err(Error::too_large(format_args!(
                "the sheet spans more than the limit of {MAX_CELLS} cells"
            )));
        }
        let before = match self.rows.last() {
            Some(&(last_row, _, last)) if (last_row, last) >= (row, column) => {
                return Err(damaged("its cells are out of order"));
            }
            Some(&(last_row, _, last)) if last_row == row => self.rows.pop().map_or(0, |_| last),
            _ => 0,
        };
        // Any number of cells may share one long string.
        let len = if let DataRef::SharedString(text) = value { 2 * text.len() } else { 0 };
        self.text
            .try_reserve((column - before) as usize + len + 64)
            .map_err(|_| logstar::CapacityError::OutOfMemory)?;
        self.text.extend((before..column).map(|_| b','));
        write(&mut self.text, value);
        self.rows.push((row, self.text.len(), column));
        if self.text.len() as u64 > archive::MAX_BYTES {
            return Err(archive::too_large());
        }
        Ok(())
    }

    fn padded(self) -> Result<File> {
        let (mut out, mut start, mut next_row) = (BufWriter::new(tempfile::tempfile()?), 0, 0);
        for (row, end, last) in self.rows {
            out.write_all(&b"\n".repeat((row - next_row) as usize))?;
            out.write_all(&self.text[start..end])?;
            out.write_all(&b",".repeat((self.last_column - last) as usize))?;
            out.write_all(b"\n")?;
            (start, next_row) = (end, row + 1);
        }
        let mut file = out.into_inner().map_err(|error| error.into_error())?;
        file.rewind()?;
        Ok(file)
    }
}

fn write(csv: &mut Vec<u8>, value: &DataRef<'_>) {
    /// Excel keeps 15 digits, so a longer ID has lost some. With an exponent it draws a warning.
    const EXACT: f64 = 1e15;
    let text = match value {
        DataRef::Empty => return,
        DataRef::SharedString(text) => return write_field(csv, text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return write_field(csv, text);
        }
        DataRef::Float(number) if number.abs() < EXACT => return write_float(csv, *number),
        DataRef::Float(number) => format!("{number:e}").replace('e', "e+"),
        DataRef::Int(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            return write_float(csv, time.as_f64());
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    };
    csv.extend_from_slice(text.as_bytes());
}
