//! The notes in which Databricks lists the files that a job has finished, and those that it replaced.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Commit {
    added: Vec<String>,
    removed: Vec<String>,
}

/// The first of the `parts` of one folder that a job wrote, and that no longer counts or never did.
pub(super) fn uncommitted<'p>(folder: &Path, parts: &'p [PathBuf]) -> Option<&'p PathBuf> {
    // Such a job puts its number in each name.
    let job = |part: &Path| {
        Some(part.file_name()?.to_str()?.split_once("-tid-")?.1.split('-').next()?.to_owned())
    };
    parts.iter().find_map(|part| job(part))?;
    let (mut added, mut removed) = (HashSet::<OsString>::new(), HashSet::<OsString>::new());
    for entry in fs::read_dir(folder).ok()?.flatten() {
        if entry.file_name().to_string_lossy().starts_with("_committed_") {
            let note = fs::read(entry.path()).ok().and_then(|it| serde_json::from_slice(&it).ok());
            let note: Commit = note.unwrap_or_default();
            added.extend(note.added.into_iter().map(OsString::from));
            removed.extend(note.removed.into_iter().map(OsString::from));
        }
    }
    // Old notes are cleared away, so a file with none counts.
    let has_note = |job: String| {
        ["_started_", "_committed_"].iter().any(|it| folder.join(format!("{it}{job}")).exists())
    };
    parts.iter().find(|part| {
        let name = part.file_name().unwrap_or_default();
        removed.contains(name) || !added.contains(name) && job(part).is_some_and(has_note)
    })
}
