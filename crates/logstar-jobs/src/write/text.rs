//! CSV and TSV. Blocks of rows are formatted on all workers and written in order.

use std::io::Write;

use logstar::graph::Id;
use logstar_read::Pool;
use logstar_read::message::Result;
use logstar_read::text::{BYTE_ORDER_MARK, Escape, write_float};

use super::column::{ReadyCells, ResultTable, Values};
use super::in_order::in_order;
use super::passed::Passed;
use super::plain;

pub(super) struct Writer<'a> {
    out: &'a mut (dyn Write + Send),
    delimiter: u8,
    escape: Escape,
    pool: &'a Pool,
    has_begun: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        out: &'a mut (dyn Write + Send),
        delimiter: u8,
        escape: Escape,
        pool: &'a Pool,
    ) -> Self {
        Self { out, delimiter, escape, pool, has_begun: false }
    }

    pub(super) fn write(&mut self, table: &ResultTable<'_>) -> Result<()> {
        let Self { delimiter, escape, pool, has_begun, .. } = *self;
        let new_block = || Block { text: Vec::new(), delimiter, escape };
        let are_ids = Vec::from_iter(table.columns.iter().map(|(_, values)| {
            values.are_ids() || matches!(values, Values::Passed(Passed::Ids(_)))
        }));
        if table.has_header && !has_begun {
            let names: Vec<_> = table
                .columns
                .iter()
                .map(|(name, _)| ReadyCells::Ids(vec![Id::new(*name)]))
                .collect();
            let mut header = new_block();
            header.fill(&names, &are_ids, 1);
            self.out.write_all(&header.text)?;
        }

        self.has_begun = true;
        // One thread at a time may write to a file, and long writes take it half as long.
        let blocks = (table.block_count() / (16 * pool.workers())).clamp(1, 12);
        // A buffer is longer than its text, whose length goes with it.
        let make = |number, (room, len): &mut (Vec<u8>, usize)| {
            *len = 0;
            for number in (number * blocks..table.block_count()).take(blocks) {
                let rows = table.block(number);
                if !table.passes_cells()
                    && let Some(end) = plain::fill(room, *len, table, rows.clone(), delimiter)
                {
                    *len = end;
                } else {
                    room.truncate(*len);
                    let mut block = Block { text: std::mem::take(room), ..new_block() };
                    block.fill(&table.cells(rows.clone())?, &are_ids, rows.len());
                    (*len, *room) = (block.text.len(), block.text);
                }
            }
            Ok(())
        };
        let count = table.block_count().div_ceil(blocks);
        in_order(pool, (count, if blocks > 4 { 4 } else { 8 }), make, |(room, len)| {
            Ok(self.out.write_all(&room[..*len])?)
        })
    }
}

/// Rows in which any ID may need quotes.
struct Block {
    text: Vec<u8>,
    delimiter: u8,
    escape: Escape,
}

impl Block {
    /// Adds to the text.
    fn fill(&mut self, columns: &[ReadyCells<'_>], are_ids: &[bool], rows: usize) {
        for row in 0..rows {
            for (column, &is_id) in columns.iter().zip(are_ids) {
                let (cell, is_quoted) = match column {
                    ReadyCells::Ids(ids) => match ids[row].as_text() {
                        Some(id) => (id, is_padded(id)),
                        None => {
                            ids[row].append_to(&mut self.text);
                            (&[][..], false)
                        }
                    },
                    ReadyCells::Floats(values) => {
                        values[row].inspect(|&value| write_float(&mut self.text, value));
                        (&[][..], false)
                    }
                    ReadyCells::Passed(cells, first) => cells.get(first + row),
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
