//! The files of a folder, as Spark, Hive and Dask lay them out.

use std::fs;
use std::path::{Path, PathBuf};

use crate::message::{Error, Result};

/// Every file below `folder`, in natural order, but for the markers and
/// checksums whose names start with `_` or `.`.
pub(crate) fn find(folder: &Path) -> Result<Vec<PathBuf>> {
    if folder.join("_delta_log").exists() {
        return Err(Error::invalid(
            "this is a Delta table, whose parts may hold deleted rows; write it as plain Parquet",
        ));
    }
    let (mut parts, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    // A loop of symbolic links ends in the system's own error.
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if !matches!(entry.file_name().as_encoded_bytes(), [b'_' | b'.', ..]) {
                let is_folder = fs::metadata(entry.path())?.is_dir();
                if is_folder { &mut folders } else { &mut parts }.push(entry.path());
            }
        }
    }
    parts.sort_by_cached_key(|part| (natural_key(part), part.clone()));
    Ok(parts)
}

/// The `year` of `year=2026/part-0.parquet`.
pub(crate) fn partition_keys(part: &Path) -> Vec<String> {
    let folders = part.parent().into_iter().flatten();
    folders.filter_map(|name| Some(name.to_str()?.split_once('=')?.0.to_owned())).collect()
}

/// Puts `part.2` before `part.10`.
fn natural_key(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let runs = path
        .as_os_str()
        .as_encoded_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
