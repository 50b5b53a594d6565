//! One error type, which says where and why.

use std::{fmt, io};

use logstar::graph::ForestError;
use logstar::{CapacityError, freivalds};

use super::flag::{Beside, Flag, Wording};
use super::phrase::{Message, Phrase};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why reading or writing failed. It displays as the file, the line, the cause
/// and, where one would help, the command-line flag.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    /// In an input that has no lines.
    row: Option<u64>,
    /// The message starts with the column of that row.
    names_column: bool,
    message: Message,
    beside: Option<Beside>,
    /// It would otherwise have been mended.
    under_strict: bool,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The system failed to read or write.
    Io(io::ErrorKind),
    /// The input is damaged or ambiguous, or the options do not fit it.
    Invalid,
    /// The input passes a limit, or memory ran out.
    TooLarge,
    /// The caller asked for the job to end.
    Cancelled,
}

impl Error {
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        let message = Message::new(cause.to_string());
        Self(Box::new(Details {
            kind,
            file: None,
            line: None,
            row: None,
            names_column: false,
            message,
            beside: None,
            under_strict: false,
        }))
    }

    #[cold]
    pub fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    #[cold]
    pub fn too_large(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::TooLarge, cause)
    }

    /// Another crate's decoder has failed. They tell of a lack of memory only in words.
    #[cold]
    pub(crate) fn undecodable(format: impl fmt::Display, cause: impl fmt::Display) -> Self {
        const LACKS: [&str; 4] =
            ["not enough memory", "too much memory", "out of memory", "memory allocation failed"];
        let cause = cause.to_string();
        if LACKS.iter().any(|lack| cause.contains(lack)) {
            return Self::too_large(format_args!(
                "out of memory while decoding {format} ({cause})"
            ));
        }
        Self::invalid(format_args!("the {format} data is cut off or damaged ({cause})"))
    }

    pub fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled")
    }

    /// Ends a reading that has seen all that it wanted. No caller is ever given it.
    pub fn enough() -> Self {
        Self::new(ErrorKind::Cancelled, "")
    }

    pub fn is_enough(&self) -> bool {
        self.0.message == Self::enough().0.message
    }

    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// For an input that has no lines. The first call counts.
    pub(crate) fn in_row(mut self, row: u64) -> Self {
        self.0.row.get_or_insert(row);
        self
    }

    /// Likewise, for one cell or a whole column.
    pub(crate) fn in_column(mut self, name: &str, row: Option<u64>) -> Self {
        (self.0.row, self.0.names_column) = (row, true);
        self.prefixed(format_args!("column {name}"))
    }

    /// Says where the fault is, in an input that has no lines.
    pub fn prefixed(mut self, place: impl fmt::Display) -> Self {
        self.0.message = self.0.message.at(place);
        self
    }

    pub fn advise(mut self, advice: impl Into<Phrase>) -> Self {
        self.0.message = self.0.message.advise(advice);
        self
    }

    pub fn has_advice(&self) -> bool {
        self.0.message.has_advice()
    }

    pub fn under_strict(mut self) -> Self {
        self.0.under_strict = true;
        self
    }

    /// Gives the line in the message, where nothing can count it from another.
    pub(crate) fn at_line_of_file(mut self, line: u64) -> Self {
        self.0.line = None;
        self.prefixed(format_args!("line {line}"))
    }

    /// For an input that was read as a line for each `thing`.
    pub(crate) fn with_lines_as(mut self, thing: &str) -> Self {
        match self.0.line.take() {
            Some(line) => self.prefixed(format_args!("{thing} {line}")),
            None => self,
        }
    }

    /// Says which input is at fault, if it is none of the main ones.
    pub fn beside(mut self, input: impl Into<Option<Beside>>) -> Self {
        self.0.beside = input.into();
        self
    }

    /// Turns a line within a chunk into a line of the file.
    pub fn below(mut self, lines: u64) -> Self {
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

    /// The whole message, with options spelt for a front end.
    pub fn worded(&self, wording: Wording) -> String {
        let file = self.file().map(|file| format!("{file}: ")).unwrap_or_default();
        let line = self.line().map(|line| format!("line {line}: ")).unwrap_or_default();
        let sign = if self.0.names_column { ',' } else { ':' };
        let row = self.0.row.map(|row| format!("row {row}{sign} ")).unwrap_or_default();
        file + &line + &row + &self.cause(wording)
    }

    /// Likewise, without the file, the line or the row.
    pub fn cause(&self, wording: Wording) -> String {
        let strict = self
            .0
            .under_strict
            .then(|| format!(" (an error under {})", Flag::STRICT.on().worded(wording)));
        self.0.message.worded(wording, self.0.beside) + &strict.unwrap_or_default()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Wording::Flags))
    }
}

impl std::error::Error for Error {}

impl From<Message> for Error {
    #[cold]
    fn from(message: Message) -> Self {
        let mut error = Self::invalid("");
        error.0.message = message;
        error
    }
}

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

impl From<ForestError> for Error {
    fn from(error: ForestError) -> Self {
        match error {
            ForestError::Capacity(error) => error.into(),
            other => Self::invalid(other),
        }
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
