//! [`ShownRecords`]: the cells of some IDs, from a second reading of the nodes.

use std::collections::HashMap;

use logstar::graph::{Id, Ids};
use logstar_read::message::{Error, Nobody, Report, Result};
use logstar_read::source::Input;
use logstar_read::{CellUse, Request, RowUse, Table, Wanted};

use crate::engine::nodes::{NodeIds, NodeReading};
use crate::passed_columns::PassedColumns;

#[derive(Default)]
pub(super) struct ShownRecords {
    /// Those of all the tables, but for their IDs.
    pub(super) columns: Vec<String>,
    /// By the number of an ID. Of several rows, the first with a value in a column gives it.
    rows: HashMap<u32, Vec<Vec<u8>>>,
}

impl ShownRecords {
    /// Each of the `nodes` comes with how it was read the first time.
    pub(super) fn read<'a>(
        nodes: impl Iterator<Item = (Input<'a>, NodeReading)>,
        ids: &Ids,
        shown: impl Iterator<Item = u32>,
    ) -> Result<Self> {
        let (numbers, mut records) =
            (shown.map(|number| (ids.id(number), number)).collect(), Self::default());
        for (input, NodeReading { options, purpose, tables }) in nodes {
            let (request, mut tables) =
                (Request { purpose, ..Request::of_records(&options, &Nobody) }, tables.into_iter());
            let name = input.name().to_owned();
            Report::of(&name, &Nobody, |report| {
                logstar_read::open(input, request)?.for_each(report, |table| match tables.next() {
                    Some(Some(own)) => records.read_table(table, &own, &numbers),
                    Some(None) => Ok(()),
                    None => Err(Error::invalid("the table changed while it was read")),
                })
            })?;
        }
        Ok(records)
    }

    fn read_table(
        &mut self,
        table: &mut Table<'_>,
        ids: &NodeIds,
        numbers: &HashMap<Id<'_>, u32>,
    ) -> Result<()> {
        let names = table.schema.result_names([], &mut table.report);
        // A field of JSON that only later rows have is not shown, and nothing is lost by that.
        let mut wanted = Wanted { rows: RowUse::Record, ..Wanted::default() };
        ids.ask(&mut wanted);
        let first = wanted.columns.len();
        wanted.columns.extend((0..names.len()).map(|column| (column, CellUse::Passed)));
        // For each name, the places that earlier tables gave it, the first last.
        let (mut places, mut free) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (place, name) in self.columns.iter().enumerate().rev() {
            free.entry(name.clone()).or_default().push(place);
        }
        for (column, name) in names
            .iter()
            .enumerate()
            .filter(|it| it.0 != wanted.id && !table.schema.columns[it.0].is_filler)
        {
            let known = free.get_mut(name).and_then(Vec::pop);
            places.push((column, known.unwrap_or(self.columns.len())));
            self.columns.extend(known.is_none().then(|| name.clone()));
        }

        let (slots, mut pieces) = (first..wanted.columns.len(), table.select(&wanted)?);
        let passed = PassedColumns {
            slots,
            id: wanted.id,
            is_escaped: false,
            are_objects: false,
            json: Vec::new(),
            types: pieces.types.take(),
        };
        while let Some(batch) = pieces.next_batch(&mut table.report)? {
            let (mut rows, mut owners) = (Vec::new(), Vec::new());
            for row in 0..batch.row_count() {
                if let Some(&number) = numbers.get(&Id::new(&ids.of(batch.row(row))?)) {
                    rows.push(row);
                    owners.push(number);
                }
            }
            let columns = passed.of_rows(Some(batch), &rows)?;
            for &(column, place) in &places {
                for (cell, &owner) in columns[column].all_texts()?.iter().zip(&owners) {
                    let own = self.rows.entry(owner).or_default();
                    own.resize(self.columns.len(), Vec::new());
                    if own[place].is_empty() {
                        own[place] = cell.into();
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn cell(&self, id: u32, column: usize) -> &[u8] {
        self.rows.get(&id).and_then(|row| row.get(column)).map_or(&[], Vec::as_slice)
    }
}
