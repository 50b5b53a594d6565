//! [`ArrowStream`]: a table in memory, in the form that any Arrow library can give and take.

use std::ffi::c_void;
use std::fmt;
use std::sync::mpsc;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{ArrowError, Schema, SchemaRef};

use crate::message::{Error, Result};

/// A table behind Arrow's [C stream interface], to be read once as an input, or filled by an output.
///
/// That interface does not change with the version of any crate. The default is a table
/// with no columns.
///
/// [C stream interface]: https://arrow.apache.org/docs/format/CStreamInterface.html
pub struct ArrowStream {
    reader: Box<dyn RecordBatchReader + Send>,
    /// If those batches are only a sample.
    pub fetch: Option<Fetch>,
}

/// Gives all rows of some columns, which ascend, or else nothing to cancel the job.
pub type Fetch = Box<dyn FnMut(&[usize]) -> Option<ArrowStream> + Send>;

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
        Ok(Self { reader: Box::new(reader.map_err(failure)?), fetch: None })
    }

    /// A value with the layout of `struct ArrowArrayStream`. A consumer may move the stream
    /// out through a pointer to it; otherwise dropping it releases the stream. O(1).
    pub fn into_ffi(self) -> impl Send + 'static {
        FFI_ArrowArrayStream::new(self.reader)
    }

    /// Makes this the first rows of a frame, by which its columns are judged. `fetch` is then
    /// asked for the whole of those that are used, and may cancel the job by giving nothing.
    pub fn sampling(self, fetch: impl FnMut(&[usize]) -> Option<Self> + Send + 'static) -> Self {
        Self { fetch: Some(Box::new(fetch)), ..self }
    }

    /// Has `run` do each read of the stream, which it may do on another thread, or drop to cancel
    /// the job.
    pub fn read_by(self, run: impl Fn(Box<dyn FnOnce() + Send>) + Send + 'static) -> Self {
        let (schema, mut reader) = (self.schema(), Some(self.reader));
        let batches = std::iter::from_fn(move || {
            let (mut lent, (sender, receiver)) = (reader.take()?, mpsc::channel());
            run(Box::new(move || drop(sender.send((lent.next(), lent)))));
            let Ok((batch, lent)) = receiver.recv() else {
                return Some(Err(ArrowError::ExternalError(Error::cancelled().into())));
            };
            reader = Some(lent);
            batch
        });
        Self { reader: Box::new(RecordBatchIterator::new(batches, schema)), fetch: self.fetch }
    }

    /// Two that share its batches. If it is a sample, they must be asked in turn, and share the rows of
    /// the same columns.
    pub(super) fn twice(mut self) -> Result<[Self; 2]> {
        let batches: Vec<_> =
            std::iter::from_fn(|| self.next_batch().transpose()).collect::<Result<_>>()?;
        let [first, second] =
            [batches.clone(), batches].map(|batches| Self::new(self.schema(), batches));
        let Some(fetch) = self.fetch else { return Ok([first, second]) };
        let ((sender, receiver), mut fetch) = (mpsc::channel(), Some(fetch));
        let first = first.sampling(move |used| {
            let mut fetch = fetch.take()?;
            let [first, second] = fetch(used)?.twice().ok()?;
            sender.send((used.to_vec(), second, fetch)).ok().and(Some(first))
        });
        let second = second.sampling(move |used| {
            let (before, rows, mut fetch) = receiver.try_recv().ok()?;
            if before == used { Some(rows) } else { fetch(used) }
        });
        Ok([first, second])
    }

    pub fn new(schema: SchemaRef, batches: Vec<RecordBatch>) -> Self {
        let reader = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
        Self { reader: Box::new(reader), fetch: None }
    }

    pub fn schema(&self) -> SchemaRef {
        self.reader.schema()
    }

    /// The next batch, as it was given: its offsets have yet to be checked.
    pub fn next_batch(&mut self) -> Result<Option<RecordBatch>> {
        self.reader.next().transpose().map_err(failure)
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
        f.debug_tuple("ArrowStream").field(self.reader.schema().fields()).finish()
    }
}
