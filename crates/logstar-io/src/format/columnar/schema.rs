//! From the fields of a schema to columns.

use arrow_schema::Fields;

use crate::layout::{Column, is_unnamed};

/// `pandas` is the metadata of that name, which says what was a frame's index.
pub(super) fn describe(fields: &Fields, pandas: Option<&str>) -> Vec<Column> {
    let pandas: serde_json::Value = serde_json::from_str(pandas.unwrap_or("")).unwrap_or_default();
    let mut leading = fields.iter().any(|field| !is_unnamed(field.name()));
    let mut describe = |name: &String, numeric| {
        leading &= numeric && is_unnamed(name);
        let is_filler = leading || name.starts_with("__index_level_");
        let mut index = pandas["index_columns"].as_array().into_iter().flatten();
        let is_index = index.any(|known| known == name);
        Column { name: Some(name.clone()), numeric, is_filler, is_index, ..Column::default() }
    };
    fields.iter().map(|field| describe(field.name(), field.data_type().is_numeric())).collect()
}
