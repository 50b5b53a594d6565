//! Checks that an imported array points only into its own buffers.
//!
//! Arrow libraries load damaged files without a look at their offsets, and pass them on.
//! Their full validation would also refuse what we read well: strings that are not UTF-8,
//! and rubbish under a null.

use arrow_array::cast::AsArray;
use arrow_array::types::{ByteArrayType, ByteViewType};
use arrow_array::{
    Array, GenericByteArray, GenericByteViewArray, RecordBatch, downcast_dictionary_array,
};
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType;

use crate::message::{Error, Result, excerpt};
use crate::pieces::items::list_offsets;

/// Batches often share a dictionary, so one that the `previous` batch had is not checked again.
pub(super) fn check(batch: &RecordBatch, previous: &RecordBatch) -> Result<()> {
    for (place, column) in batch.columns().iter().enumerate() {
        if !is_sound(column, previous.columns().get(place).map(|column| &**column)) {
            return Err(Error::invalid(format_args!(
                "column {} is damaged: it points outside its data",
                excerpt(batch.schema().field(place).name())
            )));
        }
    }
    Ok(())
}

pub(super) fn is_sound(array: &dyn Array, previous: Option<&dyn Array>) -> bool {
    downcast_dictionary_array!(
        array => {
            let values = array.values();
            let known = previous.and_then(|previous| previous.as_any_dictionary_opt());
            let is_known = known.is_some_and(|known| known.values().to_data().ptr_eq(&values.to_data()));
            let fits = |key| (0..values.len() as i128).contains(&i128::from(key));
            array.keys().iter().flatten().all(fits) && (is_known || is_sound(values, None))
        }
        DataType::Utf8 => offsets_ascend(array.as_string::<i32>()),
        DataType::LargeUtf8 => offsets_ascend(array.as_string::<i64>()),
        DataType::Binary => offsets_ascend(array.as_binary::<i32>()),
        DataType::LargeBinary => offsets_ascend(array.as_binary::<i64>()),
        DataType::Utf8View => views_fit(array.as_string_view()),
        DataType::BinaryView => views_fit(array.as_binary_view()),
        // The others but lists have no offsets, or are never read.
        _ => list_offsets(array).is_none_or(|(items, offsets)| {
            offsets.is_sorted() && offsets[array.len()] <= items.len() && is_sound(items, None)
        }),
    )
}

/// The interface gives no size for the data but the last offset, so that has to be trusted.
fn offsets_ascend<T: ByteArrayType>(array: &GenericByteArray<T>) -> bool {
    let offsets = array.value_offsets();
    array.is_empty()
        || offsets[0] >= T::Offset::default()
            && offsets.is_sorted()
            && offsets[array.len()].as_usize() <= array.value_data().len()
}

fn views_fit<T: ByteViewType>(array: &GenericByteViewArray<T>) -> bool {
    const INLINE: u64 = 12;
    let buffers = array.data_buffers();
    array.views().iter().enumerate().all(|(row, view)| {
        let [len, buffer, start] = [0, 64, 96].map(|shift| u64::from((view >> shift) as u32));
        let room = buffers.get(buffer as usize).map_or(0, |buffer| buffer.len() as u64);
        (len <= INLINE) | (start + len <= room) || array.is_null(row)
    })
}
