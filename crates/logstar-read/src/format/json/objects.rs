//! [`Objects`]: from lines of JSON to the wanted cells.

use std::borrow::Cow;
use std::ops::Range;

use super::drift::Drift;
use super::members::{self, each_member};
use crate::detect::Schema;
use crate::message::{Error, Report, Result, excerpt};
use crate::pieces::tally::Tally;
use crate::pieces::{CellList, CellUse, RowUse, Span, TextFormat, Wanted};
use crate::text::{self, Marks};

pub(super) struct Objects {
    /// Those that are looked for, in the order of their columns.
    fields: Vec<JsonField>,
    /// For each slot, the place of its field if there is one, and its use.
    slots: Vec<(Option<usize>, CellUse)>,
    /// The fields of the ends, of which an object must have one.
    ends: Option<Vec<usize>>,
    drift: Option<Drift>,
    /// Any other field would be lost, and is an error.
    are_all: bool,
    /// Names that the result adds to each object.
    taken: Vec<String>,
    /// An empty object is a row too.
    counts_rows: bool,
}

struct JsonField {
    name: String,
    /// It may hold a list, so its value is left as JSON.
    is_raw: bool,
}

/// One for each of the fields, if the object has it.
type FieldValues<'a> = [Option<Cow<'a, str>>];

impl Objects {
    pub(super) fn new(schema: &Schema, wanted: &Wanted, is_verbatim: bool) -> Self {
        let uses =
            wanted.columns.iter().filter(|it| it.1.is_of_a_column() && it.0 < schema.columns.len());
        let mut columns = Vec::from_iter(uses.clone().map(|it| it.0));
        columns.sort_unstable();
        columns.dedup();
        let may_be_list =
            |purpose| matches!(purpose, CellUse::List | CellUse::Passed | CellUse::Json);
        let field = |&column: &usize| JsonField {
            name: schema.columns[column].title().into(),
            is_raw: uses.clone().all(|it| it.0 != column || may_be_list(it.1)),
        };
        let place = |column| columns.binary_search(&column).ok();
        let stored_ends = match wanted.rows {
            RowUse::Link => Some(2),
            RowUse::Record => Some(1),
            RowUse::Whole => None,
        };
        let has_all_ends = stored_ends == Some(wanted.used_as(CellUse::Id).count());
        // A record may well have an email, and the next a phone.
        let may_drift = (wanted.rows == RowUse::Link
            || wanted.rows == RowUse::Record && wanted.counts_rows)
            && !is_verbatim;
        let passes_objects = wanted.columns.iter().any(|it| !it.1.is_of_a_column());
        Self {
            fields: columns.iter().map(field).collect(),
            slots: wanted
                .columns
                .iter()
                .map(|&(column, purpose)| (place(column), purpose))
                .collect(),
            ends: has_all_ends.then(|| wanted.used_as(CellUse::Id).filter_map(place).collect()),
            drift: may_drift.then(|| Drift::new(schema, columns.iter().copied())),
            are_all: wanted.rows == RowUse::Whole
                && !passes_objects
                && columns.len() == schema.columns.iter().filter(|it| it.in_path.is_none()).count(),
            counts_rows: wanted.counts_rows,
            taken: wanted.added_fields.clone(),
        }
    }

    /// Adds the row of an object of `text`.
    fn add<'t>(
        &self,
        text: &[u8],
        (line, object): (&[u8], &'t str),
        values: &mut FieldValues<'t>,
        cells: &mut CellList,
    ) -> Result<()> {
        values.fill(None);
        self.collect(object, "", values)?;
        if self.ends.as_ref().is_some_and(|ends| ends.iter().all(|&end| values[end].is_none())) {
            return Err(Error::invalid("this object has no field for either end"));
        } else if let Some(drift) = &self.drift {
            drift.check(object, values.iter().map(Option::is_some))?;
        }
        for &(place, purpose) in &self.slots {
            let value = place.and_then(|place| values[place].as_deref()).unwrap_or_default();
            let is_raw = place.is_some_and(|place| self.fields[place].is_raw);
            let span = match purpose {
                CellUse::Object => cells.value(text, object.as_bytes()),
                CellUse::Line => cells.value(text, line),
                CellUse::List if is_raw => list(text, value, cells)?,
                CellUse::Json => cells.value(text, value.as_bytes()),
                _ if !is_raw => cells.value(text, value.as_bytes()),
                _ if value == "\"\"" => CellList::empty_text(),
                // A list is passed as its JSON.
                _ => cells.value(text, members::cell(value).as_deref().unwrap_or(value).as_bytes()),
            };
            cells.spans.push(span);
        }
        Ok(())
    }

    /// Fills in the cells of an object, whose own name and a dot are `path`.
    fn collect<'t>(&self, object: &'t str, path: &str, cells: &mut FieldValues<'t>) -> Result<()> {
        let mut result = Ok(());
        each_member(object, |key, value| {
            let (mut inner, mut is_known) = (None, false);
            for (field, cell) in self.fields.iter().zip(&mut *cells) {
                let name = &*field.name;
                // `""` dangles, and a `memcmp` of no bytes there is very slow under AVX-512.
                let own = if path.is_empty() { Some(name) } else { name.strip_prefix(path) };
                let fault = match own.and_then(|name| name.strip_prefix(key)) {
                    Some("") if cell.is_some() => "is there twice",
                    Some("") => {
                        is_known = true;
                        *cell =
                            if field.is_raw { Some(value.into()) } else { members::cell(value) };
                        if cell.is_some() {
                            continue;
                        } else {
                            "is a list, an object or broken text"
                        }
                    }
                    Some(rest) if rest.starts_with('.') && value.starts_with('{') => {
                        inner = Some(&name[..name.len() - rest.len() + 1]);
                        continue;
                    }
                    _ => continue,
                };
                result = Err(Error::invalid(format_args!("the field {} {fault}", excerpt(name))));
            }
            if path.is_empty() && self.taken.iter().any(|name| name == key) {
                result = Err(Error::invalid(format_args!(
                    "this object has a field {} already",
                    excerpt(key)
                ))
                .advise("rename it"));
            } else if let (Some(path), Ok(())) = (inner, &result) {
                result = self.collect(value, path, cells);
            } else if self.are_all
                && !is_known
                && !["null", "{}"].contains(&value)
                && result.is_ok()
            {
                let name = excerpt([path, key].concat());
                let fault = Error::invalid(format_args!(
                    "the field {name} is not among those of the first rows"
                ));
                result = Err(fault.advise("give it to one of those, or save the table as Parquet"));
            }
        })?;
        result
    }
}

/// A value as a list of cells.
fn list(text: &[u8], value: &str, cells: &mut CellList) -> Result<Span> {
    let first = cells.items.len();
    let add = |item: Cow<'_, str>| {
        let item = cells.value(text, item.as_bytes());
        cells.items.push(item);
    };
    if members::each_item(value, add).is_none() {
        let fault = "holds an object, a list of lists or broken text";
        return Err(Error::invalid(format_args!("the value {} {fault}", excerpt(value))));
    }
    Ok(cells.list(first))
}

impl TextFormat for Objects {
    fn parse(&self, text: &[u8], _: &mut Marks, cells: &mut CellList) -> Result<Tally> {
        let whole = simdutf8::basic::from_utf8(text).map_err(Error::invalid)?;
        let (mut tally, mut values, mut start) =
            (Tally::default(), vec![None; self.fields.len()], 0);
        for line in text::lines(text) {
            let object =
                whole[start..start + line.len()].trim_start_matches('\u{feff}').trim_ascii();
            (start, tally.lines) = (start + line.len(), tally.lines + 1);
            if line.len() > text::MAX_ROW + 2 {
                return Err(text::row_too_long().at_line(tally.lines));
            } else if !object.is_empty() && (self.counts_rows || object != "{}") {
                self.add(
                    text,
                    (line.strip_prefix(text::BYTE_ORDER_MARK).unwrap_or(line), object),
                    &mut values,
                    cells,
                )
                .map_err(|error| error.at_line(tally.lines))?;
                cells.end_rows(1, tally.lines);
                tally.rows += 1;
            }
        }
        Ok(tally)
    }

    fn finish(&self, tally: &Tally, _: bool, report: &mut Report) -> Result<[Range<u64>; 2]> {
        report.rows = Some(tally.rows);
        Ok(Default::default())
    }
}
