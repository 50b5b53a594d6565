//! The bytes of versions 1 and 2, as `docs/index-format.md` describes them.

use std::ops::Range;

use super::IndexError;
use crate::perfect::layout::{Part, Salt, Shape};

const MAGIC: &[u8; 8] = b"\x89LSINDEX";
/// The latest. It adds parts with a fallback, and changes nothing else.
const VERSION: u64 = 2;
pub(super) const HEADER_LEN: usize = 80;
pub(super) const PART_LEN: usize = 24;
/// Each block of this many bytes has a checksum, so a lookup can verify just what it reads.
pub(super) const BLOCK_LEN: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) version: u64,
    pub(super) len: u64,
    pub(super) seed: u64,
    pub(super) wide: bool,
    pub(super) shape: Shape,
    pub(super) remap_len: u64,
    pub(super) metadata_len: u64,
    pub(super) records_len: u64,
}

/// Where each section is. They follow the header in this order.
#[derive(Clone)]
pub(super) struct Sections {
    pub(super) parts: Range<usize>,
    pub(super) pilots: Range<usize>,
    pub(super) remap: Range<usize>,
    pub(super) offsets: Range<usize>,
    pub(super) metadata: Range<usize>,
    pub(super) records: Range<usize>,
    pub(super) checksums: Range<usize>,
}

impl Header {
    pub(super) fn encode(&self) -> [[u8; 8]; HEADER_LEN / 8] {
        let Self {
            version,
            len,
            seed,
            wide,
            shape: Shape { parts, buckets },
            remap_len,
            metadata_len,
            records_len,
        } = *self;
        let (magic, hash_bits) = (u64::from_le_bytes(*MAGIC), if wide { 128 } else { 64 });
        [magic, version, len, seed, hash_bits, parts, buckets, remap_len, metadata_len, records_len]
            .map(u64::to_le_bytes)
    }

    pub(super) fn decode(bytes: &[u8]) -> Result<Self, IndexError> {
        if !bytes.starts_with(MAGIC) {
            return Err(IndexError::NotAnIndex);
        }
        let word = |place: usize| {
            let word = bytes.as_chunks().0.get(place).copied().map(u64::from_le_bytes);
            word.ok_or(IndexError::WrongLength {
                found: bytes.len() as u64,
                expected: HEADER_LEN as u64,
            })
        };
        // Before all else, since nothing more is known of a later version.
        let version = word(1)?;
        if version > VERSION {
            return Err(IndexError::NewerVersion { found: version, supported: VERSION });
        }
        let header = Self {
            version,
            records_len: word(9)?,
            len: word(2)?,
            seed: word(3)?,
            wide: word(4)? == 128,
            shape: Shape { parts: word(5)?, buckets: word(6)? },
            remap_len: word(7)?,
            metadata_len: word(8)?,
        };
        let is_sound =
            version > 0 && header.shape.parts > 0 && (1..=1 << 16).contains(&header.shape.buckets);
        let is_as_written = header.encode().as_flattened() == &bytes[..HEADER_LEN];
        if is_sound && is_as_written { Ok(header) } else { Err(IndexError::Damaged { offset: 0 }) }
    }

    /// None if they would not fit in memory.
    pub(super) fn sections(&self) -> Option<Sections> {
        let mut end = HEADER_LEN;
        let mut next = |count: u64, size: u64| {
            let start = end;
            end = start.checked_add(count.checked_mul(size)?.try_into().ok()?)?;
            Some(start..end)
        };
        let parts = next(self.shape.parts, PART_LEN as u64)?;
        let pilots = next(self.shape.parts, self.shape.buckets)?;
        let (remap, offsets) = (next(self.remap_len, 2)?, next(self.len, 8)?);
        let (metadata, records) = (next(self.metadata_len, 1)?, next(self.records_len, 1)?);
        let checksums = next(records.end.div_ceil(BLOCK_LEN) as u64, 4)?;
        Some(Sections { parts, pilots, remap, offsets, metadata, records, checksums })
    }
}

pub(super) fn encode_part(part: &Part) -> [[u8; 8]; PART_LEN / 8] {
    let sizes =
        u64::from(part.keys) | u64::from(part.slots) << 16 | u64::from(part.salt.number()) << 32;
    [part.first_index, part.first_remap, sizes].map(u64::to_le_bytes)
}

pub(super) fn decode_part(bytes: &[u8; PART_LEN]) -> Part {
    let [first_index, first_remap, sizes] =
        [0, 1, 2].map(|i| u64::from_le_bytes(bytes.as_chunks().0[i]));
    Part {
        first_index,
        first_remap,
        keys: sizes as u16,
        slots: (sizes >> 16) as u16,
        salt: Salt::new((sizes >> 32) as u32),
    }
}

/// The two lengths that start a record, in LEB128.
pub(super) fn encode_lengths(lengths: [usize; 2]) -> impl Iterator<Item = u8> {
    let groups =
        |n: usize| std::iter::successors(Some(n), |n| Some(n >> 7).filter(|&rest| rest > 0));
    lengths.into_iter().flat_map(groups).map(|n| n as u8 & 0x7f | u8::from(n > 0x7f) << 7)
}

/// A record, where it lies.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) key: &'a [u8],
    pub(super) value: &'a [u8],
    /// With the two lengths.
    pub(super) whole: &'a [u8],
}

impl<'a> Record<'a> {
    /// The record at the start of `bytes`, if they hold one.
    #[inline]
    pub(super) fn decode(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = bytes;
        let mut length = || {
            let count = 1 + rest.iter().take(9).position(|&byte| byte < 0x80)?;
            let value = rest
                .split_off(..count)?
                .iter()
                .rfold(0, |n, &byte| n << 7 | u64::from(byte & 0x7f));
            usize::try_from(value).ok()
        };
        let (key_len, value_len) = (length()?, length()?);
        let (key, value) = (rest.split_off(..key_len)?, rest.split_off(..value_len)?);
        Some(Self { key, value, whole: &bytes[..bytes.len() - rest.len()] })
    }
}
