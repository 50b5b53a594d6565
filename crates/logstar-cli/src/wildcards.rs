//! Names of input files, such as `*.csv`, which on Windows a program must expand for itself.
//!
//! Only arguments that name inputs are expanded, so `--null *` and the ID `a?` stay as they are.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

/// The files that one argument names: at least one.
pub(crate) type Files = Vec<PathBuf>;

/// For an argument that takes any number of files.
pub(crate) fn many() -> impl TypedValueParser<Value = Files> {
    PathBufValueParser::new().try_map(|path| {
        cfg_select! {
            windows => expand(path),
            _ => Ok::<_, String>(vec![path]),
        }
    })
}

/// For an argument that takes one.
pub(crate) fn one() -> impl TypedValueParser<Value = PathBuf> {
    many().try_map(|files| match <[_; 1]>::try_from(files) {
        Ok([file]) => Ok(file),
        Err(files) => Err(format!("{} files match, and this takes one", files.len())),
    })
}

/// The matches, in the order of their names. Windows allows neither `*` nor `?` in a name, so
/// they can only be wildcards. It does allow `[`, which is therefore none.
#[cfg(any(windows, test))]
fn expand(path: PathBuf) -> Result<Files, String> {
    use std::path::Component;

    let is_wild = |part: &Component<'_>| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']));
    if !path.components().any(|part| is_wild(&part)) {
        return Ok(vec![path]);
    }
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        if is_wild(&part) {
            let lists = found.iter().map(|folder| matches_in(folder, part.as_os_str()));
            found = lists.collect::<Result<Vec<_>, _>>()?.concat();
        } else {
            found.iter_mut().for_each(|path| path.push(part));
        }
    }
    found.retain(|path| path.symlink_metadata().is_ok());
    if found.is_empty() { Err("no file matches".into()) } else { Ok(found) }
}

/// As in a Unix shell, a wildcard does not match a leading dot. A folder that cannot be listed is
/// an error, since leaving its files out would give other clusters.
#[cfg(any(windows, test))]
fn matches_in(folder: &std::path::Path, pattern: &std::ffi::OsStr) -> Result<Files, String> {
    use std::io::ErrorKind::{NotADirectory, NotFound};

    let pattern = pattern.to_string_lossy().to_lowercase();
    let (wild, listed) = (wildmatch::WildMatch::new(&pattern), folder.join("."));
    let names =
        listed.read_dir().and_then(|list| list.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = match names {
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Vec::new(),
        names => names.map_err(|error| format!("{}: {error}", listed.display()))?,
    };
    names.retain(|name| {
        let name = name.to_string_lossy().to_lowercase();
        wild.matches(&name) && (pattern.starts_with('.') || !name.starts_with('.'))
    });
    names.sort();
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn patterns_match_as_windows_users_expect() {
        let root = tempfile::tempdir().unwrap();
        let names = ["b.csv", "A.CSV", "É[1].csv", ".hidden.csv", "b.tsv", "x/a.csv", "y/b.csv"];
        for path in names.map(|name| root.path().join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        for (pattern, expected) in [
            ("*.csv", &["A.CSV", "b.csv", "É[1].csv"][..]),
            ("b.?sv", &["b.csv", "b.tsv"]),
            ("é[1]*", &["É[1].csv"]),
            (".h*", &[".hidden.csv"]),
            ("*/*.csv", &["x/a.csv", "y/b.csv"]),
            ("*/b.csv", &["y/b.csv"]),
            ("absent[1].csv", &["absent[1].csv"]),
        ] {
            let expected = expected.iter().map(|name| root.path().join(name)).collect();
            assert_eq!(expand(root.path().join(pattern)), Ok(expected), "{pattern}");
        }
        for pattern in ["*.parquet", "absent/*.csv", "*/absent.csv"] {
            assert_eq!(expand(root.path().join(pattern)), Err("no file matches".into()));
        }
    }
}
