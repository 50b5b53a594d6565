//! Arrow IPC files and streams.

use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::{ArrayRef, DictionaryArray, Float32Array, Int64Array, RecordBatch};
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{FileWriter, IpcWriteOptions, StreamWriter};

use crate::{fails, gives, read};

/// The same two batches, as a file and as a stream.
fn written(compression: Option<CompressionType>) -> [Vec<u8>; 2] {
    let coded: DictionaryArray<Int8Type> = [Some("a"), Some("a"), None].into_iter().collect();
    let batch = RecordBatch::try_from_iter([
        ("score", Arc::new(Float32Array::from(vec![0.9, 0.1, 0.9])) as ArrayRef),
        ("src", Arc::new(coded)),
        ("dst", Arc::new(Int64Array::from(vec![1, 2, 3]))),
    ]);
    let batch = batch.unwrap();
    let options = || IpcWriteOptions::default().try_with_compression(compression).unwrap();
    let mut file =
        FileWriter::try_new_with_options(Vec::new(), &batch.schema(), options()).unwrap();
    let mut stream =
        StreamWriter::try_new_with_options(Vec::new(), &batch.schema(), options()).unwrap();
    for part in [batch.slice(0, 1), batch.slice(1, 2)] {
        file.write(&part).unwrap();
        stream.write(&part).unwrap();
    }
    [file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

#[test]
fn files_and_streams_however_compressed() {
    for compression in [None, Some(CompressionType::LZ4_FRAME), Some(CompressionType::ZSTD)] {
        for content in written(compression) {
            gives(&content, "", "1+2+a / 3");
            gives(&content, "min=0.9", "1+a / 2 / 3");
        }
    }
}

#[test]
fn one_cut_anywhere_is_an_error() {
    for content in written(None) {
        (8..content.len()).step_by(8).for_each(|len| fails(&content[..len], "", &["cut off"]));
    }
}

#[test]
fn a_false_size_costs_no_memory() {
    let [_, stream] = written(Some(CompressionType::ZSTD));
    let refused = (8..stream.len() - 8).step_by(8).filter(|&place| {
        let mut damaged = stream.clone();
        damaged[place..place + 8].copy_from_slice(&(1u64 << 60).to_le_bytes());
        read(&damaged, "").0.is_err_and(|error| error.contains("memory"))
    });
    assert!(refused.count() >= 3);
}
