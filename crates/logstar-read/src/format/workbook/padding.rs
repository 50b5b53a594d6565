//! [`Padded`]: the cells whose number format spells an ID, as `00000` makes `00123` of 123.

use std::collections::VecDeque;
use std::fs::File;
use std::io::BufReader;

use calamine::{Style, Xlsx};

use super::archive::damaged;
use crate::format::guard::guarded;
use crate::message::Result;

pub(super) struct Padded {
    /// For each style that pads, its characters, with `None` for a digit.
    patterns: Vec<Option<Vec<Option<char>>>>,
    /// The row, the column and the style of each such cell that is still to come.
    cells: VecDeque<(u32, u32, usize)>,
}

impl Padded {
    /// It takes a pass over the sheet, if some style of the workbook pads.
    pub(super) fn find(workbook: &mut Xlsx<BufReader<File>>, sheet: &str) -> Result<Self> {
        let mut reader = guarded(damaged, || workbook.worksheet_cells_reader(sheet))?;
        let of_style = |style: &Style| pattern(&style.number_format.as_ref()?.format_code);
        let patterns = Vec::from_iter(reader.styles().iter().map(of_style));
        let (mut cells, is_used) = (VecDeque::new(), patterns.iter().any(Option::is_some));
        while is_used && let Some(cell) = guarded(damaged, || reader.next_style_id())? {
            cells.extend(Some(cell).filter(|_| patterns[cell.2].is_some()));
        }
        Ok(Self { patterns, cells })
    }

    /// What a spreadsheet shows of a natural number in such a cell. Places must ascend.
    pub(super) fn shown(&mut self, place: (u32, u32), number: f64) -> Option<String> {
        while self.cells.pop_front_if(|cell| (cell.0, cell.1) < place).is_some() {}
        let &(.., style) = self.cells.front().filter(|cell| (cell.0, cell.1) == place)?;
        let pattern = self.patterns[style].as_ref()?;
        if number.fract() != 0.0 || !(0.0..1e15).contains(&number) {
            return None;
        }
        let places = pattern.iter().filter(|it| it.is_none()).count();
        let digits = format!("{:0places$}", number as u64);
        // The first place takes the digits that the others leave.
        let (mut rest, mut width, mut shown) = (&*digits, digits.len() - places + 1, String::new());
        for character in pattern {
            if let Some(character) = character {
                shown.push(*character);
            } else {
                shown += &rest[..width];
                (rest, width) = (&rest[width..], 1);
            }
        }
        Some(shown)
    }
}

/// That of a format with two zeros or more, and otherwise only fixed text.
fn pattern(code: &str) -> Option<Vec<Option<char>>> {
    /// Excel's limit.
    const MAX_LEN: usize = 255;
    let (mut characters, mut pattern) = (code.chars(), Vec::new());
    while let Some(character) = characters.next() {
        match character {
            '0' => pattern.push(None),
            '\\' => pattern.push(Some(characters.next()?)),
            '"' => pattern.extend(characters.by_ref().take_while(|&it| it != '"').map(Some)),
            '-' | '+' | ' ' | '(' | ')' => pattern.push(Some(character)),
            // The rest is for other numbers than positive ones.
            ';' => break,
            _ => return None,
        }
    }
    let places = pattern.iter().filter(|it| it.is_none()).count();
    (places > 1 && pattern.len() <= MAX_LEN).then_some(pattern)
}
