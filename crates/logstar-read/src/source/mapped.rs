//! A file's bytes, mapped where that is possible.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::device::is_device;

pub enum Bytes {
    Mapped(memmap2::Mmap),
    /// From a pipe.
    Read(Vec<u8>),
}

impl Bytes {
    #[allow(unsafe_code)]
    pub fn load(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        if !is_device(path) && file.metadata()?.is_file() {
            // SAFETY: sound while nobody changes the file in place, which no program can rule
            // out. We only ever replace a file by renaming, and ask our callers for the same.
            return Ok(Self::Mapped(unsafe { memmap2::Mmap::map(&file)? }));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::Read(bytes))
    }
}

impl AsRef<[u8]> for Bytes {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Mapped(bytes) => bytes,
            Self::Read(bytes) => bytes,
        }
    }
}
