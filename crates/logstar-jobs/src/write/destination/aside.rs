//! Replacing a file that is in use on Windows, as an index is while a program has it mapped.
//!
//! Windows may refuse to rename over such a file, or to delete it, but lets it be renamed. So it
//! steps aside first, and its readers keep what they have. The name is absent between the two steps.

use std::path::Path;
use std::{fs, io};

const PREFIX: &str = ".logstar-";
/// Of a file that has been replaced but could not be deleted. Until then it ends with `.old`, and
/// may be the only copy.
const STALE: &str = "stale";

/// Whether a rename may have failed only because its target is in use.
pub(super) fn may_help(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const USER_MAPPED_FILE: i32 = 1224;
    cfg!(windows)
        && matches!(
            error.raw_os_error(),
            Some(ACCESS_DENIED | SHARING_VIOLATION | USER_MAPPED_FILE)
        )
}

/// Renames `new` to `path`, in `folder`. On failure the old file is back, or the error says where it is.
pub(super) fn replace(new: &Path, folder: &Path, path: &Path) -> io::Result<()> {
    remove_stale(folder);
    let mut names = tempfile::Builder::new();
    let names = names.prefix(PREFIX).suffix(".old").rand_bytes(12).disable_cleanup(true);
    let old = names.make_in(folder, |aside| fs::rename(path, aside))?.path().to_owned();
    if let Err(error) = fs::rename(new, path) {
        return Err(match fs::rename(&old, path) {
            Ok(()) => error,
            Err(_) => {
                io::Error::new(error.kind(), format!("{error}; the old file is {}", old.display()))
            }
        });
    }
    _ = fs::remove_file(&old).or_else(|_| fs::rename(&old, old.with_extension(STALE)));
    Ok(())
}

/// Those of earlier replacements, if their readers have since let go.
fn remove_stale(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_ours = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if is_ours && entry.path().extension().is_some_and(|ending| ending == STALE) {
            _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_is_replaced_or_put_back_and_only_stale_ones_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        for name in ["new", "out", ".logstar-1.stale", ".logstar-2.old", "own.stale"] {
            fs::write(path(name), name).unwrap();
        }
        for (new, content) in [("absent", "out"), ("new", "new")] {
            let result = replace(&path(new), folder.path(), &path("out"));
            assert_eq!(result.is_ok(), new == "new");
            assert_eq!(fs::read_to_string(path("out")).unwrap(), content);
        }
        let mut names =
            Vec::from_iter(folder.path().read_dir().unwrap().map(|it| it.unwrap().file_name()));
        names.sort();
        assert_eq!(names, [".logstar-2.old", "out", "own.stale"]);
    }
}
