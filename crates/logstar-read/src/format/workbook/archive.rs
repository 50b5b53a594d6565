//! A workbook is a zip archive, which can hold a thousand times its size. It is weighed before
//! any of it is parsed.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;

use crate::format::joined;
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

/// What is known of a workbook before it is parsed.
pub(super) struct Workbook {
    /// Its writer asks for every formula to be calculated, and may have saved 0 for each.
    pub(super) is_uncalculated: bool,
}

/// None unless a file is an `.xlsx` workbook. One that there may be no room to read is an error.
pub(super) fn weigh(mut file: &File) -> Result<Option<Workbook>> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let (mut parts, mut main) = (Vec::new(), None);
    let (mut total, mut shared, mut largest_sheet) = (0u64, 0u64, 0);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        main = main.or(name.ends_with("workbook.xml").then_some(index));
        total = total.saturating_add(part.size());
        if name.contains("worksheets") {
            largest_sheet = part.size().max(largest_sheet);
        } else if !name.contains("media") {
            shared = shared.saturating_add(part.size());
        }
        parts.push((index, part.size()));
    }
    let Some(main) = main else { return Ok(None) };
    if archive.offset() > 0 {
        return Err(joined::joined());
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
    let mut settings = Vec::new();
    archive.by_index(main).map_err(damaged)?.read_to_end(&mut settings).map_err(damaged)?;
    let asks = |value| {
        memchr::memmem::find(&settings, format!("fullCalcOnLoad=\"{value}\"").as_bytes()).is_some()
    };
    // A directory ends in 22 bytes, and the first part of another archive may follow those.
    file.seek(SeekFrom::Start(archive.central_directory_start()))?;
    joined::refuse_seam(file, (b"PK\x05\x06", 26), |seam| seam.ends_with(b"PK\x03\x04"))?;
    Ok(Some(Workbook { is_uncalculated: asks("1") || asks("true") }))
}
