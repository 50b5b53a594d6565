//! The columns that the first objects have. A field inside another is called `a.b`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::members::{self, each_member};
use crate::detect::{Column, SAMPLE_ROWS, all_names, has_ends};
use crate::message::{Error, Nobody, Result};
use crate::options::{Decimal, Options};
use crate::source::{Head, Input, Text};
use crate::text;

/// An object deeper than this is a value, and no more columns.
const MAX_DEPTH: usize = 8;
const MAX_COLUMNS: usize = 1000;

#[derive(Default)]
struct JsonSample {
    places: BTreeMap<String, usize>,
    columns: Vec<Column>,
    rows: usize,
    has_too_many: bool,
}

impl JsonSample {
    fn add_head(&mut self, head: Head<'_>) -> Result<()> {
        let lines = text::lines(head.text).zip(head.lines_above + 1..);
        let objects = lines.filter(|(line, _)| !line.trim_ascii().is_empty());
        for (line, number) in objects.take(SAMPLE_ROWS) {
            self.add(&String::from_utf8_lossy(line), "", 0)
                .map_err(|error| error.at_line(number))?;
            self.rows += 1;
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<Column>> {
        if self.has_too_many {
            return Err(Error::too_large(format_args!(
                "the objects have more than the limit of {MAX_COLUMNS} fields"
            )));
        }
        let finish = |Column { name, mut cells, is_opaque, .. }| {
            cells.resize(self.rows, String::new());
            let column = Column::of_text(name, cells, Decimal::Point);
            Column { is_opaque, numeric: column.numeric && !is_opaque, ..column }
        };
        Ok(self.columns.into_iter().map(finish).collect())
    }

    fn add(&mut self, object: &str, path: &str, depth: usize) -> Result<()> {
        each_member(object, |key, value| {
            let name = format!("{path}{key}");
            if value.starts_with('{') && depth < MAX_DEPTH {
                // It has been parsed once, so this cannot fail.
                _ = self.add(value, &(name + "."), depth + 1);
            } else if self.columns.len() < MAX_COLUMNS || self.places.contains_key(&name) {
                let place = *self.places.entry(name.clone()).or_insert(self.columns.len());
                if place == self.columns.len() {
                    self.columns.push(Column { name: Some(name), ..Column::default() });
                }
                let (column, cell) = (&mut self.columns[place], members::cell(value));
                column.is_opaque |= cell.is_none();
                column.cells.resize(self.rows, String::new());
                column.cells.push(cell.unwrap_or_default().into_owned());
            } else {
                self.has_too_many = true;
            }
        })
    }
}

/// Spark leaves out a field that is null, so a part of a folder may lack some. These are the columns
/// of all the parts, if they are JSON Lines and differ in theirs. Any fault is left for the reading.
pub(crate) fn of_parts(paths: &[PathBuf], options: &Options) -> Option<Vec<Column>> {
    let (mut all, mut do_differ) = (JsonSample::default(), false);
    for path in paths {
        let opened = Input::path(path).open(&Nobody).ok()?;
        let is_json = opened.start.trim_ascii().is_empty() || members::is_json(&opened.start);
        let text =
            is_json.then(|| Text::open(opened, options, options.chunk_size(), |_| Ok(())))?.ok()?;
        let mut own = JsonSample::default();
        own.add_head(text.head()).ok()?;
        let has_new = own.places.keys().any(|name| !all.places.contains_key(name));
        let is_alike =
            own.columns.iter().map(Column::title).eq(all.columns.iter().map(Column::title));
        do_differ |= all.rows > 0 && own.rows > 0 && !is_alike;
        if has_new {
            all.add_head(text.head()).ok()?;
        }
    }
    do_differ.then(|| all.finish().ok())?
}

pub(super) fn find(head: Head<'_>) -> Result<Vec<Column>> {
    let mut sample = JsonSample::default();
    sample.add_head(head)?;
    if sample.rows == 1 && head.complete && is_whole_table(&sample.columns) {
        let advice =
            r#"write an object for each link, as jq '.links' or pandas' orient="records" does"#;
        return Err(Error::invalid("this is JSON with all its data in one object").advise(advice));
    }
    sample.finish()
}

/// Whether the fields of a lone object are more like a table, by column or by row, than one link.
fn is_whole_table(columns: &[Column]) -> bool {
    let is_series = |column: &Column| {
        let last = column.title().rsplit_once('.').map(|(_, last)| last);
        column.is_opaque || last.is_some_and(|last| last.parse::<u64>().is_ok())
    };
    let is_plain = |column: &Column| {
        !is_series(column) && !column.cells.iter().any(|cell| text::is_truth(cell.as_bytes()))
    };
    let starts_as_link =
        has_ends(&all_names(&Vec::from_iter(columns.iter().filter(|it| is_plain(it)).cloned())))
            || columns.first().is_some_and(|first| first.is_named("id") && is_plain(first));
    let objects: Option<BTreeSet<_>> =
        columns.iter().map(|column| Some(column.title().split_once('.')?.0)).collect();
    columns.iter().any(is_series) && !starts_as_link
        || objects.is_some_and(|objects| {
            objects.len() > 3 || columns.len() > 4 * objects.len() + 10 || objects.contains("0")
        })
}
