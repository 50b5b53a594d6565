//! Messages, kept as words and options until it is known who reads them.

use std::fmt;
use std::path::Path;

use super::flag::{Beside, Flag, Setting, Wording};

/// Joins text, flags and settings into a [`Phrase`].
#[macro_export]
macro_rules! phrase {
    ($($part:expr),+ $(,)?) => { $crate::message::Phrase::default()$(.and($part))+ };
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Flag(Flag),
    Setting(Setting),
}

impl Phrase {
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn join(phrases: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        phrases.into_iter().reduce(|all, next| all.and(separator).and(next)).unwrap_or_default()
    }

    pub fn worded(&self, wording: Wording) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Flag(flag) => flag.worded(wording),
            Part::Setting(setting) => setting.worded(wording),
        };
        self.0.iter().map(word).collect()
    }

    fn reaches(&self, input: Beside) -> bool {
        self.0.iter().all(|part| match part {
            Part::Text(_) => true,
            Part::Flag(flag) => input.is_read_with(*flag),
            Part::Setting(setting) => input.is_read_with(setting.0),
        })
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Flag> for Phrase {
    fn from(flag: Flag) -> Self {
        Self(vec![Part::Flag(flag)])
    }
}

impl From<Setting> for Phrase {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

/// What is wrong or in doubt, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    fact: Phrase,
    advice: Option<Phrase>,
}

impl Message {
    pub fn new(fact: impl Into<Phrase>) -> Self {
        Self { fact: fact.into(), advice: None }
    }

    pub fn advise(self, advice: impl Into<Phrase>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }

    pub(super) fn has_advice(&self) -> bool {
        self.advice.is_some()
    }

    /// Adds one more way on.
    pub fn or(self, other: Phrase) -> Self {
        let advice = self.advice.clone().map(|advice| advice.and(", or ")).unwrap_or_default();
        self.advise(advice.and(other))
    }

    /// Adds how to say that there is nothing to doubt.
    pub fn or_verbatim(self) -> Self {
        self.or(phrase!["if all is as meant, pass ", Flag::VERBATIM.on()])
    }

    /// Says where, in front.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { fact: phrase![format!("{place}: "), self.fact], ..self }
    }

    pub(super) fn worded(&self, wording: Wording, beside: Option<Beside>) -> String {
        let fact = self.fact.worded(wording);
        match (&self.advice, beside) {
            (None, _) => fact,
            (Some(advice), Some(input)) if !advice.reaches(input) => {
                fact + "; to leave no doubt, " + input.remedy()
            }
            (Some(advice), _) => fact + "; " + &advice.worded(wording),
        }
    }
}

/// A piece of the input as a message shows it: quoted, short, and with nothing
/// that a terminal would act on.
pub fn excerpt(text: impl AsRef<[u8]>) -> String {
    const MAX_BYTES: usize = 60;
    let text = text.as_ref();
    let shown = String::from_utf8_lossy(&text[..text.len().min(MAX_BYTES)]);
    if text.len() > MAX_BYTES {
        format!("{:?}...", shown.trim_end_matches(char::REPLACEMENT_CHARACTER))
    } else {
        format!("{shown:?}")
    }
}

/// Whether it is a control character, or reorders the text around it.
pub fn acts_on_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A path as a message shows it: whole, but with nothing that a terminal would act on.
pub fn path_name(path: &Path) -> String {
    let mut name = String::new();
    for c in path.to_string_lossy().chars() {
        if acts_on_terminal(c) { name.extend(c.escape_debug()) } else { name.push(c) }
    }
    name
}

/// "1 field", "2 fields".
pub fn count(n: impl fmt::Display, noun: &str) -> String {
    let n = n.to_string();
    format!("{n} {noun}{}", if n == "1" { "" } else { "s" })
}
