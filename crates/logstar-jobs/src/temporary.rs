//! What a job says when a file with no name fails it.

use std::io;

use logstar::CapacityError;
use logstar_read::message::Error;

pub(crate) fn failure(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::OutOfMemory => error.downcast().unwrap_or(CapacityError::OutOfMemory).into(),
        _ => Error::from(error).prefixed("a temporary file").advise("TMPDIR says where it goes"),
    }
}
