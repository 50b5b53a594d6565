//! Options as data, so that each front end can word advice in its own terms.

use std::fmt;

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
    pub(crate) const BIPARTITE: Self = Self("bipartite");
    pub(crate) const DECIMAL: Self = Self("decimal");
    pub(crate) const DELIMITER: Self = Self("delimiter");
    pub(crate) const ENCODING: Self = Self("encoding");
    pub(crate) const ESCAPE_FORMULAS: Self = Self("escape-formulas");
    pub(crate) const FORMAT: Self = Self("format");
    pub(crate) const HEADER: Self = Self("header");
    pub(crate) const KEY: Self = Self("key");
    pub(crate) const MAX_WEIGHT: Self = Self("max-weight");
    pub(crate) const MIN_WEIGHT: Self = Self("min-weight");
    pub(crate) const NO_COMMENTS: Self = Self("no-comments");
    pub(crate) const ON_DUPLICATE: Self = Self("on-duplicate");
    pub(crate) const SKIP: Self = Self("skip");
    pub(crate) const SOURCE: Self = Self("source");
    pub(crate) const TARGET: Self = Self("target");
    pub(crate) const TOLERANCE: Self = Self("tolerance");
    pub(crate) const WEIGHT: Self = Self("weight");

    pub(crate) fn on(self) -> Setting {
        Setting(self, Value::Switch(true))
    }

    pub(crate) fn off(self) -> Setting {
        Setting(self, Value::Switch(false))
    }

    pub(crate) fn number(self, value: u64) -> Setting {
        Setting(self, Value::Number(value))
    }

    pub(crate) fn text(self, value: impl fmt::Display) -> Setting {
        Setting(self, Value::Text(value.to_string()))
    }

    /// Whether a list of nodes is read with it too, and not only the links.
    pub(super) fn reaches_nodes(self) -> bool {
        [Self::ENCODING, Self::NO_COMMENTS].contains(&self)
    }

    pub(super) fn worded(self, wording: Wording) -> String {
        match wording {
            Wording::Flags => format!("--{}", self.0),
            Wording::Keywords => format!("{}=", self.0.replace('-', "_")),
        }
    }
}

/// An option with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Setting(pub(super) Flag, Value);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Switch(bool),
    Number(u64),
    Text(String),
}

impl Setting {
    /// As it would be typed.
    pub(super) fn worded(&self, wording: Wording) -> String {
        let name = self.0.worded(wording);
        match (wording, &self.1) {
            (Wording::Flags, Value::Switch(true)) => name,
            (Wording::Flags, Value::Switch(false)) => format!("--no-{}", self.0.0),
            (Wording::Flags, Value::Number(value)) => format!("{name} {value}"),
            (Wording::Flags, Value::Text(value)) => format!("{name} {value}"),
            (Wording::Keywords, Value::Switch(true)) => name + "True",
            (Wording::Keywords, Value::Switch(false)) => name + "False",
            (Wording::Keywords, Value::Number(value)) => format!("{name}{value}"),
            (Wording::Keywords, Value::Text(value)) => format!("{name}{value:?}"),
        }
    }
}
