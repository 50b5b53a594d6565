//! The two ID spaces of a bipartite graph, kept the same from input to input.

use crate::message::{Message, excerpt};

/// What goes before the IDs of each side: its column's name or position in the
/// first input, and a colon.
#[derive(Clone, Default)]
pub(super) struct Sides(Option<[String; 2]>, Option<[(Option<String>, usize); 2]>);

impl Sides {
    pub(super) fn get(&self) -> Option<&[String; 2]> {
        self.0.as_ref()
    }

    /// Notes two columns, for the prefixes that the sides of other links would give them.
    pub(super) fn note(&mut self, columns: [(Option<&str>, usize); 2]) {
        self.1 = Some(columns.map(|(name, index)| (name.map(String::from), index)));
    }

    /// Those that were noted.
    pub(super) fn columns(&self) -> Option<[(Option<&str>, usize); 2]> {
        Some(self.1.as_ref()?.each_ref().map(|(name, index)| (name.as_deref(), *index)))
    }

    /// The prefixes for two columns, given their names and indices. A later
    /// input may have the sides swapped, if its names say so.
    pub(super) fn prefixes(&mut self, columns: [(Option<&str>, usize); 2]) -> [String; 2] {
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

    /// A doubt if a column with a name of its own was given the `prefix` of another name.
    pub(super) fn doubt(prefix: &str, name: Option<&str>) -> Option<Message> {
        let side = prefix.strip_suffix(':').filter(|side| side.parse::<usize>().is_err())?;
        let name = name.filter(|name| !is_for(prefix, name))?;
        let fact = format!(
            "{} was read as the side {} of an earlier input, so equal IDs in them are one",
            excerpt(name),
            excerpt(side)
        );
        Some(Message::new(fact).advise("name the columns alike"))
    }

    /// The prefix of the side that a column of IDs is named after, if any.
    pub(super) fn prefix(&self, name: Option<&str>) -> String {
        let found = self.0.iter().flatten().find(|prefix| name.is_some_and(|n| is_for(prefix, n)));
        found.cloned().unwrap_or_default()
    }
}

fn is_for(prefix: &str, name: &str) -> bool {
    prefix.to_lowercase() == format!("{}:", name.to_lowercase())
}
