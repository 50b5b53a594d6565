//! [`ArrowStream`]: a table in memory, in the form that any Arrow library can give and take.

use std::ffi::c_void;
use std::fmt;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{ArrowError, Schema, SchemaRef};

use super::{BATCH_ROWS, Records, describe, extents};
use crate::ReadOptions;
use crate::detect::{self, Column, Roles};
use crate::error::{Error, Result};

/// A table behind Arrow's [C stream interface], to be read once by
/// [`Input::arrow`](crate::Input::arrow) or filled by [`Output::arrow`](crate::Output::arrow).
///
/// That interface does not change with the version of any crate. The default is a table
/// with no columns.
///
/// ```
/// use logstar_io::{ArrowStream, Input, Links, Output};
///
/// let text = Input::reader("text", &b"a,b\nc,b\n"[..]);
/// let clustering = Links::new([text]).components()?.clustering;
/// let mut table = ArrowStream::default();
/// Output::arrow("table", &mut table).write_clustering(&clustering)?;
///
/// let again = Links::new([Input::arrow("table", table)]).components()?.clustering;
/// assert!(again.iter().eq(clustering.iter()));
/// # Ok::<(), logstar_io::Error>(())
/// ```
///
/// [C stream interface]: https://arrow.apache.org/docs/format/CStreamInterface.html
pub struct ArrowStream(Box<dyn RecordBatchReader + Send>);

impl ArrowStream {
    /// Moves the stream out of a `struct ArrowArrayStream`, which is left released, and
    /// reads its schema. O(columns).
    ///
    /// # Errors
    ///
    /// If it was released already, or is no stream of tables.
    ///
    /// # Safety
    ///
    /// `stream` must be valid for reading and writing such a struct. It, and each array
    /// that it gives, must keep to Arrow's specification and allow use from any thread. Views,
    /// dictionary keys and all offsets but an array's last are checked, and need not be sound.
    #[allow(unsafe_code)]
    pub unsafe fn from_raw(stream: *mut c_void) -> Result<Self, Error> {
        // SAFETY: The caller promises just what this asks.
        let reader = unsafe { RecordBatchStreamReader::from_raw(stream.cast()) };
        Ok(Self(Box::new(reader.map_err(failure)?)))
    }

    /// A value with the layout of `struct ArrowArrayStream`. A consumer may move the stream
    /// out through a pointer to it; otherwise dropping it releases the stream. O(1).
    pub fn into_ffi(self) -> impl Send + 'static {
        FFI_ArrowArrayStream::new(self.0)
    }

    pub(crate) fn new(schema: SchemaRef, batches: Vec<RecordBatch>) -> Self {
        Self(Box::new(RecordBatchIterator::new(batches.into_iter().map(Ok), schema)))
    }

    /// The columns, from 0, that links would be read from: the two ends, and the weight if
    /// the links are `weighted`; and any warning. Like `id_column`, it is for the Python
    /// package, and no part of the stable interface.
    #[doc(hidden)]
    pub fn link_columns(
        &self,
        options: &ReadOptions,
        weighted: bool,
    ) -> Result<(Vec<usize>, Option<String>), Error> {
        let columns = self.columns();
        let roles = Roles::choose(&columns, options, weighted)?;
        Ok((roles.ends.into_iter().chain(roles.weight).collect(), roles.doubt(&columns, options)))
    }

    /// The column, from 0, that [`Links::nodes`](crate::Links::nodes) would read.
    #[doc(hidden)]
    pub fn id_column(&self) -> Result<usize, Error> {
        Ok(detect::id_column(&self.columns(), None)?.0)
    }

    pub(super) fn columns(&self) -> Vec<Column> {
        let schema = self.0.schema();
        describe(schema.fields(), schema.metadata().get("pandas").map(String::as_str))
    }

    /// The columns that hold UUIDs.
    pub(super) fn uuids(&self) -> Vec<usize> {
        let schema = self.0.schema();
        let is_uuid =
            |&column: &usize| schema.field(column).extension_type_name() == Some("arrow.uuid");
        (0..schema.fields().len()).filter(is_uuid).collect()
    }

    /// A producer may give a whole table as one batch, so batches are cut to size.
    pub(super) fn records(mut self, used: Vec<usize>) -> Records<'static> {
        let mut rest = RecordBatch::new_empty(Schema::empty().into());
        Box::new(move || {
            while rest.num_rows() == 0 {
                let Some(batch) = self.0.next() else { return Ok(None) };
                let batch = batch.and_then(|batch| batch.project(&used)).map_err(failure)?;
                extents::check(&batch, &rest)?;
                rest = batch;
            }
            let len = rest.num_rows().min(BATCH_ROWS);
            let first = rest.slice(0, len);
            rest = rest.slice(len, rest.num_rows() - len);
            Ok(Some(first))
        })
    }
}

fn failure(error: ArrowError) -> Error {
    Error::invalid(format_args!("the table cannot be read ({error})"))
}

impl Default for ArrowStream {
    fn default() -> Self {
        Self::new(Schema::empty().into(), Vec::new())
    }
}

impl fmt::Debug for ArrowStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ArrowStream").field(self.0.schema().fields()).finish()
    }
}
