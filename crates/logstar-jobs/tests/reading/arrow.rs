//! Tables in memory. The Python package's tests have every type from every library.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::types::Int8Type;
use arrow_array::{
    ArrayRef, BinaryArray, DictionaryArray, Int32Array, LargeStringArray, RecordBatch,
    RecordBatchIterator, StringViewArray,
};
use logstar_jobs::{Job, Output};
use logstar_read::message::ErrorKind;
use logstar_read::source::{ArrowStream, Input};

use crate::clusters;
use crate::job;

#[allow(unsafe_code)]
pub(crate) fn links(source: ArrayRef, target: ArrayRef) -> Job<'static> {
    let batch = RecordBatch::try_from_iter([("source", source), ("target", target)]).unwrap();
    let reader = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
    let mut stream = FFI_ArrowArrayStream::new(Box::new(reader));
    // SAFETY: Arrow has just made it.
    let [table, again] =
        [(); 2].map(|()| unsafe { ArrowStream::from_raw((&raw mut stream).cast()) });
    assert!(again.is_err());
    job([Input::arrow("table", table.unwrap())])
}

#[test]
fn slices_views_categories_and_nulls() {
    let large =
        LargeStringArray::from(vec![Some("unread"), Some("a"), None, Some("c")]).slice(1, 3);
    let coded: DictionaryArray<Int8Type> = [Some("b"), Some("x"), None].into_iter().collect();
    assert_eq!(clusters(links(Arc::new(large), Arc::new(coded))).unwrap(), "a+b / c / x");
    let views = StringViewArray::from(vec!["longer than twelve bytes", "7"]);
    let found = clusters(links(Arc::new(views), Arc::new(Int32Array::from(vec![7, 8]))));
    assert_eq!(found.unwrap(), "7+8+longer than twelve bytes");
}

#[test]
#[allow(unsafe_code)]
fn a_long_batch_of_bytes_comes_back_as_bytes() {
    let ids = BinaryArray::from_iter_values((0..=100_000u32).map(u32::to_be_bytes));
    let path = links(Arc::new(ids.slice(0, 100_000)), Arc::new(ids.slice(1, 100_000)));
    let mut table = ArrowStream::default();
    Output::arrow("table", &mut table, &Default::default())
        .write_clustering(&path.components().unwrap().clustering)
        .unwrap();

    let mut stream = table.into_ffi();
    // SAFETY: `into_ffi` promises this layout.
    let reader = unsafe { RecordBatchStreamReader::from_raw((&raw mut stream).cast()) };
    let batches: Vec<_> = reader.unwrap().map(Result::unwrap).collect();
    let column =
        |index| batches.iter().flat_map(move |batch| batch.column(index).as_binary::<i64>());
    assert!(column(0).eq(&ids) && column(1).all(|name| name == Some(&[0; 4])));
}

#[test]
fn a_set_flag_cancels() {
    let flag = true.into();
    let error =
        Job { cancel: Some(&flag), ..job([Input::reader("a", &b"a,b\n"[..])]) }.components();
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
}
