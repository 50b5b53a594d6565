//! [`Eager`]: a file that the disk takes while it is being written, so that little is left to wait for.

use std::fs::File;
use std::io::{self, Write};

pub(super) struct Eager<'a> {
    file: &'a File,
    /// Bytes since the disk was last told.
    fresh: usize,
}

impl<'a> Eager<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        Self { file, fresh: 0 }
    }
}

impl Write for Eager<'_> {
    #[allow(unsafe_code)]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.fresh >= 8 << 20 {
            self.fresh = 0;
            #[cfg(target_os = "linux")]
            // SAFETY: the file is open, and no memory is passed. The last sync reports any failure.
            unsafe {
                libc::sync_file_range(
                    std::os::fd::AsRawFd::as_raw_fd(self.file),
                    0,
                    0,
                    libc::SYNC_FILE_RANGE_WRITE,
                );
            }
        }
        self.file.write(bytes).inspect(|len| self.fresh += len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
