//! [`OwnNumbers`]: tables that each number their own records, which `group` must not take for the same.

use std::collections::HashMap;

use logstar_read::detect::Schema;
use logstar_read::message::{Error, Flag, Result, phrase};

use super::keys::Key;

/// The letters and digits of a cell, with the place of its key.
type Gist = (usize, String);

/// For each ID in the first rows of the tables so far, the cells of its first row.
#[derive(Default)]
pub(super) struct OwnNumbers(HashMap<u64, Vec<Gist>>);

impl OwnNumbers {
    /// Fails if a table has the numbers of an earlier one, and seldom for records with a like value.
    pub(super) fn see(&mut self, schema: &Schema, id: usize, keys: &[Key]) -> Result<()> {
        let ids = &schema.columns[id].cells;
        let row = |(row, id): (usize, &String)| {
            let columns = keys.iter().flat_map(|key| key.columns().map(|it| (key.pool, it)));
            let gists = columns.filter_map(|(key, column)| {
                let cell = schema.columns[column].cells.get(row)?.to_lowercase();
                let gist = cell.replace(|it: char| !it.is_alphanumeric(), "");
                (!gist.is_empty()).then_some((key, gist))
            });
            Some((id.parse().ok()?, Vec::from_iter(gists)))
        };
        let own: Option<HashMap<u64, _>> = ids.iter().enumerate().map(row).collect();
        let Some(own) = own.filter(|own| own.len() == ids.len()) else { return Ok(()) };
        let agreements = Vec::from_iter(own.iter().filter_map(|(id, gists)| {
            let earlier = self.0.get(id)?;
            let has_a_key = gists.iter().any(|gist| earlier.iter().any(|it| it.0 == gist.0));
            has_a_key.then(|| (*id, gists.iter().any(|gist| earlier.contains(gist))))
        }));
        let enough = if agreements.iter().any(|it| it.0 <= 1) { 2 } else { 20 };
        let agreed = agreements.iter().filter(|it| it.1).count();
        if agreements.len() >= enough && 10 * agreed < agreements.len() {
            let fact =
                "an earlier table has these IDs for other values, so two records may become one";
            return Err(Error::invalid(fact).advise(phrase![
                "if each numbers its own, give them a column dataset and pass ",
                Flag::DATASETS.on(),
                ", or else pass ",
                schema.pick(Flag::ID, id)
            ]));
        }
        own.into_iter().for_each(|(id, gists)| _ = self.0.entry(id).or_insert(gists));
        Ok(())
    }
}
