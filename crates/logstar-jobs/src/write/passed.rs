//! [`Passed`]: a column of an input that goes through to the output unchanged.

use std::borrow::Cow;
use std::mem::discriminant;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, LargeBinaryArray, LargeStringArray, UInt64Array, make_array};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{DataType, FieldRef, SchemaRef};
use logstar::graph::Id;
use logstar_read::message::{Error, Result, excerpt};
use uuid::Uuid;

use super::texts::Texts;

/// Some rows of such a column.
pub(crate) enum Passed {
    Text(Texts),
    /// Text that is to be read back as it was, and is never a number.
    Ids(Texts),
    /// Whole objects of JSON, on a line each. Only JSON Lines can take them.
    Objects(Texts),
    /// Likewise values of JSON, or nothing.
    Json(Texts),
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
            Self::Json(all) => Self::Json(rows.iter().map(|&row| all.get(row)).collect()),
            Self::Typed(array, schema, place) => {
                let rows = UInt64Array::from_iter_values(rows.iter().map(|&row| row as u64));
                let array = arrow_select::take::take(array, &rows, None).map_err(Error::invalid)?;
                Self::Typed(array, schema.clone(), *place)
            }
        })
    }

    /// These rows of these `parts` of one column, each given as a part and a row of it.
    pub(crate) fn gather(parts: &[&Self], rows: &[(u32, u32)]) -> Result<Self> {
        let unlike = || {
            Error::invalid(
                "a column has one type in some parts of the table, and another in others",
            )
        };
        let texts = || {
            let cell = |&(part, row): &(u32, u32)| match *parts[part as usize] {
                Self::Typed(..) => Err(unlike()),
                ref other if discriminant(other) != discriminant(parts[0]) => Err(unlike()),
                Self::Text(ref all)
                | Self::Ids(ref all)
                | Self::Objects(ref all)
                | Self::Json(ref all) => Ok(all.get(row as usize)),
            };
            rows.iter().map(cell).collect::<Result<Texts>>()
        };
        match parts[0] {
            Self::Text(_) => texts().map(Self::Text),
            Self::Ids(_) => texts().map(Self::Ids),
            Self::Objects(_) => texts().map(Self::Objects),
            Self::Json(_) => texts().map(Self::Json),
            Self::Typed(_, schema, place) => {
                let arrays = parts.iter().map(|part| {
                    if let Self::Typed(array, ..) = part { Some(&**array) } else { None }
                });
                let arrays = arrays.collect::<Option<Vec<_>>>().ok_or_else(unlike)?;
                let rows =
                    Vec::from_iter(rows.iter().map(|&(part, row)| (part as usize, row as usize)));
                let array =
                    arrow_select::interleave::interleave(&arrays, &rows).map_err(Error::invalid)?;
                Ok(Self::Typed(array, schema.clone(), *place))
            }
        }
    }

    /// `ids` in the type of this column, if it has one that keeps them as they are.
    pub(crate) fn alike(&self, ids: &[Id<'_>]) -> Option<Self> {
        let Self::Typed(array, schema, place) = self else { return None };
        let texts = ids.iter().map(|id| {
            String::from_utf8(id.to_vec()).map(|it| Some(it).filter(|it| !it.is_empty()))
        });
        let texts: ArrayRef = Arc::new(texts.collect::<Result<LargeStringArray, _>>().ok()?);
        let typed = arrow_cast::cast(&texts, array.data_type()).ok()?;
        let is_kept = *arrow_cast::cast(&typed, &DataType::LargeUtf8).ok()? == *texts;
        is_kept.then(|| Self::Typed(typed, schema.clone(), *place))
    }

    /// Every cell as text.
    pub(crate) fn all_texts(&self) -> Result<Cow<'_, Texts>> {
        if let Self::Json(values) = self {
            let mut cells = Texts::default();
            for value in values.iter() {
                match serde_json::from_slice::<Option<String>>(value) {
                    Ok(text) => cells.push(text.unwrap_or_default().as_bytes(), true),
                    Err(_) => cells.push(value, false),
                }
            }
            return Ok(Cow::Owned(cells));
        }
        let len = if let Self::Typed(array, ..) = self { array.len() } else { 0 };
        Ok(self.texts(0..len)?.0)
    }

    /// Text is bytes, and an empty cell without quotes is null.
    pub(super) fn array(&self, rows: Range<usize>) -> ArrayRef {
        match self {
            Self::Typed(array, ..) => array.slice(rows.start, rows.len()),
            Self::Text(cells) | Self::Ids(cells) | Self::Objects(cells) | Self::Json(cells) => {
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
            Self::Text(cells) | Self::Ids(cells) | Self::Objects(cells) | Self::Json(cells) => {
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
