//! The spaces of IDs that are told apart by a prefix, kept the same from input to input.

use std::collections::BTreeSet;

use logstar_read::message::{Error, Flag, Result, excerpt, phrase};

/// What goes before the IDs of each side: its column's name or position in the
/// first input, and a colon.
#[derive(Clone, Default)]
pub(crate) struct Sides(Option<[String; 2]>, Option<[(Option<String>, usize); 2]>);

impl Sides {
    pub(crate) fn new(prefixes: Option<[String; 2]>) -> Self {
        Self(prefixes, None)
    }

    pub(crate) fn get(&self) -> Option<&[String; 2]> {
        self.0.as_ref()
    }

    /// Notes two columns, for the prefixes that the sides of other links would give them.
    pub(crate) fn note(&mut self, columns: [(Option<&str>, usize); 2]) {
        self.1 = Some(columns.map(|(name, index)| (name.map(String::from), index)));
    }

    /// Those that were noted.
    pub(crate) fn columns(&self) -> Option<[(Option<&str>, usize); 2]> {
        Some(self.1.as_ref()?.each_ref().map(|(name, index)| (name.as_deref(), *index)))
    }

    /// The prefixes for two columns, given their names and indices. A later
    /// input may have the sides swapped, if its names say so.
    pub(crate) fn prefixes(&mut self, columns: [(Option<&str>, usize); 2]) -> [String; 2] {
        let by_position = columns.map(|(_, index)| format!("{}:", index + 1));
        let own = match columns.map(|(name, _)| name.map(|name| format!("{name}:"))) {
            // Otherwise an ID of one side could spell one of the other.
            [Some(a), Some(b)] if !a.starts_with(&b) && !b.starts_with(&a) => [a, b],
            _ => by_position,
        };
        let [first, second] = self.0.get_or_insert_with(|| own.clone()).clone();
        let named = |prefix: &str, side: usize| columns[side].0.is_some_and(|n| is_for(prefix, n));
        let swapped = (named(&first, 1) || named(&second, 0)) && !named(&first, 0);
        if swapped { [second, first] } else { [first, second] }
    }

    /// Fails if one of two `columns` has a name of its own, and was given the `prefix` of another.
    pub(crate) fn check(
        prefix: &str,
        columns: [(Option<&str>, usize); 2],
        end: usize,
    ) -> Result<()> {
        let side = prefix.strip_suffix(':').filter(|side| side.parse::<usize>().is_err());
        let Some((side, name)) = side.zip(columns[end].0.filter(|name| !is_for(prefix, name)))
        else {
            return Ok(());
        };
        let (name, side) = (excerpt(name), excerpt(side));
        let [source, target] = columns.map(|(_, index)| index as u64 + 1);
        let flags = phrase![Flag::SOURCE.number(source), " ", Flag::TARGET.number(target)];
        Err(Error::invalid(format_args!(
            "{name} may be another kind of ID than an earlier input's {side}"
        ))
        .advise(phrase!["if they are one kind, name the columns alike or pass ", flags]))
    }

    /// The prefix of the side that a column of IDs is named after, if any.
    pub(crate) fn prefix(&self, name: Option<&str>) -> String {
        let found = self.0.iter().flatten().find(|prefix| name.is_some_and(|n| is_for(prefix, n)));
        found.cloned().unwrap_or_default()
    }
}

fn is_for(prefix: &str, name: &str) -> bool {
    prefix.to_lowercase() == format!("{}:", name.to_lowercase())
}

/// The spaces that files name for themselves, as Neo4j's do. IDs are written `SPACE:ID`, but for those
/// of a first file that has only one space.
#[derive(Default)]
pub(crate) struct IdSpaces {
    bare: Option<String>,
    /// Those that IDs have been seen to start with.
    prefixed: BTreeSet<String>,
}

impl IdSpaces {
    /// Takes the first IDs of an earlier result.
    pub(crate) fn see_ids(&mut self, ids: &[String]) {
        self.prefixed.extend(ids.iter().filter_map(|id| Some(id.split_once(':')?.0.to_owned())));
    }

    pub(crate) fn prefixes(&mut self, spaces: &[String; 2]) -> [String; 2] {
        if spaces[0] == spaces[1] && !self.prefixed.contains(&spaces[0]) {
            self.bare.get_or_insert_with(|| spaces[0].clone());
        }
        self.prefixed.extend(spaces.clone());
        spaces.each_ref().map(|space| self.prefix(space))
    }

    pub(crate) fn prefix(&self, space: &str) -> String {
        let is_bare = self.prefixed.is_empty() || self.bare.as_deref() == Some(space);
        if is_bare { String::new() } else { format!("{space}:") }
    }
}
