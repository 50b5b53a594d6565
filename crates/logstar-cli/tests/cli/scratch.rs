//! A folder of files to run `logstar` in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub(crate) struct Scratch(TempDir);

pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with one file, `a.csv`.
    pub(crate) fn with(content: impl AsRef<[u8]>) -> Self {
        Self::new().file("a.csv", content)
    }

    pub(crate) fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().flat_map(name).collect();
        names.sort();
        names
    }

    /// Runs a line of bash in which `logstar` is the binary under test, or the program that the
    /// variable `LOGSTAR` names, such as one that emulates another platform.
    pub(crate) fn run(&self, line: &str) -> Outcome {
        let script = format!("logstar() {{ \"$0\" \"$@\"; }}; set -o pipefail; {line}");
        let mut bash = Command::new("bash");
        let binary = std::env::var("LOGSTAR").unwrap_or(env!("CARGO_BIN_EXE_logstar").into());
        bash.args(["-c", &script, &binary]);
        let output = bash.current_dir(&self.0).stdin(Stdio::null()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Outcome { code: output.status.code(), stdout, stderr }
    }

    /// Whether the program under test is the command for Windows.
    pub(crate) fn is_windows(&self) -> bool {
        cfg!(windows) || std::env::var("LOGSTAR").is_ok_and(|path| path.ends_with("windows-gnu"))
    }

    /// What a line that must succeed prints.
    #[track_caller]
    pub(crate) fn stdout(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.code, Some(0), "{line}: {}", outcome.stderr);
        outcome.stdout
    }

    /// Asserts that a line ends with status 2, and a message with all of `words`.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, words: &[&str]) {
        let Outcome { code, stderr, .. } = self.run(line);
        assert_eq!(code, Some(2), "{line}: {stderr}");
        let message = &stderr[stderr.find("error").unwrap_or(0)..];
        assert!(words.iter().all(|word| message.contains(word)), "{words:?} not in {stderr:?}");
    }
}
