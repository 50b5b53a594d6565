//! [`Passed`]: a column of an input that goes through to the output unchanged.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, LargeBinaryArray, UInt64Array, make_array};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{DataType, FieldRef, SchemaRef};

use super::texts::Texts;
use logstar_read::message::{Error, Result, excerpt};
use uuid::Uuid;

/// Some rows of such a column.
pub(crate) enum Passed {
    Text(Texts),
    /// Text that is to be read back as it was, and is never a number.
    Ids(Texts),
    /// Whole objects of JSON, on a line each. Only JSON Lines can take them.
    Objects(Texts),
    /// With the schema that it is from, and its place there.
    Typed(ArrayRef, SchemaRef, usize),
}

impl Passed {
    /// Only these rows.
    pub(crate) fn take(&self, rows: &[usize]) -> Result<Self> {
        Ok(match self {
            Self::Text(cells) => Self::Text(rows.iter().map(|&row| cells.get(row)).collect()),
            Self::Ids(all) => Self::Ids(rows.iter().map(|&row| all.get(row)).collect()),
            Self::Objects(all) => Self::Objects(rows.iter().map(|&row| all.get(row)).collect()),
            Self::Typed(array, schema, place) => {
                let rows = UInt64Array::from_iter_values(rows.iter().map(|&row| row as u64));
                let array = arrow_select::take::take(array, &rows, None).map_err(Error::invalid)?;
                Self::Typed(array, schema.clone(), *place)
            }
        })
    }

    /// Text is bytes, and an empty cell without quotes is null.
    pub(super) fn array(&self, rows: Range<usize>) -> ArrayRef {
        match self {
            Self::Typed(array, ..) => array.slice(rows.start, rows.len()),
            Self::Text(cells) | Self::Ids(cells) | Self::Objects(cells) => {
                Arc::new(LargeBinaryArray::from_iter(rows.map(|row| {
                    let (cell, is_quoted) = cells.get(row);
                    (is_quoted || !cell.is_empty()).then_some(cell)
                })))
            }
        }
    }

    /// Cells that have these rows, and the place of the first. A null is empty, and an empty text
    /// is in quotes.
    pub(super) fn texts(&self, rows: Range<usize>) -> Result<(Cow<'_, Texts>, usize)> {
        match self {
            Self::Text(cells) | Self::Ids(cells) | Self::Objects(cells) => {
                Ok((Cow::Borrowed(cells), rows.start))
            }
            Self::Typed(_, schema, place) => {
                let field = &schema.fields()[*place];
                let cells = spell(self.array(rows), field).map_err(|cause| {
                    Error::invalid(format_args!(
                        "column {} cannot be text ({cause})",
                        excerpt(field.name())
                    ))
                    .advise("write .parquet")
                })?;
                Ok((Cow::Owned(cells), 0))
            }
        }
    }
}

fn spell(array: ArrayRef, field: &FieldRef) -> Result<Texts, arrow_schema::ArrowError> {
    // The names of time zones would take a database, and the instant is the same.
    let array = match array.data_type() {
        &DataType::Timestamp(unit, Some(_)) => {
            let kind = DataType::Timestamp(unit, Some("+00:00".into()));
            make_array(array.to_data().into_builder().data_type(kind).build()?)
        }
        _ => array,
    };
    let uuids = array
        .as_fixed_size_binary_opt()
        .filter(|uuids| uuids.value_length() == 16 && logstar_read::is_uuid(field));
    let options = FormatOptions::new()
        .with_display_error(false)
        .with_null("null")
        .with_quoted_strings(array.data_type().is_nested());
    let (formatter, nulls) = (ArrayFormatter::try_new(&array, &options)?, array.logical_nulls());
    let (mut cells, mut text) = (Texts::default(), String::new());
    for row in 0..array.len() {
        text.clear();
        let is_null = nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
        // The formatter is not optimised, so the commonest types go round it.
        match array.data_type() {
            _ if is_null => {}
            DataType::Utf8 => text += array.as_string::<i32>().value(row),
            DataType::LargeUtf8 => text += array.as_string::<i64>().value(row),
            DataType::Utf8View => text += array.as_string_view().value(row),
            DataType::Int64 => {
                text += itoa::Buffer::new().format(array.as_primitive::<Int64Type>().value(row))
            }
            _ if let Some(uuids) = uuids => {
                let uuid = Uuid::from_slice(uuids.value(row)).unwrap_or_default();
                text += uuid.hyphenated().encode_lower(&mut Uuid::encode_buffer());
            }
            _ => formatter.value(row).write(&mut text)?,
        }
        cells.push(text.as_bytes(), !is_null && (text.is_empty() || text.trim_ascii() != text));
    }
    Ok(cells)
}
