//! CSV and TSV. Blocks of rows are formatted on all workers and written in order.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::column::{Cells, Table};
use super::formula::{Formulas, is_formula};
use crate::message::Result;
use crate::text::{BYTE_ORDER_MARK, write_float};
use crate::threads::{self, Turns};

pub(super) fn write(
    out: &mut (dyn Write + Send),
    table: &Table<'_>,
    delimiter: u8,
    formulas: &Formulas,
    workers: usize,
) -> Result<()> {
    let new_block = || Block { text: Vec::new(), delimiter, escape: formulas.escape };
    if table.has_header {
        let names: Vec<_> =
            table.columns.iter().map(|(name, _)| Cells::Text(vec![name.as_bytes()])).collect();
        let mut header = new_block();
        header.format(&names, 1).into_iter().for_each(|formula| formulas.saw(0, formula));
        out.write_all(&header.text)?;
    }

    let blocks = table.block_count();
    let (writing, next) = (Turns::new(out), AtomicUsize::new(0));
    let work = || {
        let mut block = new_block();
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            if number >= blocks {
                return Ok(());
            }
            let (rows, cells) = table.block(number);
            if let Some(formula) = block.format(&cells, rows) {
                formulas.saw(number, formula);
            }
            writing.take(number as u64, |out| Ok(out.write_all(&block.text)?))?;
        }
    };
    threads::run(workers.min(blocks), |number| writing.stop(number), work)
}

struct Block {
    text: Vec<u8>,
    delimiter: u8,
    escape: bool,
}

impl Block {
    /// Replaces the text, and returns the first formula that it holds unescaped.
    ///
    /// Few IDs need quotes, and searching each for a reason costs more than
    /// copying it. So the block is first written with none, and checked whole.
    fn format<'a>(&mut self, columns: &[Cells<'a>], rows: usize) -> Option<&'a [u8]> {
        let formula = self.fill::<false>(columns, rows);
        if self.special_bytes() != rows * columns.len() {
            self.fill::<true>(columns, rows);
        }
        formula
    }

    #[inline]
    fn is_special(&self, byte: u8) -> bool {
        (byte == self.delimiter) | (byte == b'"') | (byte == b'\n') | (byte == b'\r')
    }

    fn special_bytes(&self) -> usize {
        // Counting in bytes lets the compiler use every lane of a vector.
        let count = |bytes: &[u8]| bytes.iter().map(|&b| u8::from(self.is_special(b))).sum::<u8>();
        self.text.chunks(224).map(|bytes| usize::from(count(bytes))).sum()
    }

    fn fill<'a, const QUOTES: bool>(
        &mut self,
        columns: &[Cells<'a>],
        rows: usize,
    ) -> Option<&'a [u8]> {
        let mut formula = None;
        self.text.clear();
        for row in 0..rows {
            for column in columns {
                match column {
                    Cells::Text(ids) => {
                        let is_formula = is_formula(ids[row]);
                        if is_formula && !self.escape {
                            formula.get_or_insert(ids[row]);
                        }
                        self.push_id::<QUOTES>(ids[row], is_formula && self.escape);
                    }
                    Cells::Floats(values) => write_float(&mut self.text, values[row]),
                    Cells::Counts(values) => {
                        self.text
                            .extend_from_slice(itoa::Buffer::new().format(values[row]).as_bytes());
                    }
                }
                self.text.push(self.delimiter);
            }
            *self.text.last_mut().expect("a column") = b'\n';
        }
        formula
    }

    #[inline(always)]
    fn push_id<const QUOTES: bool>(&mut self, id: &[u8], escape: bool) {
        // A reader would drop the blanks around a bare field, and a mark before it.
        let padded = matches!(id, [b' ' | b'\t', ..] | [.., b' ' | b'\t'])
            || id.starts_with(BYTE_ORDER_MARK);
        let quoted = padded || QUOTES && id.iter().any(|&byte| self.is_special(byte));
        if !quoted && !escape {
            return self.text.extend_from_slice(id);
        }
        let quote = quoted.then_some(b'"');
        self.text.extend(quote.into_iter().chain(escape.then_some(b'\'')));
        for &byte in id {
            self.text.extend((byte == b'"').then_some(byte).into_iter().chain([byte]));
        }
        self.text.extend(quote);
    }
}
