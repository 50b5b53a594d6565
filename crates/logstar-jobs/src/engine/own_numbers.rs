//! [`OwnNumbers`]: tables that each number their own records, which `group` must not take for the same.

use std::collections::HashMap;

use logstar_read::detect::Schema;
use logstar_read::message::{Error, Flag, Result, phrase};

/// For each ID in the first rows of the tables so far, the values of its first row.
#[derive(Default)]
pub(super) struct OwnNumbers(HashMap<u64, Vec<String>>);

impl OwnNumbers {
    /// Fails if a table has the numbers of an earlier one, and seldom for records with a like value in
    /// any of the `columns`.
    pub(super) fn see(&mut self, schema: &Schema, id: usize, columns: &[usize]) -> Result<()> {
        let ids = &schema.columns[id].cells;
        let row = |(row, id): (usize, &String)| {
            let cells = columns.iter().filter_map(|&column| schema.columns[column].cells.get(row));
            let values = cells.filter(|cell| !cell.is_empty()).map(|cell| cell.to_lowercase());
            Some((id.parse().ok()?, Vec::from_iter(values)))
        };
        let own: Option<HashMap<u64, _>> = ids.iter().enumerate().map(row).collect();
        let Some(own) = own.filter(|own| own.len() == ids.len()) else { return Ok(()) };
        let agreements = Vec::from_iter(own.iter().filter_map(|(id, values)| {
            let earlier = self.0.get(id).filter(|it| !it.is_empty() && !values.is_empty())?;
            Some((*id, values.iter().any(|value| earlier.contains(value))))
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
                Flag::VERBATIM.on()
            ]));
        }
        own.into_iter().for_each(|(id, values)| _ = self.0.entry(id).or_insert(values));
        Ok(())
    }
}
