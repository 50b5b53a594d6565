//! Telling that the reader of a stream has gone.

use std::io::{self, Write};

/// A stream that reports every way of losing its reader as [`io::ErrorKind::BrokenPipe`].
pub(super) struct Pipe<W>(pub(super) W);

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(classify)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(classify)
    }
}

/// Windows has three codes for it, and std knows two.
fn classify(error: io::Error) -> io::Error {
    const PIPE_NOT_CONNECTED: i32 = 233;
    if cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED) {
        return io::Error::new(io::ErrorKind::BrokenPipe, error);
    }
    error
}
