//! Gathers entries, and writes them as an [`Index`](super::Index).

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::ops::ControlFlow;

use super::format::{self, BLOCK_LEN, Header, Record};
use crate::CapacityError;
use crate::memory::PageVec;
use crate::perfect::function::Function;
use crate::perfect::key::Stored;
use crate::perfect::repeats::Keys;
use crate::perfect::{BuildError, Mphf};

/// What to do with a key that is added more than once.
///
/// ```
/// # use logstar::perfect::{Index, IndexBuilder, OnDuplicate};
/// let (mut builder, mut bytes) = (IndexBuilder::new(), Vec::new());
/// builder.push("bee", "old")?;
/// builder.push("bee", "new")?;
/// builder.prepare(OnDuplicate::First)?.write_to(&mut bytes)?;
/// assert_eq!(Index::open(bytes)?.get("bee")?, Some(&b"old"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnDuplicate {
    /// Fail, with both positions.
    #[default]
    Error,
    /// Keep its first value.
    First,
    /// Keep its last value.
    Last,
}

/// The entries of an [`Index`](super::Index) to be. It holds them in memory, and about
/// 26 bytes more for each while it prepares.
///
/// The same entries in the same order give the same bytes, unless their keys defeat eight
/// seeds in a row.
///
/// ```
/// use logstar::perfect::{IndexBuilder, OnDuplicate};
///
/// let mut builder = IndexBuilder::new();
/// builder.push("bee", "old")?;
/// builder.push("bee", "new")?;
/// assert!(builder.prepare(OnDuplicate::Error).is_err());
/// assert_eq!(builder.prepare(OnDuplicate::Last)?.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct IndexBuilder {
    records: PageVec<u8>,
    /// Where each record starts.
    starts: PageVec<usize>,
    metadata: Vec<u8>,
}

impl IndexBuilder {
    /// No entries yet. O(1).
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets bytes of the caller's own to store, such as the names of columns. O(their length).
    pub fn set_metadata(&mut self, metadata: impl Into<Vec<u8>>) {
        self.metadata = metadata.into();
    }

    /// Adds an entry, at the next position. Amortized O(its length).
    ///
    /// # Errors
    ///
    /// If memory runs out. Nothing has been added then.
    pub fn push(
        &mut self,
        key: impl AsRef<[u8]>,
        value: impl AsRef<[u8]>,
    ) -> Result<(), CapacityError> {
        const MAX_LENGTHS: usize = 20;
        let (key, value) = (key.as_ref(), value.as_ref());
        self.records.reserve((key.len() + value.len()).saturating_add(MAX_LENGTHS))?;
        self.starts.push(self.records.len())?;
        format::encode_lengths([key.len(), value.len()])
            .try_for_each(|byte| self.records.push(byte))?;
        self.records.extend_from_slice(key)?;
        self.records.extend_from_slice(value)
    }

    /// The key at a position, such as one that an error gives. O(1).
    pub fn key(&self, position: usize) -> Option<&[u8]> {
        self.starts.get(position).map(|&start| self.record(start).key)
    }

    #[inline]
    fn record(&self, start: usize) -> Record<'_> {
        Record::decode(&self.records[start..]).expect("a record that was pushed")
    }

    fn keys<'a>(&'a self, starts: &'a [usize]) -> Keys<impl Fn(usize) -> Stored<'a> + Sync> {
        Keys { len: starts.len(), get: |position: usize| Stored(self.record(starts[position]).key) }
    }

    /// The start of each key's first record, or of its last.
    fn without_repeats(&self, keep: OnDuplicate) -> Result<Vec<usize>, CapacityError> {
        // At the position of a key's first record, that of its latest.
        let mut latest = PageVec::new();
        (0..self.starts.len()).try_for_each(|position| latest.push(position))?;
        let mut kept = PageVec::filled(self.starts.len(), true)?;
        self.keys(&self.starts).each_repeat(|(first, repeat)| {
            let is_last = keep == OnDuplicate::Last;
            kept[if is_last { std::mem::replace(&mut latest[first], repeat) } else { repeat }] =
                false;
            ControlFlow::<()>::Continue(())
        })?;
        Ok(self
            .starts
            .iter()
            .zip(&*kept)
            .filter(|(_, kept)| **kept)
            .map(|(&start, _)| start)
            .collect())
    }

    /// Builds the hash function, in expected linear time as for an [`Mphf`].
    ///
    /// # Errors
    ///
    /// For a duplicate under [`OnDuplicate::Error`], or as for [`Mphf::build`].
    pub fn prepare(&self, on_duplicate: OnDuplicate) -> Result<PreparedIndex<'_>, BuildError> {
        let mut starts = Cow::Borrowed(&*self.starts);
        let function = match self.keys(&self.starts).build(0) {
            Err(BuildError::Duplicate { .. }) if on_duplicate != OnDuplicate::Error => {
                starts = self.without_repeats(on_duplicate)?.into();
                self.keys(&starts).build(0)?
            }
            built => built?,
        };

        let records = || starts.iter().map(|&start| self.record(start));
        let mphf = Mphf { front: None, function };
        let (mut offsets, mut records_len) = (PageVec::filled(starts.len(), [0; 8])?, 0u64);
        for (index, record) in
            mphf.index_batch(records().map(|record| Stored(record.key))).zip(records())
        {
            offsets[index] = records_len.to_le_bytes();
            records_len += record.whole.len() as u64;
        }
        Ok(PreparedIndex { builder: self, starts, mphf, offsets, records_len })
    }
}

impl fmt::Debug for IndexBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IndexBuilder").field("len", &self.starts.len()).finish_non_exhaustive()
    }
}

/// An index that only remains to be written.
///
/// ```
/// # use logstar::perfect::{Index, IndexBuilder, OnDuplicate};
/// let (mut builder, mut bytes) = (IndexBuilder::new(), Vec::new());
/// builder.push("ant", "6")?;
/// let prepared = builder.prepare(OnDuplicate::Error)?;
/// prepared.write_to(&mut bytes)?;
/// assert_eq!(Index::open(bytes)?.len(), prepared.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PreparedIndex<'a> {
    builder: &'a IndexBuilder,
    /// Of the records that are kept.
    starts: Cow<'a, [usize]>,
    mphf: Mphf,
    offsets: PageVec<[u8; 8]>,
    records_len: u64,
}

impl PreparedIndex<'_> {
    /// The number of entries, without dropped duplicates. O(1).
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// Writes the index in one pass. The writer needs no buffer. O(bytes).
    pub fn write_to(&self, writer: impl Write) -> io::Result<()> {
        let (Function { hasher, shape, parts, pilots, remap, .. }, builder) =
            (&self.mphf.function, self.builder);
        let header = Header {
            // The earliest that can hold it, so that more releases can read it.
            version: if parts.iter().any(|part| part.is_fallback()) { 2 } else { 1 },
            len: self.len() as u64,
            seed: hasher.stable.seed(),
            wide: hasher.wide,
            shape: *shape,
            remap_len: remap.len() as u64,
            metadata_len: builder.metadata.len() as u64,
            records_len: self.records_len,
        };
        let mut out = Checksummed { writer, pending: Vec::new(), checksums: Vec::new() };
        out.write(header.encode().as_flattened())?;
        parts.iter().try_for_each(|part| out.write(format::encode_part(part).as_flattened()))?;
        out.write(pilots)?;
        remap.iter().try_for_each(|entry| out.write(&entry.to_le_bytes()))?;
        out.write(self.offsets.as_flattened())?;
        out.write(&builder.metadata)?;
        self.starts.iter().try_for_each(|&start| out.write(builder.record(start).whole))?;
        out.drain()?;
        out.writer.write_all(&out.checksums)?;
        out.writer.flush()
    }
}

impl fmt::Debug for PreparedIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PreparedIndex").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// A buffer of whole blocks before a writer, which notes each block's checksum.
struct Checksummed<W> {
    writer: W,
    pending: Vec<u8>,
    checksums: Vec<u8>,
}

impl<W: Write> Checksummed<W> {
    #[inline]
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        const BUFFER_LEN: usize = 1024 * BLOCK_LEN;
        while let Some(filling) = bytes.split_off(..BUFFER_LEN - self.pending.len()) {
            self.pending.extend_from_slice(filling);
            self.drain()?;
        }
        self.pending.extend_from_slice(bytes);
        Ok(())
    }

    fn drain(&mut self) -> io::Result<()> {
        let blocks = self.pending.chunks(BLOCK_LEN);
        self.checksums.extend(blocks.flat_map(|block| crc32fast::hash(block).to_le_bytes()));
        self.writer.write_all(&self.pending).map(|()| self.pending.clear())
    }
}
