//! Files of every dialect, read through the public interface.

mod arrow;
mod bytes;
mod cells;
mod changing;
mod evidence;
mod folders;
mod groups;
mod ipc;
mod json;
mod managed;
mod matrix;
mod numbered;
mod parquet;
mod printed;
mod round_trip;
mod tables;
mod threads;
mod tools;
mod workbook;

use std::sync::Mutex;

use logstar_io::{Error, Input, Links, Observer, ReadOptions};

/// All that was said of an input.
#[derive(Default)]
struct Notes(Mutex<String>);

impl Observer for Notes {
    fn understood(&self, _: &str, description: &str) {
        *self.0.lock().unwrap() += description;
    }
}

/// `flags` are words like `source=2` and `bipartite`, after the command line's.
fn configure<'a>(links: Links<'a>, flags: &str) -> Links<'a> {
    apply(links, flags.split_whitespace().map(|flag| flag.split_once('=').unwrap_or((flag, ""))))
}

/// Arguments of the command as names and values.
fn named(words: &[String]) -> impl Iterator<Item = (&str, &str)> {
    words.chunk_by(|_, next| !next.starts_with("--")).map(|flag| match flag {
        [name, value] => (&name[2..], value.as_str()),
        _ => flag[0][2..].split_once('=').unwrap_or((&flag[0][2..], "")),
    })
}

fn apply<'a, 'f>(
    mut links: Links<'a>,
    flags: impl Iterator<Item = (&'f str, &'f str)>,
) -> Links<'a> {
    let mut options = ReadOptions::default();
    for flag in flags {
        match flag {
            ("source", name) => options.source = Some(name.into()),
            ("target", name) => options.target = Some(name.into()),
            ("weight", name) => options.weight = Some(name.into()),
            ("bipartite", _) => options.bipartite = true,
            ("datasets", _) => options.datasets = true,
            ("source-dataset", name) => options.source_dataset = Some(name.into()),
            ("target-dataset", name) => options.target_dataset = Some(name.into()),
            ("null", text) => options.null.push(text.into()),
            ("where", test) => options.conditions.push(test.parse().unwrap()),
            ("verbatim", _) => options.verbatim = true,
            ("strict", _) => options.strict = true,
            ("delimiter", value) => options.delimiter = Some(value.parse().unwrap()),
            ("header", _) => options.header = Some(true),
            ("no-header", _) => options.header = Some(false),
            ("skip", value) => options.skip = Some(value.parse().unwrap()),
            ("no-comments", _) => options.no_comments = true,
            ("decimal", value) => options.decimal = Some(value.parse().unwrap()),
            ("encoding", value) => options.encoding = Some(value.parse().unwrap()),
            ("format", value) => options.format = Some(value.parse().unwrap()),
            ("sheet", name) => options.sheet = Some(name.into()),
            ("min" | "min-weight", value) => links = links.min_weight(value.parse().unwrap()),
            ("max" | "max-weight", value) => links = links.max_weight(value.parse().unwrap()),
            _ => panic!("no such flag: {flag:?}"),
        }
    }
    links.options(options)
}

/// The components, like `a+b / c`.
fn clusters(links: Links<'_>) -> Result<String, Error> {
    let clustering = links.components()?.clustering;
    let (order, labels) = (clustering.sorted(), clustering.representatives());
    let sets = order.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]);
    let sets: Vec<_> =
        sets.map(|set| clustering.ids().gather(set).collect::<Vec<_>>().join(&b'+')).collect();
    Ok(String::from_utf8(sets.join(&b" / "[..])).unwrap())
}

/// The components or the error, which are the same at any chunk size, and the notes.
#[track_caller]
fn read(content: &[u8], flags: &str) -> (Result<String, String>, String) {
    let at = |chunk_size| {
        let notes = Notes::default();
        let links =
            Links::new([Input::reader("a", content)]).chunk_size(chunk_size).observer(&notes);
        let result = clusters(configure(links, flags)).map_err(|error| error.to_string());
        (result, notes.0.into_inner().unwrap())
    };
    let whole = at(1 << 18);
    for chunk_size in [1, 7].map(|size| size + content.len() / 300) {
        assert_eq!(at(chunk_size).0, whole.0, "in chunks of {chunk_size}");
    }
    // Workers read a file for themselves, below its top.
    if content.len() > 1 << 16 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        std::fs::write(&path, content).unwrap();
        for (chunk_size, threads) in [(1 << 12, 3), (1 + content.len() / 300, 1)] {
            let links = Links::new([Input::path(&path)])
                .chunk_size(chunk_size)
                .threads(threads.try_into().unwrap());
            let result = clusters(configure(links, flags))
                .map_err(|error| error.to_string().replacen(path.to_str().unwrap(), "a", 1));
            assert_eq!(result, whole.0, "from a file, in chunks of {chunk_size}");
        }
    }
    if let Ok(expected) = &whole.0 {
        assert_is_pinned(content, flags, expected);
    }
    whole
}

/// Asserts that the flags which `inspect` gives repeat a reading.
#[track_caller]
fn assert_is_pinned(content: &[u8], flags: &str, expected: &str) {
    let links = || Links::new([Input::reader("a", content)]);
    let words = configure(links(), flags).inspect().unwrap().remove(0).flags;
    let limits = flags.split_whitespace().filter_map(|flag| flag.split_once('='));
    let limits = limits.filter(|(name, _)| name.starts_with("min") || name.starts_with("max"));
    let again = clusters(apply(links(), named(&words).chain(limits)));
    assert_eq!(again.map_err(|error| error.to_string()).as_deref(), Ok(expected), "with {words:?}");
}

fn shown(content: &[u8]) -> String {
    content[..content.len().min(200)].escape_ascii().to_string()
}

/// Asserts the components.
#[track_caller]
fn gives(content: impl AsRef<[u8]>, flags: &str, expected: &str) {
    let (result, notes) = read(content.as_ref(), flags);
    assert_eq!(result.as_deref(), Ok(expected), "{}: {notes}", shown(content.as_ref()));
}

/// Asserts the components, and a description with `words` in it.
#[track_caller]
fn notes(content: impl AsRef<[u8]>, flags: &str, expected: &str, words: &str) {
    let (result, notes) = read(content.as_ref(), flags);
    assert_eq!(result.as_deref(), Ok(expected), "{notes}");
    assert!(notes.contains(words), "{notes}");
}

/// Asserts an error with all of `words` in it.
#[track_caller]
fn fails(content: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let (result, notes) = read(content.as_ref(), flags);
    let named = result.as_ref().is_err_and(|error| words.iter().all(|word| error.contains(word)));
    assert!(named, "{}: {:.300?}: {notes}", shown(content.as_ref()), result);
}

/// Asserts a stop that has each `advice` in it, and the components that following it gives.
#[track_caller]
fn stops(content: impl AsRef<[u8]>, flags: &str, ways: &[(&str, &str)]) {
    for (advice, expected) in ways {
        fails(&content, flags, &[advice]);
        let words =
            Vec::from_iter(advice.split(' ').map(|word| word.trim_matches('\'').to_owned()));
        let more = Vec::from_iter(named(&words).map(|(name, value)| format!("{name}={value}")));
        gives(&content, &format!("{flags} {}", more.join(" ")), expected);
    }
}

/// Links of `1` with itself, so many that what follows is beyond the sample.
fn filler() -> String {
    "1,1\n".repeat(40_000)
}
