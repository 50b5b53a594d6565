//! Options as data, so that each front end can word advice in its own terms.

use std::fmt;

use serde_json::json;

/// How messages spell an option. It is for the Python package, and no part of the stable interface.
#[doc(hidden)]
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
pub(crate) struct Flag(&'static str);

impl Flag {
    pub(crate) const AGREE: Self = Self("agree");
    pub(crate) const APART: Self = Self("apart");
    pub(crate) const BIPARTITE: Self = Self("bipartite");
    pub(crate) const BY: Self = Self("by");
    pub(crate) const CLUSTER: Self = Self("cluster");
    pub(crate) const DATASETS: Self = Self("datasets");
    pub(crate) const DECIMAL: Self = Self("decimal");
    pub(crate) const DELIMITER: Self = Self("delimiter");
    pub(crate) const DISTANCE: Self = Self("distance");
    pub(crate) const DISTINCT: Self = Self("distinct");
    pub(crate) const ENCODING: Self = Self("encoding");
    pub(crate) const FORMAT: Self = Self("format");
    pub(crate) const HEADER: Self = Self("header");
    pub(crate) const ID: Self = Self("id");
    pub(crate) const INTEGER_IDS: Self = Self("integer-ids");
    pub(crate) const KEEP: Self = Self("keep");
    pub(crate) const KEY: Self = Self("key");
    pub(crate) const MAX_SHARED: Self = Self("max-shared");
    pub(crate) const MAX_SIZE: Self = Self("max-size");
    pub(crate) const MAX_WEIGHT: Self = Self("max-weight");
    pub(crate) const MEMBER: Self = Self("member");
    pub(crate) const MIN_WEIGHT: Self = Self("min-weight");
    pub(crate) const NODES: Self = Self("nodes");
    pub(crate) const NO_COMMENTS: Self = Self("no-comments");
    pub(crate) const NULL: Self = Self("null");
    pub(crate) const ON_DUPLICATE: Self = Self("on-duplicate");
    pub(crate) const ONE_PER_DATASET: Self = Self("one-per-dataset");
    pub(crate) const SHEET: Self = Self("sheet");
    pub(crate) const SIMILARITY: Self = Self("similarity");
    pub(crate) const SKIP: Self = Self("skip");
    pub(crate) const SOURCE: Self = Self("source");
    pub(crate) const SOURCE_DATASET: Self = Self("source-dataset");
    pub(crate) const STRICT: Self = Self("strict");
    pub(crate) const TARGET: Self = Self("target");
    pub(crate) const TARGET_DATASET: Self = Self("target-dataset");
    pub(crate) const TOLERANCE: Self = Self("tolerance");
    pub(crate) const VERBATIM: Self = Self("verbatim");
    pub(crate) const WEIGHT: Self = Self("weight");
    pub(crate) const WHERE: Self = Self("where");

    pub(crate) fn name(self) -> &'static str {
        self.0
    }

    pub(crate) fn on(self) -> Setting {
        Setting(self, Value::Switch(true))
    }

    pub(crate) fn off(self) -> Setting {
        Setting(self, Value::Switch(false))
    }

    pub(crate) fn number(self, value: u64) -> Setting {
        Setting(self, Value::Number(value))
    }

    /// A number that need not be whole.
    pub(crate) fn real(self, value: impl fmt::Display) -> Setting {
        Setting(self, Value::Real(value.to_string()))
    }

    pub(crate) fn text(self, value: impl fmt::Display) -> Setting {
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
pub(crate) enum Beside {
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
        [Flag::ENCODING, Flag::NO_COMMENTS, Flag::NULL, Flag::VERBATIM].contains(&flag)
            || own.contains(&flag)
    }

    /// The advice in place of any other option.
    pub(super) fn remedy(self) -> &'static str {
        match self {
            Self::Nodes => "give the nodes a first line that calls their IDs id",
            Self::Pairs => "give the pairs a first line that calls their ends source and target",
            Self::Clusters => {
                "give the clusters a first line that calls their columns id and cluster"
            }
        }
    }
}

/// An option with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Setting(pub(crate) Flag, Value);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Switch(bool),
    Number(u64),
    Real(String),
    Text(String),
}

impl Setting {
    /// As arguments of the command.
    pub(crate) fn words(&self) -> Vec<String> {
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
    pub(crate) fn keyword(&self) -> (String, serde_json::Value) {
        let value = match &self.1 {
            Value::Switch(value) => json!(value),
            Value::Number(value) => json!(value),
            Value::Real(value) => json!(value.parse::<f64>().ok()),
            Value::Text(value) => json!(value),
        };
        (self.0.keyword(), value)
    }

    /// As it would be typed.
    pub(crate) fn worded(&self, wording: Wording) -> String {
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
pub(crate) fn for_a_shell(words: &[String]) -> String {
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
