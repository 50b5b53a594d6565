//! Names of input files, such as `*.csv`, which on Windows a program must expand for itself.
//!
//! Only arguments that name inputs are expanded, so `--null *` and the ID `a?` stay as they are.

use std::path::PathBuf;
#[cfg(any(windows, test))]
use std::{ffi::OsStr, io::ErrorKind::NotFound, path::Path};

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
    if path.components().any(|part| part.as_os_str() == "**") {
        return Err("** is not supported; name a folder to read all that is under it".into());
    }
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        found.retain(|folder| !folder.is_file());
        if is_wild(&part) {
            let lists = found.iter().map(|folder| matches_in(folder, part.as_os_str()));
            found = lists.collect::<Result<Vec<_>, _>>()?.concat();
        } else {
            found.iter_mut().for_each(|path| path.push(part));
        }
    }
    let wants_folders = path.to_string_lossy().ends_with(std::path::is_separator);
    found.retain(|path| !(wants_folders && path.is_file()));
    // One that is there but out of reach stays, and is an error when it is opened.
    found.retain(|path| !path.symlink_metadata().is_err_and(|error| error.kind() == NotFound));
    // A file of that name is not standard input.
    found.iter_mut().filter(|path| *path == "-").for_each(|path| *path = "./-".into());
    if found.is_empty() { Err("no file matches".into()) } else { Ok(found) }
}

/// As in a Unix shell, a wildcard does not match a leading dot. As on Windows, a last `.*` also
/// matches no ending. A folder that cannot be listed is an error, since leaving its files out would
/// give other clusters.
#[cfg(any(windows, test))]
fn matches_in(folder: &Path, pattern: &OsStr) -> Result<Files, String> {
    let pattern = pattern.to_string_lossy();
    let wild = [&pattern, pattern.strip_suffix(".*").unwrap_or(&pattern)]
        .map(wildmatch::WildMatch::new_case_insensitive);
    let list = folder.join(".").read_dir();
    let names = list.and_then(|list| list.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = match names {
        Err(error) if error.kind() == NotFound => Vec::new(),
        names => names.map_err(|error| format!("{}: {error}", folder.display()))?,
    };
    names.retain(|name| {
        let name = name.to_string_lossy();
        wild.iter().any(|wild| wild.matches(&name))
            && (pattern.starts_with('.') || !name.starts_with('.'))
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
        let names = [
            "b.csv",
            "A.CSV",
            "É[1].csv",
            ".hidden.csv",
            "b.tsv",
            "x/a.csv",
            "y/b.csv",
            "y/part",
            "y/ΟΣ.txt",
        ];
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
            ("*/", &["x", "y"]),
            ("y/*.*", &["y/b.csv", "y/part", "y/ΟΣ.txt"]),
            ("y/ΟΣ*.txt", &["y/ΟΣ.txt"]),
            ("absent[1].csv", &["absent[1].csv"]),
        ] {
            let expected = expected.iter().map(|name| root.path().join(name)).collect();
            assert_eq!(expand(root.path().join(pattern)), Ok(expected), "{pattern}");
        }
        for pattern in ["*.parquet", "absent/*.csv", "*/absent.csv"] {
            assert_eq!(expand(root.path().join(pattern)), Err("no file matches".into()));
        }
        assert!(expand(root.path().join("**/*.csv")).unwrap_err().contains("name a folder"));
    }

    #[test]
    #[cfg(unix)]
    fn a_file_that_is_out_of_reach_is_not_left_out() {
        let root = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink("loop", root.path().join("loop")).unwrap();
        assert_eq!(expand(root.path().join("*/a.csv")), Ok(vec![root.path().join("loop/a.csv")]));
        assert!(expand(root.path().join("*/*.csv")).unwrap_err().contains("loop"));
    }
}
