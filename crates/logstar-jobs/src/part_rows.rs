//! What a run of rows comes to once it has been read, for Spark to regroup: a table of `id`, `other`,
//! `weight`, `kind` and `key`. `docs/spark.md` says what becomes of it.

use std::sync::Arc;

use arrow_array::builder::{Float64Builder, Int32Builder, LargeBinaryBuilder, StringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{Array, ArrayRef, RecordBatch};
use logstar_read::message::{Error, Result};
use logstar_read::source::ArrowStream;

/// A link from `id` to `other`, with its `weight`.
pub(crate) const LINK: &str = "link";
/// An ID of the links that has none in this run.
pub(crate) const LONE: &str = "lone";
/// An ID of a table of records.
pub(crate) const NODE: &str = "node";
/// `id` holds the value `other` under `key`. A `weight` of 1 says that it may be a placeholder.
pub(crate) const VALUE: &str = "value";
/// `other` sorts as the cell of `id` that is preferred by, among those with this `key`.
pub(crate) const RANK: &str = "rank";
/// A verdict on `id` and `other`.
pub(crate) const SAME: &str = "same";
pub(crate) const DIFFERENT: &str = "different";

#[derive(Clone, Copy, Default)]
pub(crate) struct PartRow<'a> {
    pub(crate) id: &'a [u8],
    pub(crate) other: &'a [u8],
    pub(crate) weight: f64,
    pub(crate) kind: &'a str,
    pub(crate) key: usize,
}

#[derive(Default)]
pub(crate) struct PartRows {
    ids: LargeBinaryBuilder,
    others: LargeBinaryBuilder,
    weights: Float64Builder,
    kinds: StringBuilder,
    keys: Int32Builder,
}

impl PartRows {
    pub(crate) fn push(&mut self, row: PartRow<'_>) {
        self.ids.append_value(row.id);
        self.others.append_value(row.other);
        self.weights.append_value(row.weight);
        self.kinds.append_value(row.kind);
        self.keys.append_value(row.key as i32);
    }

    pub(crate) fn finish(mut self) -> ArrowStream {
        let columns: [(_, ArrayRef); 5] = [
            ("id", Arc::new(self.ids.finish())),
            ("other", Arc::new(self.others.finish())),
            ("weight", Arc::new(self.weights.finish())),
            ("kind", Arc::new(self.kinds.finish())),
            ("key", Arc::new(self.keys.finish())),
        ];
        let batch = RecordBatch::try_from_iter(columns).expect("each has every row");
        ArrowStream::new(batch.schema(), vec![batch])
    }
}

/// Such rows, back from Spark.
pub(crate) struct HeldRows(Vec<RecordBatch>);

impl HeldRows {
    pub(crate) fn read(mut stream: ArrowStream) -> Result<Self> {
        let (wanted, mut batches) = (PartRows::default().finish().schema(), Vec::new());
        while let Some(batch) = stream.next_batch()? {
            let check = |column: &ArrayRef| column.to_data().validate_full();
            batch.columns().iter().try_for_each(check).map_err(Error::invalid)?;
            let batch = RecordBatch::try_new(wanted.clone(), batch.columns().into());
            batches.push(batch.map_err(Error::invalid)?);
        }
        Ok(Self(batches))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = PartRow<'_>> + Clone {
        self.0.iter().flat_map(|batch| {
            let [ids, others] = [0, 1].map(|place| batch.column(place).as_binary::<i64>());
            let weights = batch.column(2).as_primitive::<Float64Type>();
            let kinds = batch.column(3).as_string::<i32>();
            let keys = batch.column(4).as_primitive::<Int32Type>();
            (0..ids.len()).map(move |row| PartRow {
                id: ids.value(row),
                other: others.value(row),
                weight: weights.value(row),
                kind: kinds.value(row),
                key: keys.value(row) as usize,
            })
        })
    }
}
