//! JSON Lines: an object for each row. IDs are strings, since they are text.

use std::io::Write;
use std::ops::Range;

use arrow_json::writer::{EncoderOptions, make_encoder};
use logstar_read::Pool;
use logstar_read::message::{Error, Result, excerpt};
use serde_json::value::RawValue;

use super::column::{ResultTable, TypedCell, Values};
use super::in_order::in_order;
use super::passed::Passed;
use super::texts::Texts;

pub(super) fn write(
    out: &mut (dyn Write + Send),
    table: &ResultTable<'_>,
    pool: &Pool,
) -> Result<()> {
    if let [(_, Values::Passed(Passed::Objects(lines)))] = table.columns {
        return Ok(lines.write_lines(out)?);
    }
    let mut keys = Vec::from_iter(table.columns.iter().map(|column| column.0));
    keys.sort_unstable();
    if let Some([name, _]) = keys.array_windows().find(|[a, b]| a == b) {
        let fact = format_args!("JSON cannot have two columns named {}", excerpt(name));
        return Err(Error::invalid(fact).advise("write .csv"));
    }
    let make = |number, text: &mut Vec<u8>| fill(text, table, table.block(number));
    in_order(pool, (table.block_count(), 8), make, |text| Ok(out.write_all(text)?))
}

/// Replaces `text` with some rows.
fn fill(text: &mut Vec<u8>, table: &ResultTable<'_>, rows: Range<usize>) -> Result<()> {
    let mut digits = Vec::new();
    let columns = table.cells(rows.clone())?;
    let nested = table.columns.iter().map(|column| nested(column.1, rows.clone()));
    let nested = nested.collect::<Result<Vec<_>>>()?;
    text.clear();
    for row in 0..rows.len() {
        text.push(b'{');
        for ((&(name, values), cells), nested) in table.columns.iter().zip(&columns).zip(&nested) {
            let cell = cells.get(row, values, &mut digits)?;
            if let (Values::Passed(Passed::Objects(_)), TypedCell::Text(object)) = (values, &cell) {
                let members = object[1..object.len() - 1].trim_ascii();
                text.extend(members.bytes().chain((!members.is_empty()).then_some(b',')));
                continue;
            }
            string(text, name);
            text.push(b':');
            match (cell, nested) {
                (TypedCell::None, _) => text.extend(b"null"),
                (TypedCell::Text(json), _) if matches!(values, Values::Passed(Passed::Json(_))) => {
                    text.extend(json.bytes());
                }
                (_, Some(nested)) => text.extend(nested.get(row).0),
                // JSON has no infinity.
                (TypedCell::Number(it), _) if serde_json::from_str::<&RawValue>(it).is_ok() => {
                    text.extend(it.bytes());
                }
                (TypedCell::Truth(truth), _) => text.extend(truth.to_string().bytes()),
                (TypedCell::Number(it) | TypedCell::Text(it), _) => string(text, it),
            }
            text.push(b',');
        }
        text.pop();
        text.extend(b"}\n");
    }
    Ok(())
}

fn string(text: &mut Vec<u8>, value: &str) {
    serde_json::to_writer(text, value).expect("a string goes to memory");
}

/// The JSON of some rows, if they are lists or records.
fn nested(values: Values<'_>, rows: Range<usize>) -> Result<Option<Texts>> {
    let Values::Passed(Passed::Typed(array, schema, place)) = values else { return Ok(None) };
    if !array.data_type().is_nested() {
        return Ok(None);
    }
    let (field, options) =
        (&schema.fields()[*place], EncoderOptions::default().with_explicit_nulls(true));
    let mut encoder = make_encoder(field, array, &options).map_err(|cause| {
        let fact = format_args!("column {} cannot be JSON ({cause})", excerpt(field.name()));
        Error::invalid(fact).advise("write .parquet")
    })?;
    let (mut cells, mut text) = (Texts::default(), Vec::new());
    for row in rows {
        text.clear();
        if !encoder.is_null(row) {
            encoder.encode(row, &mut text);
        }
        cells.push(&text, false);
    }
    Ok(Some(cells))
}
