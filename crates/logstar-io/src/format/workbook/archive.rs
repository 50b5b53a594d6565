//! A workbook is a zip archive, which can hold a thousand times its size. It is weighed before
//! any of it is parsed.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::ZipArchive;

use crate::message::{Error, Result};
use crate::source::require_room;

/// The most that a workbook may unpack to.
pub(super) const MAX_BYTES: u64 = 4 << 30;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format_args!("this zip archive or workbook is cut off or damaged ({cause})"))
}

pub(super) fn too_large() -> Error {
    Error::too_large("the workbook unpacks to more than the limit of 4 GiB")
        .advise("save the links as CSV")
}

/// Whether a file is an `.xlsx` workbook. One that there may be no room to read is an error.
pub(super) fn weigh(file: &File) -> Result<bool> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let (mut parts, mut is_workbook) = (Vec::new(), false);
    let (mut total, mut shared, mut largest_sheet) = (0u64, 0u64, 0);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        is_workbook |= name.ends_with("workbook.xml");
        total = total.saturating_add(part.size());
        if name.contains("worksheets") {
            largest_sheet = part.size().max(largest_sheet);
        } else if !name.contains("media") {
            shared = shared.saturating_add(part.size());
        }
        parts.push((index, part.size()));
    }
    if !is_workbook {
        return Ok(false);
    } else if total > MAX_BYTES {
        return Err(too_large());
    }
    // An empty string takes five times the room of its tag, and a growing list twice its length.
    require_room("unpacking the workbook", 10 * shared + 4 * largest_sheet)?;
    for (index, size) in parts {
        let part = archive.by_index(index).map_err(damaged)?;
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? != size {
            return Err(damaged("a part is not of the size that it declares"));
        }
    }
    Ok(true)
}
