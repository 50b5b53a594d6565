//! The files of a folder, as Spark, Hive and Dask lay them out.

mod commits;
mod delta;
mod managed;
mod partition;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use self::managed::refuse_stale;
use self::partition::is_hidden;
pub(crate) use self::partition::{named_above, partition_values};
use crate::message::{Error, Result, path_name};

/// Every file below `folder`, in natural order, but for those that are hidden.
pub(crate) fn find(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut parts, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    let blame = |path: &Path, error| Error::from(error).in_file(&path_name(path));
    // A loop of symbolic links ends in the system's own error.
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).map_err(|error| blame(&folder, error))? {
            let path = entry?.path();
            if !is_hidden(&path) {
                let is_folder = fs::metadata(&path).map_err(|error| blame(&path, error))?.is_dir();
                if is_folder { &mut folders } else { &mut parts }.push(path);
            }
        }
    }
    parts.sort_by_cached_key(|part| (natural_key(part), part.clone()));
    Ok(parts)
}

/// Puts `part.2` before `part.10`.
fn natural_key(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let runs = path
        .as_os_str()
        .as_encoded_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
