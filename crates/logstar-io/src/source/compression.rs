//! Streams of bytes, and their decompression.

use std::io::{self, BufReader, Read};
use std::{error, fmt};

use crate::message::Error;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A frame, or the skippable frame that pzstd puts first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Both read on through every member or frame, and check the checksums.
    pub(crate) fn decoder(self, stream: Stream<'_>) -> io::Result<Stream<'_>> {
        let stream = BufReader::with_capacity(128 << 10, stream);
        let stream: Stream<'_> = match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(stream)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stream)?;
                // Large files are often made with `--long`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
                Box::new(decoder)
            }
        };
        Ok(Box::new(Decompressed { stream, compression: self }))
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        })
    }
}

/// Tells a decompressor's complaints from the system's.
struct Decompressed<'a> {
    stream: Stream<'a>,
    compression: Compression,
}

impl Read for Decompressed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(error.kind(), Damage(self.compression, error)),
        })
    }
}

#[derive(Debug)]
struct Damage(Compression, io::Error);

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} data is cut off or damaged ({})", self.0, self.1)
    }
}

impl error::Error for Damage {}

pub(crate) fn read_error(error: io::Error) -> Error {
    match error.downcast::<Damage>() {
        Ok(damage) => Error::invalid(damage),
        // A converted stream carries errors of our own.
        Err(error) => error.downcast().unwrap_or_else(Error::from),
    }
}
