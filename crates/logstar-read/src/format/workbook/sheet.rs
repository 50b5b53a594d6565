//! [`Sheet`]: cells in, CSV out.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use calamine::DataRef;

use super::archive::{self, damaged};
use crate::message::{Error, Result};
use crate::text::{write_field, write_float};

/// Of the rectangle that a sheet's filled cells lie in.
const MAX_CELLS: u64 = 1 << 28;

/// A row and a column, from 0.
type Place = (u32, u32);

/// Rows as CSV, which lack their empty cells at the end until the widest is known.
pub(super) struct Sheet {
    /// Any number of cells may share one long string, so this is a file.
    text: BufWriter<File>,
    len: u64,
    /// For each row that has a cell: its number, where it ends in `text`, and its last column.
    rows: Vec<(u32, u64, u32)>,
    last_column: u32,
    /// The first cell of each merged range, and its last row.
    merged: BTreeMap<Place, u32>,
    /// A merged value stands in each of its rows: where next, as CSV, and up to which row.
    repeats: BTreeMap<Place, (Vec<u8>, u32)>,
}

impl Sheet {
    pub(super) fn new(merged: impl Iterator<Item = (Place, u32)>) -> Result<Self> {
        let (text, (len, rows, last_column, repeats)) =
            (BufWriter::new(tempfile::tempfile()?), Default::default());
        Ok(Self { text, len, rows, last_column, merged: merged.collect(), repeats })
    }

    pub(super) fn add(&mut self, place: Place, value: &DataRef<'_>) -> Result<()> {
        if matches!(value, DataRef::Empty) {
            return Ok(());
        }
        let mut field = Vec::new();
        write(&mut field, value);
        self.repeat_before(place)?;
        self.repeats.remove(&place);
        self.put(place, field, self.merged.get(&place).copied().unwrap_or(0))
    }

    fn repeat_before(&mut self, end: Place) -> Result<()> {
        while let Some(next) = self.repeats.first_entry().filter(|next| *next.key() < end) {
            let (place, (field, last_row)) = next.remove_entry();
            self.put(place, field, last_row)?;
        }
        Ok(())
    }

    fn put(&mut self, (row, column): Place, field: Vec<u8>, last_row: u32) -> Result<()> {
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
        self.text.write_all(&b",".repeat((column - before) as usize))?;
        self.text.write_all(&field)?;
        self.len += u64::from(column - before) + field.len() as u64;
        if row < last_row {
            self.repeats.insert((row + 1, column), (field, last_row));
        }
        self.rows.push((row, self.len, column));
        if self.len > archive::MAX_BYTES {
            return Err(archive::too_large());
        }
        Ok(())
    }

    pub(super) fn into_csv(mut self) -> Result<File> {
        self.repeat_before((self.rows.last().map_or(0, |last| last.0), u32::MAX))?;
        let (mut out, mut start, mut next_row) = (BufWriter::new(tempfile::tempfile()?), 0, 0);
        let mut text = BufReader::new(rewound(self.text)?);
        for (row, end, last) in self.rows {
            out.write_all(&b"\n".repeat((row - next_row) as usize))?;
            io::copy(&mut text.by_ref().take(end - start), &mut out as &mut dyn Write)?;
            out.write_all(&b",".repeat((self.last_column - last) as usize))?;
            out.write_all(b"\n")?;
            (start, next_row) = (end, row + 1);
        }
        Ok(rewound(out)?)
    }
}

fn rewound(written: BufWriter<File>) -> io::Result<File> {
    let mut file = written.into_inner().map_err(|error| error.into_error())?;
    file.rewind().map(|()| file)
}

fn write(csv: &mut Vec<u8>, value: &DataRef<'_>) {
    /// Excel keeps 15 digits, so a longer ID has lost some. The exponent shows that.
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
            (.., hour, minute, second, _) if time.as_f64() < 1.0 => {
                format!("{hour:02}:{minute:02}:{second:02}")
            }
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    };
    csv.extend_from_slice(text.as_bytes());
}
