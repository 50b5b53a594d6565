//! [`HeadStart`]: the top of a compressed file, decoded before its turn. One thread decodes a file
//! of ordinary gzip, but each worker can decode another.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use super::blocks::Stream;
use super::compression::Compression;
use super::integrity::Integrity;
use super::stretch::read_at;
use crate::message::Observer;

/// So much of each file is held, and the rest of any block that this cuts.
const MAX_BYTES: usize = 32 << 20;

pub(super) struct HeadStart {
    pub(super) compression: Compression,
    pub(super) len: u64,
    pub(super) integrity: Integrity,
    /// All the content.
    stream: Stream<'static>,
    /// It shares its position with the decoder's handle.
    file: File,
}

impl HeadStart {
    /// None for any but a regular, compressed file, and at any fault, which is met again in its turn.
    pub(super) fn take(path: &Path) -> Option<Self> {
        let len = path.metadata().ok().filter(|found| found.is_file())?.len();
        let (file, mut start, mut top) = (File::open(path).ok()?, [0; 4], Vec::new());
        read_at(&file, &mut start, 0).ok()?;
        let compression = Compression::of(&start)?;
        (&file).rewind().ok()?;
        let integrity = Integrity::of(&file);
        let mut rest =
            compression.decoder(Box::new(file.try_clone().ok()?), MAX_BYTES, integrity.clone());
        top.try_reserve_exact(MAX_BYTES).ok()?;
        rest.by_ref().take(MAX_BYTES as u64).read_to_end(&mut top).ok()?;
        Some(Self {
            compression,
            len,
            integrity,
            stream: Box::new(Cursor::new(top).chain(rest)),
            file,
        })
    }

    /// The content, which tells `observer` how much of the file has been decoded.
    pub(super) fn observed(self, observer: &dyn Observer) -> Stream<'_> {
        Box::new(Following { content: self, observer, told: 0 })
    }
}

struct Following<'a> {
    content: HeadStart,
    observer: &'a dyn Observer,
    told: u64,
}

impl Read for Following<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.content.stream.read(buffer)?;
        let place = self.content.file.stream_position()?;
        self.observer.advanced(place - std::mem::replace(&mut self.told, place));
        Ok(len)
    }
}
