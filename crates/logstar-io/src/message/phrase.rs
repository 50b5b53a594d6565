//! Messages, kept as words and options until it is known who reads them.

use std::fmt;
use std::path::Path;

use super::flag::{Flag, Setting, Wording};

/// Joins text, flags and settings into a [`Phrase`].
macro_rules! phrase {
    ($($part:expr),+ $(,)?) => { $crate::message::Phrase::default()$(.and($part))+ };
}
pub(crate) use phrase;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Phrase(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Flag(Flag),
    Setting(Setting),
}

impl Phrase {
    pub(crate) fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub(crate) fn join(phrases: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        phrases.into_iter().reduce(|all, next| all.and(separator).and(next)).unwrap_or_default()
    }

    pub(crate) fn worded(&self, wording: Wording) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Flag(flag) => flag.worded(wording),
            Part::Setting(setting) => setting.worded(wording),
        };
        self.0.iter().map(word).collect()
    }

    fn reaches_nodes(&self) -> bool {
        self.0.iter().all(|part| match part {
            Part::Text(_) => true,
            Part::Flag(flag) => flag.reaches_nodes(),
            Part::Setting(setting) => setting.0.reaches_nodes(),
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

/// What is wrong or was assumed, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Message {
    fact: Phrase,
    advice: Option<Phrase>,
}

impl Message {
    pub(crate) fn new(fact: impl Into<Phrase>) -> Self {
        Self { fact: fact.into(), advice: None }
    }

    pub(crate) fn advise(self, advice: impl Into<Phrase>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }

    /// Adds how to say that there is nothing to doubt.
    pub(super) fn or_verbatim(self) -> Self {
        let advice = self.advice.clone().map(|advice| advice.and(", or ")).unwrap_or_default();
        self.advise(phrase![advice, "if all is as meant, pass ", Flag::VERBATIM.on()])
    }

    /// Says where, in front.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { fact: phrase![format!("{place}: "), self.fact], ..self }
    }

    /// Most options do not reach a list of nodes, so a message `of_nodes` cannot advise them.
    pub(super) fn worded(&self, wording: Wording, of_nodes: bool) -> String {
        let fact = self.fact.worded(wording);
        match &self.advice {
            None => fact,
            Some(advice) if of_nodes && !advice.reaches_nodes() => {
                fact + "; to leave no doubt, give the nodes as one column named id"
            }
            Some(advice) => fact + "; " + &advice.worded(wording),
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

/// A path as a message shows it: whole, but with nothing that a terminal would act on.
pub(crate) fn path_name(path: &Path) -> String {
    let reorders = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut name = String::new();
    for c in path.to_string_lossy().chars() {
        if c.is_control() || reorders(c) { name.extend(c.escape_debug()) } else { name.push(c) }
    }
    name
}

/// "1 field", "2 fields".
pub(crate) fn count(n: impl fmt::Display, noun: &str) -> String {
    let n = n.to_string();
    format!("{n} {noun}{}", if n == "1" { "" } else { "s" })
}
