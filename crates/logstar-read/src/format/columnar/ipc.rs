//! Arrow IPC, as a file (Feather) or a stream.
//!
//! The decoder allocates whatever a message declares, and would abort the process. So messages
//! are read here, and handed over once their sizes have been weighed.

use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use arrow_array::{ArrayRef, RecordBatch, new_empty_array};
use arrow_buffer::{Buffer, MutableBuffer};
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_schema::SchemaRef;
use arrow_select::concat::concat;

use super::stream::{self, Batched};
use super::wide::WideIntegers;
use crate::format::guard::guarded;
use crate::format::joined;
use crate::format::source::Identified;
use crate::message::{Error, Result, excerpt};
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

pub(crate) fn open(opened: Opened<'_>) -> Result<Identified<'_>> {
    let (messages, schema) = if opened.start.starts_with(MAGIC) {
        footer(opened.into_file()?)?
    } else {
        let mut messages = Messages::Stream(opened.stream);
        let (header, _) = messages.next()?.ok_or_else(|| damaged("it has no schema"))?;
        let schema = arrow_ipc::root_as_message(&header).map_err(damaged)?.header_as_schema();
        (messages, decode(schema)?)
    };
    stream::in_file(Box::new(Ipc::new(messages, schema)))
}

fn decode(schema: Option<arrow_ipc::Schema<'_>>) -> Result<SchemaRef> {
    let schema = schema.ok_or_else(|| damaged("it has no schema"))?;
    if !schema.endianness().equals_to_target_endianness() {
        return Err(Error::invalid("Arrow data in the other byte order is not read"));
    } else if let Some((name, _)) = WideIntegers::of(schema).0.first() {
        let fact =
            format!("column {} has 128-bit integers, which Arrow does not define", excerpt(name));
        return Err(Error::invalid(fact).advise("cast it to strings, or save it as Parquet"));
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
    // Places count from the start of their own file, so any file before it leaves a gap of its size.
    let end =
        |block: &arrow_ipc::Block| block.offset().saturating_add(block.bodyLength()).unsigned_abs();
    let gap = file.metadata()?.len().saturating_sub(blocks.clone().map(end).max().unwrap_or(0));
    file.rewind()?;
    joined::refuse_seam((&file).take(gap), (b"\0ARROW1ARROW1\0\0", 15), |_| true)?;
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
                let Some(start) = starts.next() else {
                    *self = Self::Ended;
                    return Ok(None);
                };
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

/// Adding to a dictionary copies it. So additions wait, and the batches among them, until they are as
/// large as it is. The codes of an earlier batch mean the same in a longer dictionary.
struct Ipc<'a> {
    messages: Messages<'a>,
    schema: SchemaRef,
    dictionaries: HashMap<i64, ArrayRef>,
    additions: HashMap<i64, Vec<ArrayRef>>,
    /// Batches, and after them perhaps a dictionary that replaces another.
    waiting: VecDeque<(Buffer, Buffer)>,
}

impl<'a> Ipc<'a> {
    fn new(messages: Messages<'a>, schema: SchemaRef) -> Self {
        let (dictionaries, additions, waiting) = Default::default();
        Self { messages, schema, dictionaries, additions, waiting }
    }

    /// Reads on until some message can be decoded, or there are no more.
    fn gather(&mut self) -> Result<()> {
        let (mut bytes, mut enough) = (0, 0);
        while bytes <= enough
            && let Some((header, body)) = self.messages.next()?
        {
            bytes += header.len() + body.len();
            let message = arrow_ipc::root_as_message(&header).map_err(damaged)?;
            let dictionary = message.header_as_dictionary_batch();
            let longer = dictionary
                .filter(|it| it.isDelta())
                .and_then(|it| Some((it, self.dictionaries.get(&it.id())?.clone())));
            if let Some((addition, old)) = longer.filter(|(_, old)| !old.data_type().is_nested()) {
                weigh(addition.data(), &body)?;
                let mut alone = HashMap::from([(addition.id(), new_empty_array(old.data_type()))]);
                guarded(damaged, || {
                    read_dictionary(&body, addition, &self.schema, &mut alone, &message.version())
                })?;
                self.additions.entry(addition.id()).or_default().extend(alone.into_values());
                enough = enough.max(old.get_buffer_memory_size());
            } else {
                enough = if dictionary.is_some() { 0 } else { enough };
                self.waiting.push_back((header, body));
            }
        }
        for (id, additions) in self.additions.drain() {
            let all = Vec::from_iter(
                [&self.dictionaries[&id]].into_iter().chain(&additions).map(|it| &**it),
            );
            let whole = guarded(damaged, || concat(&all))?;
            self.dictionaries.insert(id, whole);
        }
        Ok(())
    }
}

impl Batched for Ipc<'_> {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    fn next(&mut self) -> Result<Option<RecordBatch>> {
        loop {
            while self.waiting.is_empty() && !matches!(self.messages, Messages::Ended) {
                self.gather()?;
            }
            let Some((header, body)) = self.waiting.pop_front() else { return Ok(None) };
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
                    read_record_batch(&body, batch, schema.clone(), dictionaries, None, &version)
                };
                return guarded(damaged, || batch.map(read).transpose());
            }
        }
    }
}
