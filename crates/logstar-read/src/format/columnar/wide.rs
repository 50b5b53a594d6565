//! [`WideIntegers`]: the 128-bit integers of polars, which Arrow has no type for. Parquet holds them
//! as 16 bytes, and only the writer's own schema says that those are a number.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{RecordBatch, StringArray};
use arrow_cast::base64::{BASE64_STANDARD, Engine};
use arrow_schema::{DataType, FieldRef, Schema, SchemaRef};

use crate::message::{Error, Result};

/// The name of each such column, and whether it has a sign. They are read as their digits.
#[derive(Clone, Default)]
pub(super) struct WideIntegers(pub(super) Arc<[(String, bool)]>);

impl WideIntegers {
    pub(super) fn of(schema: arrow_ipc::Schema<'_>) -> Self {
        let wide = |field: arrow_ipc::Field<'_>| {
            let integer = field.type_as_int().filter(|integer| integer.bitWidth() == 128)?;
            Some((field.name()?.to_owned(), integer.is_signed()))
        };
        Self(schema.fields().into_iter().flatten().filter_map(wide).collect())
    }

    /// From the value of `ARROW:schema` in a footer.
    pub(super) fn of_encoded(encoded: &str) -> Option<Self> {
        let bytes = BASE64_STANDARD.decode(encoded).ok()?;
        let message = bytes.strip_prefix(&[0xff; 4]).map_or(Some(&*bytes), |rest| rest.get(4..))?;
        Some(Self::of(arrow_ipc::root_as_message(message).ok()?.header_as_schema()?))
    }

    fn is_signed(&self, field: &FieldRef) -> Option<bool> {
        let found = self.0.iter().find(|(name, _)| name == field.name())?;
        (*field.data_type() == DataType::FixedSizeBinary(16)).then_some(found.1)
    }

    pub(super) fn schema(&self, stored: &Schema) -> SchemaRef {
        let field = |field: &FieldRef| match self.is_signed(field) {
            Some(_) => field.as_ref().clone().with_data_type(DataType::Utf8).into(),
            None => field.clone(),
        };
        let fields = Vec::from_iter(stored.fields().iter().map(field));
        Schema::new_with_metadata(fields, stored.metadata().clone()).into()
    }

    pub(super) fn spell(&self, batch: RecordBatch) -> Result<RecordBatch> {
        if self.0.is_empty() {
            return Ok(batch);
        }
        let (stored, mut arrays, _) = batch.into_parts();
        for (field, array) in stored.fields().iter().zip(&mut arrays) {
            let Some(is_signed) = self.is_signed(field) else { continue };
            let digits = |bytes: Option<&[u8]>| {
                let value = u128::from_le_bytes(*bytes?.first_chunk()?);
                Some(if is_signed { value.cast_signed().to_string() } else { value.to_string() })
            };
            *array =
                Arc::new(StringArray::from_iter(array.as_fixed_size_binary().iter().map(digits)));
        }
        RecordBatch::try_new(self.schema(&stored), arrays).map_err(Error::invalid)
    }
}
