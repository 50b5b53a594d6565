//! [`Drift`]: a field that has changed its name or its shape, and so would be read as empty.

use std::collections::HashSet;

use super::members::each_member;
use crate::detect::{Schema, all_names, completes_ends, has_ends};
use crate::message::{Message, Result, excerpt};

pub(super) struct Drift {
    /// Each field that is read, and those that the first objects have together with it.
    companions: Vec<(String, HashSet<String>)>,
    /// The names of all fields, if the ends were not known by those. A later one may be the true end.
    unsure: Option<Vec<String>>,
}

impl Drift {
    pub(super) fn new(schema: &Schema, read: impl Iterator<Item = usize>) -> Self {
        let read = Vec::from_iter(read);
        let companions = read.iter().map(|&column| {
            let own = &schema.columns[column];
            let is_unseen = own.cells.iter().all(String::is_empty);
            let together = schema.columns.iter().enumerate().filter(|(place, other)| {
                let mut rows = own.cells.iter().zip(&other.cells);
                is_unseen
                    || read.contains(place)
                    || other.is_opaque
                    || rows.any(|(a, b)| !a.is_empty() && !b.is_empty())
            });
            (own.title().into(), together.map(|(_, column)| column.title().into()).collect())
        });
        let unsure = Some(all_names(&schema.columns)).filter(|names| !has_ends(names));
        Self { companions: companions.collect(), unsure }
    }

    /// Fails if an object lacks a field, as `has` says of each, and has another in its place.
    #[inline]
    pub(super) fn check(&self, object: &str, has: impl Iterator<Item = bool>) -> Result<()> {
        for ((name, together), _) in self.companions.iter().zip(has).filter(|it| !it.1) {
            if let Some(other) = find(object, "", &|field| !together.contains(field))? {
                let [name, other] = [name, &other].map(excerpt);
                let stop = Message::new(format!("this object has {other}, and lacks {name}"));
                return Err(stop.advise("give that field one name and shape").or_verbatim().into());
            }
        }
        let Some(names) = &self.unsure else { return Ok(()) };
        let is_end =
            |field: &str| !names.iter().any(|it| it == field) && completes_ends(names, field);
        find(object, "", &is_end)?.map_or(Ok(()), |end| {
            let stop = Message::new(format!(
                "{} is named like an end, but the first objects lack it",
                excerpt(end)
            ));
            Err(stop.advise("give it to the first, as null").or_verbatim().into())
        })
    }
}

/// The first field that has a value and passes.
fn find(object: &str, path: &str, passes: &dyn Fn(&str) -> bool) -> Result<Option<String>> {
    /// Deeper objects are values.
    const MAX_DOTS: usize = 8;
    let mut found = Ok(None);
    each_member(object, |key, value| {
        if matches!(found, Ok(None)) && !["null", "\"\""].contains(&value) {
            let name = format!("{path}{key}");
            found = if value.starts_with('{') && path.matches('.').count() < MAX_DOTS {
                find(value, &(name + "."), passes)
            } else {
                Ok(Some(name).filter(|name| passes(name)))
            };
        }
    })?;
    found
}
