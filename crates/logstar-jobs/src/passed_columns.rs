//! [`PassedColumns`]: the columns of a table that go through to the output.

use std::ops::Range;

use arrow_array::new_empty_array;
use arrow_schema::SchemaRef;
use logstar_read::Batch;
use logstar_read::message::Result;
use logstar_read::text::{self, UNCALCULATED};

use crate::engine::cell_rules::uncalculated;
use crate::write::{Passed, Texts};

pub(crate) struct PassedColumns {
    /// One for each column, in order.
    pub(crate) slots: Range<usize>,
    /// The column of IDs, and whether a `'` before a formula there is ours.
    pub(crate) id: usize,
    pub(crate) is_escaped: bool,
    /// The one slot holds whole objects of JSON.
    pub(crate) are_objects: bool,
    /// The columns whose values stay JSON.
    pub(crate) json: Vec<usize>,
    /// If the table has types.
    pub(crate) types: Option<SchemaRef>,
}

impl PassedColumns {
    /// Those of a batch, or of no rows.
    pub(crate) fn of(&self, batch: Option<&Batch>) -> Result<Vec<Passed>> {
        self.of_rows(batch, &Vec::from_iter(0..batch.map_or(0, Batch::row_count)))
    }

    /// Only these, which ascend.
    pub(crate) fn of_rows(&self, batch: Option<&Batch>, rows: &[usize]) -> Result<Vec<Passed>> {
        let column = |(column, slot): (usize, usize)| {
            if let Some(types) = self.types.as_ref().filter(|types| column < types.fields().len()) {
                let empty = || new_empty_array(types.field(column).data_type());
                let array =
                    batch.and_then(|batch| batch.array(slot)).cloned().unwrap_or_else(empty);
                let (is_all, all) =
                    (rows.len() == array.len(), Passed::Typed(array, types.clone(), column));
                return if is_all { Ok(all) } else { all.take(rows) };
            }
            let is_id = column == self.id && !self.are_objects;
            let mut cells = Texts::with_room(rows.len());
            for row in batch.iter().flat_map(|batch| rows.iter().map(|&it| batch.row(it))) {
                let cell = row.raw(slot);
                if cell == UNCALCULATED.as_bytes() {
                    return Err(row.place(uncalculated()));
                }
                let cell = if is_id && self.is_escaped { text::unescaped(cell) } else { cell };
                cells.push(cell, row.is_quoted(slot));
            }
            Ok(match (self.are_objects, is_id) {
                (true, _) => Passed::Objects(cells),
                _ if self.json.contains(&column) => Passed::Json(cells),
                (_, true) => Passed::Ids(cells),
                _ => Passed::Text(cells),
            })
        };
        self.slots.clone().enumerate().map(column).collect()
    }
}
