//! Options as data, so that each front end can word advice in its own terms.

use std::fmt;

use serde_json::json;

/// How messages spell an option.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wording {
    /// `--min-weight 0.9`
    #[default]
    Flags,
    /// `min_weight=0.9`
    Keywords,
}

/// An option, by its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag(&'static str);

impl Flag {
    /// These belong to commands. The others are declared with their options.
    pub const AGAINST: Self = Self("against");
    pub const LINKS: Self = Self("links");
    pub const APART: Self = Self("apart");
    pub const NODES: Self = Self("nodes");
    pub const THRESHOLDS: Self = Self("thresholds");
    pub const VERDICTS: Self = Self("verdicts");

    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    pub fn on(self) -> Setting {
        Setting(self, Value::Switch(true))
    }

    pub fn off(self) -> Setting {
        Setting(self, Value::Switch(false))
    }

    pub fn number(self, value: u64) -> Setting {
        Setting(self, Value::Number(value))
    }

    /// A number that need not be whole.
    pub fn real(self, value: impl fmt::Display) -> Setting {
        Setting(self, Value::Real(value.to_string()))
    }

    pub fn text(self, value: impl fmt::Display) -> Setting {
        Setting(self, Value::Text(value.to_string()))
    }

    pub(super) fn worded(self, wording: Wording) -> String {
        match wording {
            Wording::Flags => format!("--{}", self.0),
            Wording::Keywords => self.keyword() + "=",
        }
    }

    fn keyword(self) -> String {
        self.0.replace('-', "_")
    }
}

/// An input beside a job's main ones. Most options do not reach it, so a message cannot advise them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beside {
    Nodes,
    /// Links whose ends are to be kept apart.
    Pairs,
    Clusters,
}

impl Beside {
    pub(super) fn is_read_with(self, flag: Flag) -> bool {
        let own: &[Flag] = match self {
            Self::Nodes => &[Flag::DATASETS],
            Self::Pairs => &[Flag::DATASETS, Flag::BIPARTITE],
            Self::Clusters => &[Flag::MEMBER, Flag::CLUSTER],
        };
        [Flag::ENCODING, Flag::NO_COMMENTS, Flag::QUOTES, Flag::NULL, Flag::VERBATIM]
            .contains(&flag)
            || own.contains(&flag)
    }

    /// The advice in place of any other option.
    pub(super) fn remedy(self) -> &'static str {
        match self {
            Self::Nodes => "give the nodes a header that calls their IDs id",
            Self::Pairs => "give the pairs a header that calls their ends source and target",
            Self::Clusters => "give the clusters a header that calls their columns id and cluster",
        }
    }
}

/// An option with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting(pub Flag, Value);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Switch(bool),
    Number(u64),
    Real(String),
    Text(String),
}

impl Setting {
    /// As arguments of the command.
    pub fn words(&self) -> Vec<String> {
        let name = self.0.worded(Wording::Flags);
        match &self.1 {
            Value::Switch(true) => vec![name],
            Value::Switch(false) => vec![format!("--no-{}", self.0.0)],
            Value::Number(value) => vec![name, value.to_string()],
            Value::Text(value) if value.starts_with('-') => vec![format!("{name}={value}")],
            Value::Text(value) | Value::Real(value) => vec![name, value.clone()],
        }
    }

    /// As an argument in Python.
    pub fn keyword(&self) -> (String, serde_json::Value) {
        let value = match &self.1 {
            Value::Switch(value) => json!(value),
            Value::Number(value) => json!(value),
            Value::Real(value) => json!(value.parse::<f64>().ok()),
            Value::Text(value) => json!(value),
        };
        (self.0.keyword(), value)
    }

    /// As it would be typed.
    pub fn worded(&self, wording: Wording) -> String {
        match (wording, &self.1) {
            (Wording::Flags, _) => for_a_shell(&self.words()),
            (Wording::Keywords, &Value::Switch(on)) => {
                self.0.worded(wording) + if on { "True" } else { "False" }
            }
            (Wording::Keywords, _) => format!("{}{}", self.0.worded(wording), self.keyword().1),
        }
    }
}

/// Words as one line, with quotes around those that a shell would change.
pub fn for_a_shell(words: &[String]) -> String {
    let quoted = words.iter().map(|word| {
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_.:=/+,@".contains(c))
        {
            word.clone()
        } else if word.contains(char::is_control) {
            format!("$'{}'", word.as_bytes().escape_ascii())
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    });
    quoted.collect::<Vec<_>>().join(" ")
}
