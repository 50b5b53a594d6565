//! The rows of a file or a stream, a few thousand at a time.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::SchemaRef;

use super::cells::{self, IdCells};
use super::schema;
use crate::message::{Error, Result, excerpt};

pub(super) const BATCH_ROWS: usize = 4096;

/// About the most that a part decodes to, since its values and new IDs are held until its round ends.
pub(super) const PART_BYTES: usize = 16 << 20;

/// Where the columns of a table are kept.
pub(super) trait Store {
    /// The columns that hold UUIDs, though their Arrow type may not say so. They ascend.
    fn uuids(&self) -> Vec<usize> {
        Vec::new()
    }

    /// Whether bytes are IDs as they stand. In a file they have to be text, as its results will be.
    fn is_raw(&self) -> bool;

    /// Has the parts come with the types that their writer gave them, and returns those.
    fn keep_types(&mut self) -> Result<SchemaRef>;

    /// Gives the rows in parts, with only the `used` columns, which ascend. It is called once.
    /// If they are to be `short`, each is about one batch.
    fn parts(&mut self, used: &[usize], short: bool) -> Result<Parts<'_>>;
}

pub(super) type Parts<'a> = Box<dyn FnMut() -> Result<Option<Part<'a>>> + Send + 'a>;

/// Some rows, which any thread can decode.
pub(super) struct Part<'a> {
    pub(super) rows: u64,
    /// About what a row decodes to.
    pub(super) row_bytes: usize,
    /// The share of the table that ends with it, if that is known.
    pub(super) done: Option<f64>,
    pub(super) records: Records<'a>,
}

/// Gives up to [`BATCH_ROWS`] more rows of the used columns.
pub(super) type Records<'a> = Box<dyn FnMut() -> Result<Option<RecordBatch>> + Send + 'a>;

/// The parts of a table, in turn.
pub(super) struct Reader<'a> {
    next: Parts<'a>,
    /// So far.
    pub(super) rows: u64,
    shared: Arc<Shared>,
}

/// The batches of a part, in turn.
pub(super) struct Batches<'a> {
    pub(super) part: Part<'a>,
    rows_before: u64,
    shared: Arc<Shared>,
}

/// What holds for all batches of a table.
struct Shared {
    /// The table's columns that a batch has, ascending.
    used: Vec<usize>,
    uuids: Vec<usize>,
    is_raw: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        store: &'a mut dyn Store,
        used: impl Iterator<Item = usize>,
        short: bool,
    ) -> Result<Self> {
        let mut used: Vec<_> = used.collect();
        used.sort_unstable();
        used.dedup();
        let (uuids, is_raw) = (store.uuids(), store.is_raw());
        Ok(Self {
            next: store.parts(&used, short)?,
            rows: 0,
            shared: Shared { used, uuids, is_raw }.into(),
        })
    }

    pub(super) fn next(&mut self) -> Result<Option<Batches<'a>>> {
        let Some(part) = (self.next)()? else { return Ok(None) };
        let rows_before = self.rows;
        self.rows += part.rows;
        Ok(Some(Batches { part, rows_before, shared: self.shared.clone() }))
    }
}

impl Batches<'_> {
    pub(super) fn next(&mut self) -> Result<Option<Batch>> {
        let Some(records) = (self.part.records)()? else { return Ok(None) };
        let rows_before = self.rows_before;
        self.rows_before += records.num_rows() as u64;
        Ok(Some(Batch { records, rows_before, shared: self.shared.clone() }))
    }
}

/// Some rows. Columns are given by their place in the table.
pub(super) struct Batch {
    records: RecordBatch,
    rows_before: u64,
    shared: Arc<Shared>,
}

impl Batch {
    fn place(&self, column: usize) -> usize {
        self.shared.used.partition_point(|&used| used < column)
    }

    pub(super) fn len(&self) -> usize {
        self.records.num_rows()
    }

    /// As it is stored, with any categories.
    pub(super) fn array(&self, column: usize) -> &ArrayRef {
        self.records.column(self.place(column))
    }

    pub(super) fn is_raw(&self) -> bool {
        self.shared.is_raw
    }

    pub(super) fn cells(&self, column: usize) -> IdCells {
        IdCells {
            array: cells::decoded(self.array(column)),
            is_uuid: self.shared.uuids.binary_search(&column).is_ok()
                || schema::is_uuid(self.records.schema_ref().field(self.place(column))),
            is_raw: self.shared.is_raw,
        }
    }

    /// The number in the table, from 1, of a row of this batch.
    pub(super) fn row_number(&self, row: usize) -> u64 {
        self.rows_before + row as u64 + 1
    }

    /// Says in `cause` where the fault is.
    pub(super) fn blame(&self, column: usize, row: Option<usize>, cause: Error) -> Error {
        let name = excerpt(self.records.schema().field(self.place(column)).name());
        let row = row.map(|row| format!("row {}, ", self.row_number(row)));
        cause.prefixed(format_args!("{}column {name}", row.unwrap_or_default()))
    }
}
