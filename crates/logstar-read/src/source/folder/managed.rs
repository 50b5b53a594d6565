//! Tables whose files are not all theirs: a log says which count, and the rest hold rows that were
//! deleted or replaced. Such a table may be the folder that was given, or lie above or below it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::partition::{self, is_hidden};
use super::{commits, delta};
use crate::message::{Error, Result, path_name};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Delta,
    Hudi,
    Iceberg,
    Paimon,
    /// What Spark's streaming writes.
    Sink,
}

impl Kind {
    /// That of the table whose root this is, if what lies in `child` is part of it.
    fn of(root: &Path, child: Option<&Path>) -> Option<Self> {
        // Its marker is a common name, so the way down has to fit too.
        let may_be_iceberg = child.and_then(Path::file_name).is_none_or(|name| {
            name == "data" || name == "metadata" || partition::split(name).is_some()
        });
        let has_iceberg_metadata = || {
            let mut entries = fs::read_dir(root.join("metadata")).into_iter().flatten().flatten();
            entries.any(|entry| entry.file_name().to_string_lossy().contains(".metadata.json"))
        };
        if root.join(delta::LOG).exists() {
            Some(Self::Delta)
        } else if root.join("_spark_metadata").exists() {
            Some(Self::Sink)
        } else if root.join(".hoodie/hoodie.properties").exists() {
            Some(Self::Hudi)
        } else if root.join("schema/schema-0").exists() && root.join("manifest").exists() {
            Some(Self::Paimon)
        } else {
            (may_be_iceberg && has_iceberg_metadata()).then_some(Self::Iceberg)
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Delta => "the Delta table",
            Self::Hudi => "the Hudi table",
            Self::Iceberg => "the Iceberg table",
            Self::Paimon => "the Paimon table",
            Self::Sink => "the stream with a _spark_metadata log in",
        }
    }
}

/// The kind and root of the table that holds a real `folder`. None looks into a hidden folder.
fn table_of(folder: &Path) -> Option<(Kind, &Path)> {
    let children = [None].into_iter().chain(folder.ancestors().map(Some));
    let roots = folder.ancestors().zip(children);
    roots
        .take_while(|(_, child)| child.is_none_or(|child| !is_hidden(child)))
        .find_map(|(root, child)| Some((Kind::of(root, child)?, root)))
}

/// Fails if any of the `parts` of a folder, or a file that is its own only part, is in such a table, unless its log shows that they are
/// just the table's files there, and that all their rows count.
pub(crate) fn refuse_stale(given: &Path, parts: &[PathBuf]) -> Result<()> {
    let parts = Vec::from_iter(parts.iter().filter_map(|part| part.canonicalize().ok()));
    let (given, mut logs) = (given.canonicalize()?, HashMap::new());
    for parts in parts.chunk_by(|a, b| a.parent() == b.parent()) {
        if let Some(part) = parts[0].parent().and_then(|folder| commits::uncommitted(folder, parts))
        {
            let fact = format_args!(
                "by the _committed_ notes beside it, {} is unfinished or replaced",
                path_name(part)
            );
            return Err(Error::invalid(fact).advise("vacuum the folder, or name the other files"));
        }
        let Some((kind, root)) = parts[0].parent().and_then(table_of) else { continue };
        let files = logs
            .entry(root)
            .or_insert_with(|| (kind == Kind::Delta).then(|| delta::files(root)).flatten());
        if !files
            .as_ref()
            .is_some_and(|files| parts.iter().all(|part| files.get(part) == Some(&true)))
        {
            let (kind, root) = (kind.name(), path_name(root));
            let error = Error::invalid(format_args!(
                "the files of {kind} {root} may hold deleted or unfinished rows"
            ));
            return Err(error.advise(
                "read it with its own engine and write it as plain Parquet, or pipe in one file",
            ));
        }
    }
    let listed = logs.values().flatten().flat_map(HashMap::keys);
    match listed.filter(|file| file.starts_with(&given) && !file.exists()).min() {
        Some(file) => {
            Err(Error::invalid(format_args!("the Delta table lacks its file {}", path_name(file))))
        }
        None => Ok(()),
    }
}
