//! CSV and TSV. Blocks of rows are formatted on all workers and written in order.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

use logstar::graph::Id;

use super::column::{Cells, Table, Values};
use super::passed::Passed;
use super::plain;
use crate::message::Result;
use crate::text::{BYTE_ORDER_MARK, Escape, write_float};
use crate::threads::{self, Turns};

pub(super) struct Writer<'a> {
    out: &'a mut (dyn Write + Send),
    delimiter: u8,
    escape: Escape,
    workers: usize,
    has_begun: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        out: &'a mut (dyn Write + Send),
        delimiter: u8,
        escape: Escape,
        workers: usize,
    ) -> Self {
        Self { out, delimiter, escape, workers, has_begun: false }
    }

    pub(super) fn write(&mut self, table: &Table<'_>) -> Result<()> {
        let Self { delimiter, escape, workers, has_begun, .. } = *self;
        let new_block = || Block { text: Vec::new(), delimiter, escape };
        let are_ids = Vec::from_iter(table.columns.iter().map(|(_, values)| {
            values.are_ids() || matches!(values, Values::Passed(Passed::Ids(_)))
        }));
        if table.has_header && !has_begun {
            let names: Vec<_> =
                table.columns.iter().map(|(name, _)| Cells::Ids(vec![Id::new(*name)])).collect();
            let mut header = new_block();
            header.fill(&names, &are_ids, 1);
            self.out.write_all(&header.text)?;
        }

        self.has_begun = true;
        let blocks = table.block_count();
        let (writing, next) = (Turns::new(&mut *self.out), AtomicUsize::new(0));
        let work = || {
            let (mut room, mut block) = (Vec::new(), new_block());
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= blocks {
                    return Ok(());
                }
                let rows = table.block(number);
                let text = if !table.passes_cells()
                    && let Some(len) = plain::fill(&mut room, table, rows.clone(), delimiter)
                {
                    &room[..len]
                } else {
                    let cells = match table.cells(rows.clone()) {
                        Ok(cells) => cells,
                        Err(error) => return writing.take(number as u64, |_| Err(error)),
                    };
                    block.fill(&cells, &are_ids, rows.len());
                    &block.text
                };
                writing.take(number as u64, |out| Ok(out.write_all(text)?))?;
            }
        };
        threads::run(workers.min(blocks), |number| writing.stop(number), work)
    }
}

/// Rows in which any ID may need quotes.
struct Block {
    text: Vec<u8>,
    delimiter: u8,
    escape: Escape,
}

impl Block {
    /// Replaces the text.
    fn fill(&mut self, columns: &[Cells<'_>], are_ids: &[bool], rows: usize) {
        self.text.clear();
        for row in 0..rows {
            for (column, &is_id) in columns.iter().zip(are_ids) {
                let (cell, is_quoted) = match column {
                    Cells::Ids(ids) => match ids[row].as_text() {
                        Some(id) => (id, is_padded(id)),
                        None => {
                            ids[row].append_to(&mut self.text);
                            (&[][..], false)
                        }
                    },
                    Cells::Floats(values) => {
                        values[row].inspect(|&value| write_float(&mut self.text, value));
                        (&[][..], false)
                    }
                    Cells::Passed(cells, first) => cells.get(first + row),
                };
                self.push(cell, is_quoted, self.escape.applies_to(cell, is_id));
                self.text.push(self.delimiter);
            }
            *self.text.last_mut().expect("a column") = b'\n';
        }
    }

    #[inline(always)]
    fn push(&mut self, id: &[u8], quoted: bool, escape: bool) {
        let quoted =
            id.iter().fold(quoted, |any, &byte| any | plain::is_special(byte, self.delimiter));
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

/// A reader would drop the blanks around a bare field, and a mark before it.
#[inline(always)]
fn is_padded(id: &[u8]) -> bool {
    matches!(id, [b' ' | b'\t', ..] | [.., b' ' | b'\t']) || id.starts_with(BYTE_ORDER_MARK)
}
