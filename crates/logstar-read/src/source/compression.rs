//! Streams of bytes, and their decompression.

use std::io::{self, BufReader, Read};
use std::{error, fmt};

use super::blocks::{Blocks, Codec, MAX_OUTPUT, Stream};
use super::gzip;
use super::integrity::Integrity;
use crate::message::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A frame, or the skippable frame that pzstd puts first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Both read on through every member or frame, and check the checksums. One worker decodes
    /// the first `alone` bytes.
    pub(super) fn decoder<'a>(
        self,
        stream: Stream<'a>,
        alone: usize,
        integrity: Integrity,
    ) -> Stream<'a> {
        let codec = match self {
            Self::Gzip => Codec {
                block_len: gzip::bgzf_block_len,
                may_end: gzip::ends_bgzf,
                decoder: |stream| Self::Gzip.in_turn(stream),
            },
            Self::Zstd => Codec {
                block_len: frame_len,
                may_end: |_| true,
                decoder: |stream| Self::Zstd.in_turn(stream),
            },
        };
        Box::new(Decompressed {
            blocks: Blocks::new(stream, codec, alone),
            last: None,
            integrity,
            compression: self,
        })
    }

    fn in_turn(self, stream: Stream<'_>) -> io::Result<Stream<'_>> {
        let stream = BufReader::with_capacity(64 << 10, stream);
        Ok(match self {
            Self::Gzip => Box::new(gzip::GzipMembers::Before(stream)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stream)?;
                // Large files are often made with `--long`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
                Box::new(decoder)
            }
        })
    }
}

/// A zstd frame is measured by walking its blocks.
fn frame_len(start: &[u8]) -> Option<usize> {
    const LONGEST: usize = 8 << 20;
    let declared = zstd::zstd_safe::get_frame_content_size(start).ok().flatten().unwrap_or(0);
    let more = (2 * start.len()).max(4096);
    let len = zstd::zstd_safe::find_frame_compressed_size(start)
        .ok()
        .or((start.len() < LONGEST).then_some(more));
    len.filter(|_| declared <= MAX_OUTPUT)
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        })
    }
}

/// Tells a decompressor's complaints from the system's, and notes how the data ends.
struct Decompressed<'a> {
    blocks: Blocks<'a>,
    compression: Compression,
    last: Option<u8>,
    integrity: Integrity,
}

impl Decompressed<'_> {
    fn read_on(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.blocks.read(buffer)?;
        self.last = buffer[..len].last().copied().or(self.last);
        if len == 0 && !buffer.is_empty() && !self.blocks.may_end {
            // Early writers left the marker out.
            if !matches!(self.last, Some(b'\n' | b'\r')) {
                return Err(io::Error::other("BGZF that stops in a line, with no end marker"));
            }
            self.integrity.note_lack_of_end();
        }
        Ok(len)
    }
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_on(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(error.kind(), Damage(self.compression, error)),
        })
    }
}

#[derive(Debug)]
struct Damage(Compression, io::Error);

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Error::undecodable(self.0, &self.1).fmt(f)
    }
}

impl error::Error for Damage {}

pub(crate) fn read_error(error: io::Error) -> Error {
    match error.downcast::<Damage>() {
        Ok(Damage(compression, cause)) => Error::undecodable(compression, cause),
        // A converted stream carries errors of our own.
        Err(error) => error.downcast().unwrap_or_else(Error::from),
    }
}
