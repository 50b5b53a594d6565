//! A stream, kept in a file with no name so that it can be read from its end, or again.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use super::compression::read_error;
use crate::message::{Error, Result, path_name};

/// A copy of `stream`, at its start.
pub(super) fn copy(mut stream: impl Read) -> Result<File> {
    let no_copy = |error| {
        let place = format_args!("in making a copy in {}", path_name(&std::env::temp_dir()));
        Error::from(error).prefixed(place)
    };
    let (mut file, mut buffer) = (tempfile::tempfile().map_err(no_copy)?, Vec::new());
    while stream.by_ref().take(1 << 20).read_to_end(&mut buffer).map_err(read_error)? > 0 {
        file.write_all(&buffer).map_err(no_copy)?;
        buffer.clear();
    }
    file.rewind()?;
    Ok(file)
}

/// A file whose place another handle moves, until this one is first read.
pub(super) struct Again {
    file: File,
    has_begun: bool,
}

impl Again {
    pub(super) fn new(file: &File) -> Result<Self> {
        Ok(Self { file: file.try_clone()?, has_begun: false })
    }
}

impl Read for Again {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.file.rewind()?;
        }
        self.file.read(buffer)
    }
}
