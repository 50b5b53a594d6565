//! Files that are read from their ends, and have been joined by `cat`. Only one would be read.

use std::io::Read;

use crate::message::{Error, Result};

/// Fails if `bytes` have a seam: a place where `marker` starts, whose first `len` bytes pass.
pub(super) fn refuse_seam(
    mut bytes: impl Read,
    (marker, len): (&[u8], usize),
    is_seam: impl Fn(&[u8]) -> bool,
) -> Result<()> {
    const STEP: u64 = 1 << 20;
    let mut window = Vec::new();
    while bytes.by_ref().take(STEP).read_to_end(&mut window)? > 0 {
        let mut places = memchr::memmem::find_iter(&window, marker);
        if places.any(|place| window.get(place..place + len).is_some_and(&is_seam)) {
            return Err(joined());
        }
        window.drain(..window.len().saturating_sub(len));
    }
    Ok(())
}

pub(super) fn joined() -> Error {
    Error::invalid("this is several files that have been joined, which their format does not allow")
        .advise("name them one by one")
}
