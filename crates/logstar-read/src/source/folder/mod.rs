//! The files of a folder, as Spark, Hive and Dask lay them out.

mod commits;
mod delta;
mod managed;
mod partition;

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

pub(crate) use self::managed::refuse_stale;
use self::partition::is_hidden;
pub(crate) use self::partition::{named_above, partition_values};
use crate::message::{Error, Result, path_name};

/// Every file below `folder`, in natural order, but for those that are hidden.
pub fn find(folder: &Path) -> Result<Vec<PathBuf>> {
    let blame = |error: walkdir::Error| {
        let name = path_name(error.path().unwrap_or(folder));
        let cause =
            error.into_io_error().unwrap_or_else(|| io::Error::other("its links form a loop"));
        Error::from(cause).in_file(&name)
    };
    let mut parts = Vec::new();
    let walk = WalkDir::new(folder).follow_links(true).min_depth(1).into_iter();
    for entry in walk.filter_entry(|entry| !is_hidden(entry.path())) {
        match entry {
            // A hidden link may lead nowhere, as an editor's lock does.
            Err(error) if error.depth() > 0 && error.path().is_some_and(is_hidden) => {}
            entry => parts.extend(
                Some(entry.map_err(blame)?)
                    .filter(|it| !it.file_type().is_dir())
                    .map(DirEntry::into_path),
            ),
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
