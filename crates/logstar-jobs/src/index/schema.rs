//! How rows are stored. `docs/index-format.md` describes it, and it can never change.

use logstar_read::message::{Error, Result};
use serde_json::{Value, json};

/// Between the fields of a value. It is in no UTF-8 text.
pub(super) const SEPARATOR: u8 = 0xff;

/// An index's metadata.
#[derive(Debug)]
pub(super) struct RowLayout {
    pub(super) header: Option<Vec<String>>,
    pub(super) width: usize,
    /// The column that is the key. The value has the others.
    pub(super) key: usize,
}

impl RowLayout {
    /// For an index that was not built from a table.
    const PAIRS: Self = Self { header: None, width: 2, key: 0 };

    pub(super) fn encode(&self) -> String {
        let header = json!(self.header);
        format!(r#"{{"table":1,"width":{},"key":{},"header":{header}}}"#, self.width, self.key)
    }

    /// Metadata that does not claim to be a table's is the builder's own.
    pub(super) fn decode(metadata: &[u8]) -> Result<Self> {
        let fields: Value = serde_json::from_slice(metadata).unwrap_or_default();
        match fields["table"].as_u64() {
            None => Ok(Self::PAIRS),
            Some(1) => Self::version_1(&fields).ok_or_else(damaged),
            Some(later) => Err(Error::invalid(format_args!(
                "this index has table layout {later}, and this logstar reads only 1; upgrade it"
            ))),
        }
    }

    fn version_1(fields: &Value) -> Option<Self> {
        let number = |name: &str| usize::try_from(fields[name].as_u64()?).ok();
        let header: Option<Vec<String>> = serde_json::from_value(fields["header"].clone()).ok()?;
        let (width, key) = (number("width")?, number("key")?);
        // No table without a header is that wide, and each column is given a name on opening.
        let fits = header.as_ref().map_or(width <= 1 << 16, |names| names.len() == width);
        let is_sound = key < width && fits;
        is_sound.then_some(Self { header, width, key })
    }
}

pub(super) fn damaged() -> Error {
    Error::invalid("the index is damaged: its rows do not fit its columns")
}
