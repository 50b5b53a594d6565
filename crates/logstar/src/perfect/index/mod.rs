//! [`Index`]: a perfect map from bytes to bytes, read where it lies.
//!
//! Invariant: no answer depends on a byte whose block has not just passed its checksum,
//! and no place is used without a check that it lies in its section.

mod builder;
mod error;
mod format;

use std::fmt;
use std::ops::Range;

pub use self::builder::{IndexBuilder, OnDuplicate, PreparedIndex};
pub use self::error::IndexError;
use self::format::{BLOCK_LEN, Header, Record, Sections};
use super::hasher::{Integers, KeyHasher};
use super::key::Stored;
use super::layout::{Part, Tables};

/// A map from bytes to bytes in one contiguous block, such as a mapped file.
///
/// Opening takes constant time. A lookup reads at most six places, and verifies their
/// checksums, so damage gives an error and never a panic or a wrong answer. The layout
/// is the same on every platform, and every later release will read it.
///
/// ```
/// use logstar::perfect::{Index, IndexBuilder, OnDuplicate};
///
/// let mut builder = IndexBuilder::new();
/// builder.push("ant", "6 legs")?;
/// let mut file = Vec::new();
/// builder.prepare(OnDuplicate::Error)?.write_to(&mut file)?;
///
/// let index = Index::open(file)?;
/// assert_eq!((index.get("ant")?, index.get("eel")?), (Some(&b"6 legs"[..]), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Index<B> {
    bytes: B,
    header: Header,
    sections: Sections,
    hasher: KeyHasher,
}

impl<B: AsRef<[u8]>> Index<B> {
    /// Reads the header. O(1).
    ///
    /// # Errors
    ///
    /// If these bytes are no index, a newer one, or of the wrong length, or if the
    /// header is damaged. Damage elsewhere is found when it is read.
    pub fn open(bytes: B) -> Result<Self, IndexError> {
        let header = Header::decode(bytes.as_ref())?;
        let sections = header.sections().ok_or(IndexError::Damaged { offset: 0 })?;
        let (found, expected) = (bytes.as_ref().len() as u64, sections.checksums.end as u64);
        if found != expected {
            return Err(IndexError::WrongLength { found, expected });
        }
        let index = Self {
            bytes,
            header,
            sections,
            hasher: KeyHasher::new(header.seed, header.wide, Integers::ByType),
        };
        index.verified(0..format::HEADER_LEN)?;
        Ok(index)
    }

    /// The number of entries. O(1).
    pub fn len(&self) -> usize {
        self.sections.offsets.len() / 8
    }

    /// Whether there are no entries. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Gives the bytes back. O(1).
    pub fn into_inner(self) -> B {
        self.bytes
    }

    /// What [`IndexBuilder::set_metadata`] was given. O(its length).
    pub fn metadata(&self) -> Result<&[u8], IndexError> {
        self.verified(self.sections.metadata.clone())
    }

    /// The value of `key`. O(1) at worst, besides the lengths of the key and of one entry.
    ///
    /// # Errors
    ///
    /// If anything that the lookup reads is damaged.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Result<Option<&[u8]>, IndexError> {
        Ok(self.get_key_value(key)?.map(|(_, value)| value))
    }

    /// Like [`get`](Self::get), with the stored copy of the key.
    pub fn get_key_value(&self, key: impl AsRef<[u8]>) -> Result<Option<Entry<'_>>, IndexError> {
        if self.is_empty() {
            return Ok(None);
        }
        let record = self.record(self.offset_for(key.as_ref())?)?;
        Ok((record.key == key.as_ref()).then_some((record.key, record.value)))
    }

    /// Every key and value, in the order in which they were added. It ends after an
    /// error. O(their length) each.
    pub fn iter(&self) -> impl Iterator<Item = Result<Entry<'_>, IndexError>> {
        self.records().map(|found| found.map(|(_, record)| (record.key, record.value)))
    }

    /// Verifies every checksum, and that each entry is found by its key. O(bytes).
    pub fn check(&self) -> Result<(), IndexError> {
        self.verified(0..self.sections.checksums.start)?;
        let mut count = 0;
        for found in self.records() {
            let (offset, record) = found?;
            if self.offset_for(record.key)? != offset {
                return Err(damaged(self.sections.records.start + offset as usize));
            }
            count += 1;
        }
        if count == self.len() { Ok(()) } else { Err(damaged(self.sections.offsets.start)) }
    }

    fn records(&self) -> impl Iterator<Item = Result<(u64, Record<'_>), IndexError>> {
        let mut next = Some(0);
        std::iter::from_fn(move || {
            let offset = next.take().filter(|&offset| offset < self.header.records_len)?;
            Some(self.record(offset).map(|record| {
                next = Some(offset + record.whole.len() as u64);
                (offset, record)
            }))
        })
    }

    /// Where the record of `key` is, if it has one.
    fn offset_for(&self, key: &[u8]) -> Result<u64, IndexError> {
        let (shape, hash) = (self.header.shape, self.hasher.hash(&Stored(key)));
        let index = shape.query(hash).index(self)?;
        self.item(&self.sections.offsets, index).map(|word| u64::from_le_bytes(*word))
    }

    fn record(&self, offset: u64) -> Result<Record<'_>, IndexError> {
        let section = &self.sections.records;
        let start = usize::try_from(offset)
            .map_or(usize::MAX, |offset| section.start.saturating_add(offset));
        let record = self.bytes.as_ref().get(start..section.end).and_then(Record::decode);
        let record = record.ok_or(damaged(start.min(section.end)))?;
        self.verified(start..start + record.whole.len()).map(|_| record)
    }

    /// Item `index` of a section of items of `N` bytes.
    fn item<const N: usize>(
        &self,
        section: &Range<usize>,
        index: u64,
    ) -> Result<&[u8; N], IndexError> {
        if index >= (section.len() / N) as u64 {
            return Err(damaged(section.start));
        }
        let start = section.start + index as usize * N;
        self.verified(start..start + N)?.first_chunk().ok_or(damaged(start))
    }

    /// The bytes in `range`, once the blocks that they lie in have passed.
    fn verified(&self, range: Range<usize>) -> Result<&[u8], IndexError> {
        // `as_ref` might not give the same bytes each time.
        let whole = self.bytes.as_ref().get(..self.sections.checksums.end).ok_or(damaged(0))?;
        let (body, checksums) = whole.split_at(self.sections.checksums.start);
        for block in range.start / BLOCK_LEN..range.end.div_ceil(BLOCK_LEN) {
            let bytes = &body[block * BLOCK_LEN..body.len().min((block + 1) * BLOCK_LEN)];
            if crc32fast::hash(bytes).to_le_bytes() != checksums.as_chunks().0[block] {
                return Err(damaged(block * BLOCK_LEN));
            }
        }
        Ok(&body[range])
    }
}

/// A key and its value.
type Entry<'a> = (&'a [u8], &'a [u8]);

fn damaged(offset: usize) -> IndexError {
    IndexError::Damaged { offset: offset as u64 }
}

impl<B: AsRef<[u8]>> Tables for Index<B> {
    type Error = IndexError;

    fn part(&self, part: usize) -> Result<Part, IndexError> {
        self.item(&self.sections.parts, part as u64).map(format::decode_part)
    }

    fn pilot(&self, bucket: u64) -> Result<u8, IndexError> {
        self.item(&self.sections.pilots, bucket).map(|&[pilot]| pilot)
    }

    fn remap(&self, entry: u64) -> Result<u16, IndexError> {
        self.item(&self.sections.remap, entry).map(|bytes| u16::from_le_bytes(*bytes))
    }
}

impl<B> fmt::Debug for Index<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("len", &self.header.len).finish_non_exhaustive()
    }
}
