//! Arrow IPC, as a file (Feather) or a stream.
//!
//! The decoder allocates whatever a message declares, and would abort the process. So messages
//! are read here, and handed over once their sizes have been weighed.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use arrow_array::{ArrayRef, RecordBatch};
use arrow_buffer::{Buffer, MutableBuffer};
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_schema::SchemaRef;

use super::stream::{self, Batched};
use super::table::Columnar;
use crate::format::guard::guarded;
use crate::message::{Error, Result};
use crate::source::{Opened, read_error, require_room};

const MAGIC: &[u8] = b"ARROW1";
/// What each message starts with.
const CONTINUATION: [u8; 4] = [0xff; 4];

pub(crate) fn is_ipc(start: &[u8]) -> bool {
    start.starts_with(b"ARROW1\0") || matches!(start, [0xff, 0xff, 0xff, 0xff, _, _, _, 0, ..])
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::undecodable("Arrow", cause)
}

pub(crate) fn open(opened: Opened<'_>) -> Result<Columnar<'_>> {
    let (messages, schema) = if opened.start.starts_with(MAGIC) {
        footer(opened.into_file()?)?
    } else {
        let mut messages = Messages::Stream(opened.stream);
        let (header, _) = messages.next()?.ok_or_else(|| damaged("it has no schema"))?;
        let schema = arrow_ipc::root_as_message(&header).map_err(damaged)?.header_as_schema();
        (messages, decode(schema)?)
    };
    stream::in_file(Box::new(Ipc { messages, schema, dictionaries: HashMap::new() }))
}

fn decode(schema: Option<arrow_ipc::Schema<'_>>) -> Result<SchemaRef> {
    let schema = schema.ok_or_else(|| damaged("it has no schema"))?;
    if !schema.endianness().equals_to_target_endianness() {
        return Err(Error::invalid("Arrow data in the other byte order is not read"));
    }
    Ok(guarded(damaged, || try_fb_to_schema(schema))?.into())
}

/// A file's dictionaries and then its batches, wherever its footer says that they are.
fn footer(mut file: File) -> Result<(Messages<'static>, SchemaRef)> {
    file.seek(SeekFrom::End(-10)).map_err(damaged)?;
    let tail = bytes(&mut file, 10)?;
    let (len, magic) = tail.split_first_chunk().expect("ten bytes");
    if magic != MAGIC {
        return Err(damaged("it has no footer"));
    }
    let len = u32::from_le_bytes(*len);
    file.seek(SeekFrom::End(-10 - i64::from(len))).map_err(damaged)?;
    let footer = bytes(&mut file, len.into())?;
    let footer = arrow_ipc::root_as_footer(&footer).map_err(damaged)?;
    let blocks = [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten();
    let starts: Vec<_> = blocks.map(|block| block.offset().unsigned_abs()).collect();
    Ok((Messages::File(file, starts.into_iter()), decode(footer.schema())?))
}

/// Exactly `len` bytes, aligned as Arrow wants them.
fn bytes(reader: &mut dyn Read, len: u64) -> Result<Buffer> {
    /// A false length must not cost its memory.
    const STEP: u64 = 1 << 20;
    require_room("a piece of the Arrow data", len.saturating_mul(2))?;
    let mut buffer = MutableBuffer::with_capacity(len as usize);
    while let start = buffer.len()
        && (start as u64) < len
    {
        buffer.resize(len.min(start as u64 + STEP) as usize, 0);
        reader.read_exact(&mut buffer[start..]).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("it ends too soon"),
            _ => read_error(error),
        })?;
    }
    Ok(buffer.into())
}

enum Messages<'a> {
    Stream(Box<dyn Read + Send + 'a>),
    /// And where each of the rest starts.
    File(File, std::vec::IntoIter<u64>),
    Ended,
}

impl Messages<'_> {
    /// The header and the body of the next.
    fn next(&mut self) -> Result<Option<(Buffer, Buffer)>> {
        let reader: &mut dyn Read = match self {
            Self::Ended => return Ok(None),
            Self::Stream(stream) => stream,
            Self::File(file, starts) => {
                let Some(start) = starts.next() else { return Ok(None) };
                file.seek(SeekFrom::Start(start)).map_err(damaged)?;
                file
            }
        };
        let mut word = || bytes(reader, 4).map(|word| [word[0], word[1], word[2], word[3]]);
        // Before Arrow 0.15 the length came first.
        let len = match word()? {
            CONTINUATION => u32::from_le_bytes(word()?),
            len => u32::from_le_bytes(len),
        };
        if len == 0 {
            let is_last = matches!(reader.read(&mut [0]).map_err(read_error)?, 0);
            return if is_last && matches!(self, Self::Stream(_)) {
                *self = Self::Ended;
                Ok(None)
            } else {
                Err(damaged("more follows its end"))
            };
        }
        let header = bytes(reader, len.into())?;
        let body = arrow_ipc::root_as_message(&header).map_err(damaged)?.bodyLength();
        Ok(Some((header, bytes(reader, body.unsigned_abs())?)))
    }
}

/// Refuses a batch that would not fit once it is decompressed, or has rows that nothing backs.
fn weigh(batch: Option<arrow_ipc::RecordBatch<'_>>, body: &[u8]) -> Result<()> {
    let batch = batch.ok_or_else(|| damaged("a message has no rows"))?;
    let size = |buffer: &arrow_ipc::Buffer| {
        let prefix = body.get(usize::try_from(buffer.offset()).ok()?..)?.first_chunk();
        u64::try_from(i64::from_le_bytes(*prefix?)).ok().filter(|_| buffer.length() > 0)
    };
    let compressed = batch.compression().and(batch.buffers()).into_iter().flatten();
    let total = compressed.filter_map(size).fold(0, u64::saturating_add);
    require_room("a batch of the Arrow data", total.saturating_mul(2))?;
    // Only a column of nulls takes less than a bit a row.
    if batch.length().unsigned_abs() / 8 > total.saturating_add(body.len() as u64 + (1 << 16)) {
        return Err(damaged("a batch declares more rows than it has"));
    }
    Ok(())
}

struct Ipc<'a> {
    messages: Messages<'a>,
    schema: SchemaRef,
    dictionaries: HashMap<i64, ArrayRef>,
}

impl Batched for Ipc<'_> {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    fn next(&mut self) -> Result<Option<RecordBatch>> {
        while let Some((header, body)) = self.messages.next()? {
            let message = arrow_ipc::root_as_message(&header).map_err(damaged)?;
            let (Self { schema, dictionaries, .. }, version) = (&mut *self, message.version());
            if let Some(dictionary) = message.header_as_dictionary_batch() {
                weigh(dictionary.data(), &body)?;
                guarded(damaged, || {
                    read_dictionary(&body, dictionary, schema, dictionaries, &version)
                })?;
            } else {
                let batch = message.header_as_record_batch();
                weigh(batch, &body)?;
                let read = |batch| {
                    guarded(damaged, || {
                        read_record_batch(
                            &body,
                            batch,
                            schema.clone(),
                            dictionaries,
                            None,
                            &version,
                        )
                    })
                };
                return batch.map(read).transpose();
            }
        }
        Ok(None)
    }
}
