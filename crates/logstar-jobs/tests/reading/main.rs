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

use logstar_jobs::Job;
use logstar_read::message::{Error, Observer};
use logstar_read::options::{Declaration, Options};
use logstar_read::source::Input;

/// All that was said of an input.
#[derive(Default)]
struct Notes(Mutex<String>);

impl Observer for Notes {
    fn understood(&self, _: &str, description: &str) {
        *self.0.lock().unwrap() += description;
    }
}

/// `flags` are words like `source=2` and `bipartite`, after the command line's.
fn configure<'a>(links: Job<'a>, flags: &str) -> Job<'a> {
    apply(links, flags.split_whitespace().map(|flag| flag.split_once('=').unwrap_or((flag, ""))))
}

/// Arguments of the command as names and values.
fn named(words: &[String]) -> impl Iterator<Item = (&str, &str)> {
    words.chunk_by(|_, next| !next.starts_with("--")).map(|flag| match flag {
        [name, value] => (&name[2..], value.as_str()),
        _ => flag[0][2..].split_once('=').unwrap_or((&flag[0][2..], "")),
    })
}

fn apply<'a, 'f>(mut job: Job<'a>, flags: impl Iterator<Item = (&'f str, &'f str)>) -> Job<'a> {
    for (name, value) in flags {
        let name = if ["min", "max"].contains(&name) { &format!("{name}-weight") } else { name };
        let is_switch =
            |it: &Declaration<Options>| it.flag.name() == name && it.value_name.is_none();
        let value = if Options::DECLARED.iter().any(is_switch) { "true" } else { value };
        job.options.set(name, value).unwrap();
    }
    job
}

fn job<'a>(inputs: impl IntoIterator<Item = Input<'a>>) -> Job<'a> {
    Job::new(inputs, Options::default())
}

/// The same job, on so many threads and in chunks of this size.
fn split_up(mut job: Job<'_>, threads: usize, chunk_size: usize) -> Job<'_> {
    (job.options.threads, job.options.chunk_size) = (threads.try_into().ok(), Some(chunk_size));
    job
}

/// The components, like `a+b / c`.
fn clusters(links: Job<'_>) -> Result<String, Error> {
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
            split_up(Job { observer: &notes, ..job([Input::reader("a", content)]) }, 2, chunk_size);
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
            let links = split_up(job([Input::path(&path)]), threads, chunk_size);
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
    let links = || job([Input::reader("a", content)]);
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
