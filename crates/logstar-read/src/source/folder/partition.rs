//! What the names in a folder mean: some are hidden, and `year=2026` gives a column its value.

use std::ffi::OsStr;
use std::path::Path;

use percent_encoding::percent_decode_str;

/// What Hive and its heirs write for a null.
const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

/// Markers, checksums and logs start with `_` or `.`. So may a partition, like `_day=1`.
pub(super) fn is_hidden(path: &Path) -> bool {
    match path.file_name().unwrap_or_default().as_encoded_bytes() {
        [b'.', ..] => true,
        [b'_', rest @ ..] => !(rest.contains(&b'=') && path.is_dir()),
        _ => false,
    }
}

/// The name and value that each such folder of `folders` gives, outermost first.
pub(crate) fn partition_values(folders: &Path) -> Vec<(String, String)> {
    folders.iter().filter_map(split).collect()
}

/// Likewise, for the run of such folders that `folder` ends with.
pub(crate) fn named_above(folder: &Path) -> Vec<(String, String)> {
    let folder = std::path::absolute(Path::new(".").join(folder)).unwrap_or_default();
    let mut values: Vec<_> = folder.iter().rev().map_while(split).collect();
    values.reverse();
    values
}

pub(super) fn split(name: &OsStr) -> Option<(String, String)> {
    let (name, value) = name.to_str()?.split_once('=').filter(|(name, _)| !name.is_empty())?;
    Some((unescaped(name), if value == NULL { String::new() } else { unescaped(value) }))
}

/// An escape that gives no UTF-8 was not meant as one.
pub(super) fn unescaped(text: &str) -> String {
    percent_decode_str(text).decode_utf8().unwrap_or(text.into()).into_owned()
}
