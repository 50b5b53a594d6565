//! From the fields of a schema, and their first rows, to columns.

use arrow_array::ArrayRef;
use arrow_schema::{DataType, Field, Fields};

use crate::detect::{Column, is_unnamed};
use crate::pieces::arrays::{self, IdCells};

/// `pandas` is the metadata of that name, which says what was a frame's index.
pub(super) fn describe(fields: &Fields, pandas: Option<&str>) -> Vec<Column> {
    let pandas: serde_json::Value = serde_json::from_str(pandas.unwrap_or("")).unwrap_or_default();
    let mut leading = fields.iter().any(|field| !is_unnamed(field.name()));
    let mut describe = |field: &Field| {
        let (name, numeric) = (field.name(), field.data_type().is_numeric());
        leading &= numeric && is_unnamed(name);
        let is_filler = leading || name.starts_with("__index_level_");
        let mut index = pandas["index_columns"].as_array().into_iter().flatten();
        let is_index = index.any(|known| known == name);
        Column {
            name: Some(name.clone()),
            numeric,
            is_filler,
            is_index,
            is_opaque: is_opaque(field.data_type()),
            ..Column::default()
        }
    };
    fields.iter().map(|field| describe(field)).collect()
}

/// The name of an index that counts up, of which pandas stores only the start and the step.
pub(super) fn unstored_index(pandas: Option<&str>) -> Option<String> {
    let pandas: serde_json::Value = serde_json::from_str(pandas?).ok()?;
    pandas["index_columns"]
        .as_array()?
        .iter()
        .find_map(|level| level["name"].as_str().map(String::from))
}

fn is_opaque(kind: &DataType) -> bool {
    match kind {
        DataType::Dictionary(_, values) => is_opaque(values),
        _ => kind.is_temporal() || kind.is_nested() || matches!(kind, DataType::RunEndEncoded(..)),
    }
}

/// Adds the cells of `array` to those that the column is judged by.
pub(super) fn sample(column: &mut Column, array: &ArrayRef, is_uuid: bool) {
    /// Longer cells differ, or look alike, well before this.
    const MAX_BYTES: usize = 256;
    let (cells, mut text) =
        (IdCells { array: arrays::decoded(array), is_uuid, is_raw: true }, Vec::new());
    let Ok(spans) = cells.append_any(&mut text) else {
        column.is_opaque = true;
        return;
    };
    let cell = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) => text[..text.floor_char_boundary(MAX_BYTES)].to_owned(),
        Err(_) => bytes[..bytes.len().min(MAX_BYTES)].escape_ascii().to_string(),
    };
    let is_bytes =
        |cell: &[u8]| str::from_utf8(cell).is_err() || cell.iter().any(u8::is_ascii_control);
    column.is_binary |=
        !cells.array.data_type().is_string() && spans.iter().any(|span| is_bytes(span.of(&text)));
    column.cells.extend(spans.iter().map(|span| cell(span.of(&text))));
}
