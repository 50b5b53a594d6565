//! A stream of Arrow batches.

use arrow_array::RecordBatch;
use arrow_schema::Schema;

use super::batches::{BATCH_ROWS, Records, Store};
use super::table::Columnar;
use super::{extents, schema};
use crate::layout::Column;
use crate::message::{Error, Result};
use crate::source::ArrowStream;

pub(crate) fn open(stream: ArrowStream) -> Columnar<'static> {
    Columnar { columns: columns(&stream), store: Box::new(stream) }
}

pub(crate) fn columns(stream: &ArrowStream) -> Vec<Column> {
    let schema = stream.schema();
    schema::describe(schema.fields(), schema.metadata().get("pandas").map(String::as_str))
}

impl Store for ArrowStream {
    fn uuids(&self) -> Vec<usize> {
        let schema = self.schema();
        let is_uuid =
            |&column: &usize| schema.field(column).extension_type_name() == Some("arrow.uuid");
        (0..schema.fields().len()).filter(is_uuid).collect()
    }

    fn is_raw(&self) -> bool {
        true
    }

    /// A producer may give a whole table as one batch, so batches are cut to size.
    fn records(&mut self, used: &[usize]) -> Result<Records<'_>> {
        let (used, mut rest) = (used.to_vec(), RecordBatch::new_empty(Schema::empty().into()));
        Ok(Box::new(move || {
            while rest.num_rows() == 0 {
                let Some(batch) = self.next()? else { return Ok(None) };
                let batch = batch.project(&used).map_err(Error::invalid)?;
                extents::check(&batch, &rest)?;
                rest = batch;
            }
            let len = rest.num_rows().min(BATCH_ROWS);
            let first = rest.slice(0, len);
            rest = rest.slice(len, rest.num_rows() - len);
            Ok(Some(first))
        }))
    }
}
