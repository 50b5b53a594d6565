//! Just enough of a Delta table's log to tell that a file holds no deleted rows.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde_json::{Deserializer, Value};

use super::partition::{partition_values, unescaped};

pub(super) const LOG: &str = "_delta_log";

/// The files of the table, and whether every row of each counts. None unless the log has every commit from the first, and
/// the files' columns are the table's.
pub(super) fn files(root: &Path) -> Option<HashMap<PathBuf, bool>> {
    let log = root.join(LOG);
    let mut latest = None;
    for entry in fs::read_dir(&log).ok()? {
        let name = entry.ok()?.file_name();
        latest = latest.max(name.to_str()?.split('.').next()?.parse::<u64>().ok());
    }
    let mut files = HashMap::new();
    for version in 0..=latest? {
        let commit = File::open(log.join(format!("{version:020}.json"))).ok()?;
        let mut added = Vec::new();
        for action in Deserializer::from_reader(BufReader::new(commit)).into_iter::<Value>() {
            let action = action.ok()?;
            if !is_understood(&action) {
                return None;
            }
            for (file, is_added) in [(&action["add"], true), (&action["remove"], false)] {
                if !file.is_null() {
                    let path = root.join(relative(file["path"].as_str()?)?);
                    files.remove(&path);
                    let is_whole = file["deletionVector"].is_null() && shows_partitions(file);
                    added.extend(is_added.then_some((path, is_whole)));
                }
            }
        }
        // The actions of one commit are in no order.
        files.extend(added);
    }
    Some(files)
}

/// Whether the names of a file's folders give the values that the log does. They need not.
fn shows_partitions(file: &Value) -> bool {
    let path = PathBuf::from(unescaped(file["path"].as_str().unwrap_or_default()));
    let shown = partition_values(path.parent().unwrap_or(&path));
    file["partitionValues"].as_object().into_iter().flatten().all(|(name, value)| {
        shown.iter().any(|it| it.0 == *name && it.1 == value.as_str().unwrap_or_default())
    })
}

/// An absolute path or a URL could name a file that was added under another.
fn relative(uri: &str) -> Option<String> {
    (!uri.starts_with('/') && !uri.contains(":/")).then(|| unescaped(uri))
}

/// Not if columns are renamed, or a catalog may hold commits that the log lacks.
fn is_understood(action: &Value) -> bool {
    const HARMLESS: [&str; 4] = ["deletionVectors", "timestampNtz", "v2Checkpoint", "variantType"];
    let mapping = &action["metaData"]["configuration"]["delta.columnMapping.mode"];
    let mut features = action["protocol"]["readerFeatures"].as_array().into_iter().flatten();
    (mapping.is_null() || mapping == "none")
        && features.all(|feature| HARMLESS.iter().any(|known| feature == known))
}
