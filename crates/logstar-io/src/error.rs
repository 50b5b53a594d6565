//! One error type, which says where and why.

use std::{fmt, io};

use logstar::{CapacityError, freivalds};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why reading or writing failed. It displays as the file, the line, the cause
/// and, where one would help, the command-line flag.
///
/// ```
/// use logstar_io::{ErrorKind, Input, Links};
///
/// let input = Input::reader("a.csv", &b"source,target\na,b\nc\n"[..]);
/// let error = Links::new([input]).components().unwrap_err();
/// assert_eq!((error.kind(), error.line()), (ErrorKind::Invalid, Some(3)));
/// assert!(error.to_string().starts_with("a.csv: line 3: "));
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
}

/// The broad cause of an [`Error`].
///
/// ```
/// use logstar_io::{ErrorKind, Input, Links};
///
/// let error = Links::new([Input::path("absent.csv")]).components().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system failed to read or write.
    Io(io::ErrorKind),
    /// The input is damaged or ambiguous, or the options do not fit it.
    Invalid,
    /// The input passes a limit, or memory ran out.
    TooLarge,
    /// The flag given to [`Links::cancel_on`](crate::Links::cancel_on) was set.
    Cancelled,
}

impl Error {
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, line: None, cause: cause.to_string() }))
    }

    #[cold]
    pub(crate) fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    #[cold]
    pub(crate) fn too_large(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::TooLarge, cause)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled")
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Says where the fault is, in an input that has no lines.
    pub(crate) fn prefixed(mut self, place: impl fmt::Display) -> Self {
        self.0.cause = format!("{place}: {}", self.0.cause);
        self
    }

    pub(crate) fn reworded(mut self, reword: impl FnOnce(&mut String)) -> Self {
        reword(&mut self.0.cause);
        self
    }

    /// Turns a line within a chunk into a line of the file.
    pub(crate) fn below(mut self, lines: u64) -> Self {
        self.0.line = self.0.line.map(|line| line + lines);
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name of the input or output at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1, if one is.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.line() {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<CapacityError> for Error {
    fn from(error: CapacityError) -> Self {
        Self::too_large(error)
    }
}

impl From<freivalds::CheckError> for Error {
    fn from(error: freivalds::CheckError) -> Self {
        match error {
            freivalds::CheckError::Capacity(error) => error.into(),
            freivalds::CheckError::Cancelled => Self::cancelled(),
            _ => Self::invalid(error),
        }
    }
}

/// A piece of the input as a message shows it: quoted, short, and with nothing
/// that a terminal would act on.
pub(crate) fn excerpt(text: impl AsRef<[u8]>) -> String {
    const MAX_BYTES: usize = 60;
    let text = text.as_ref();
    let shown = String::from_utf8_lossy(&text[..text.len().min(MAX_BYTES)]);
    if text.len() > MAX_BYTES {
        format!("{:?}...", shown.trim_end_matches(char::REPLACEMENT_CHARACTER))
    } else {
        format!("{shown:?}")
    }
}

/// "1 field", "2 fields".
pub(crate) fn count(n: impl fmt::Display, noun: &str) -> String {
    let n = n.to_string();
    format!("{n} {noun}{}", if n == "1" { "" } else { "s" })
}
