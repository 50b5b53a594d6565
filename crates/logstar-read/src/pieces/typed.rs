//! The rows of a table with typed columns, a few thousand at a time.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::Field;

use super::arrays::{self, IdCells};
use crate::message::{Error, Result, excerpt};

pub(crate) const BATCH_ROWS: usize = 4096;

/// About the most that a part decodes to, since its values and new IDs are held until its round ends.
pub(crate) const PART_BYTES: usize = 16 << 20;

pub(crate) type NextPart<'a> = Box<dyn FnMut() -> Result<Option<TypedPart<'a>>> + Send + 'a>;

/// Some rows, which any thread can decode.
pub(crate) struct TypedPart<'a> {
    pub(crate) rows: u64,
    /// About what a row decodes to.
    pub(crate) row_bytes: usize,
    /// The share of the table that ends with it, if that is known.
    pub(crate) done: Option<f64>,
    pub(crate) records: NextRecords<'a>,
}

/// Gives up to [`BATCH_ROWS`] more rows of the used columns.
pub(crate) type NextRecords<'a> = Box<dyn FnMut() -> Result<Option<RecordBatch>> + Send + 'a>;

/// What holds for all batches of a table.
pub(crate) struct UsedColumns {
    /// The table's columns that a batch has, ascending.
    pub(crate) places: Vec<usize>,
    /// Those that hold UUIDs, though their Arrow type may not say so. They ascend.
    pub(crate) uuids: Vec<usize>,
    /// Bytes are IDs as they stand. In a file they have to be text, as its results will be.
    pub(crate) is_raw: bool,
}

/// The parts of a table, in turn.
pub(crate) struct TypedParts<'a> {
    next: NextPart<'a>,
    /// So far.
    pub(super) rows: u64,
    used: Arc<UsedColumns>,
}

/// The batches of a part, in turn.
pub(super) struct TypedPiece<'a> {
    pub(super) part: TypedPart<'a>,
    rows_before: u64,
    used: Arc<UsedColumns>,
}

impl<'a> TypedParts<'a> {
    pub(crate) fn new(next: NextPart<'a>, used: UsedColumns) -> Self {
        Self { next, rows: 0, used: used.into() }
    }

    pub(super) fn next(&mut self) -> Result<Option<TypedPiece<'a>>> {
        let Some(part) = (self.next)()? else { return Ok(None) };
        let rows_before = self.rows;
        self.rows += part.rows;
        Ok(Some(TypedPiece { part, rows_before, used: self.used.clone() }))
    }
}

impl TypedPiece<'_> {
    pub(super) fn next(&mut self) -> Result<Option<TypedBatch>> {
        let Some(records) = (self.part.records)()? else { return Ok(None) };
        let rows_before = self.rows_before;
        self.rows_before += records.num_rows() as u64;
        Ok(Some(TypedBatch { records, rows_before, used: self.used.clone() }))
    }
}

/// Some rows. Columns are given by their place in the table.
pub(super) struct TypedBatch {
    records: RecordBatch,
    rows_before: u64,
    used: Arc<UsedColumns>,
}

impl TypedBatch {
    fn place(&self, column: usize) -> usize {
        self.used.places.partition_point(|&used| used < column)
    }

    pub(super) fn len(&self) -> usize {
        self.records.num_rows()
    }

    /// As it is stored, with any categories.
    pub(super) fn array(&self, column: usize) -> &ArrayRef {
        self.records.column(self.place(column))
    }

    pub(super) fn is_raw(&self) -> bool {
        self.used.is_raw
    }

    pub(super) fn cells(&self, column: usize) -> IdCells {
        IdCells {
            array: arrays::decoded(self.array(column)),
            is_uuid: self.used.uuids.binary_search(&column).is_ok()
                || is_uuid(self.records.schema_ref().field(self.place(column))),
            is_raw: self.used.is_raw,
        }
    }

    /// The number in the table, from 1, of a row of this batch.
    pub(super) fn row_number(&self, row: usize) -> u64 {
        self.rows_before + row as u64 + 1
    }

    /// Says in `cause` where the fault is.
    pub(super) fn blame(&self, column: usize, row: Option<usize>, cause: Error) -> Error {
        let name = excerpt(self.records.schema().field(self.place(column)).name());
        cause.in_column(&name, row.map(|row| self.row_number(row)))
    }
}

pub fn is_uuid(field: &Field) -> bool {
    field.extension_type_name() == Some("arrow.uuid")
}
