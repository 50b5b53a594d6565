//! Parquet files and folders.

use std::fs;
use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use logstar_read::source::Input;
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};

use crate::job;
use crate::{clusters, fails, gives};

fn compressed(columns: &[(&str, ArrayRef)], codec: Compression) -> Vec<u8> {
    written(columns, WriterProperties::builder().set_compression(codec))
}

fn written(columns: &[(&str, ArrayRef)], properties: WriterPropertiesBuilder) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(columns.to_vec()).unwrap();
    let properties = properties.set_max_row_group_row_count(Some(2));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

fn file(columns: &[(&str, ArrayRef)]) -> Vec<u8> {
    compressed(columns, Compression::SNAPPY)
}

fn strings(values: &[&str]) -> ArrayRef {
    Arc::new(StringArray::from(values.to_vec()))
}

fn ends(source: &[&str], target: &[&str]) -> [(&'static str, ArrayRef); 2] {
    [("src", strings(source)), ("dst", strings(target))]
}

#[test]
fn every_type_of_id_is_the_same_text_and_a_null_is_no_end() {
    let (text, numbers) = ([Some("1"), None, Some("30")], [Some(1), None, Some(30)]);
    let decimals = Decimal128Array::from_iter(numbers.map(|n| n.map(i128::from)));
    for source in [
        Arc::new(StringArray::from_iter(text)) as ArrayRef,
        Arc::new(LargeStringArray::from_iter(text)),
        Arc::new(StringViewArray::from_iter(text)),
        Arc::new(BinaryArray::from_iter(text)),
        Arc::new(DictionaryArray::<Int8Type>::from_iter(text)),
        Arc::new(UInt8Array::from_iter(numbers)),
        Arc::new(Int64Array::from_iter(numbers.map(|n| n.map(i64::from)))),
        Arc::new(Float64Array::from_iter(numbers.map(|n| n.map(f64::from)))),
        Arc::new(decimals.with_precision_and_scale(38, 0).unwrap()),
    ] {
        let other: ArrayRef = Arc::new(BooleanArray::from(vec![true; 3]));
        let file = file(&[("x", other), ("To", strings(&["30", " z", ""])), ("From", source)]);
        gives(&file, "", "1+30 / z");
        gives(&file, "bipartite", "From:1+To:30 / From:30 / To:z");
    }
    let huge: ArrayRef = Arc::new(UInt64Array::from(vec![u64::MAX]));
    gives(
        file(&[("p", huge), ("q", Arc::new(Int8Array::from(vec![-2])))]),
        "",
        "-2+18446744073709551615",
    );
    let fraction: ArrayRef = Arc::new(Float64Array::from(vec![1.0, 0.5]));
    fails(file(&[("p", strings(&["a", "b"])), ("q", fraction)]), "", &["\"q\"", "--target"]);
}

#[test]
fn the_usual_codecs() {
    use Compression::*;
    let levels = (GZIP(Default::default()), BROTLI(Default::default()), ZSTD(Default::default()));
    for codec in [UNCOMPRESSED, SNAPPY, LZ4, LZ4_RAW, levels.0, levels.1, levels.2] {
        gives(compressed(&ends(&["a", "b", "x"], &["b", "c", "y"]), codec), "", "a+b+c / x+y");
    }
}

#[test]
fn every_encoding_in_both_page_versions() {
    use Encoding::*;
    let numbers: ArrayRef = Arc::new(Int64Array::from(vec![-7, -7, 300]));
    let columns = [("src", strings(&["ab", "abc", "x"])), ("dst", numbers)];
    for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
        for (text, integers) in [
            (PLAIN, PLAIN),
            (DELTA_LENGTH_BYTE_ARRAY, DELTA_BINARY_PACKED),
            (DELTA_BYTE_ARRAY, BYTE_STREAM_SPLIT),
        ] {
            let properties = WriterProperties::builder()
                .set_writer_version(version)
                .set_dictionary_enabled(false)
                .set_column_encoding("src".into(), text)
                .set_column_encoding("dst".into(), integers);
            gives(written(&columns, properties), "", "-7+ab+abc / 300+x");
        }
    }
}

#[test]
fn weights() {
    let with = |weights: ArrayRef| {
        let index: ArrayRef = Arc::new(Int64Array::from(vec![0, 1]));
        file(
            &[&ends(&["a", "b"], &["b", "c"])[..], &[("p", weights), ("__index_level_0__", index)]]
                .concat(),
        )
    };
    for weights in [
        Arc::new(Float32Array::from(vec![0.9, 0.89])) as ArrayRef,
        Arc::new(Float64Array::from(vec![0.9, 0.89])),
        Arc::new(Int16Array::from(vec![1, 0])),
        Arc::new(Decimal128Array::from(vec![90, 89]).with_precision_and_scale(5, 2).unwrap()),
        strings(&["0.9", "0.89"]),
    ] {
        gives(with(weights), "min=0.9", "a+b / c");
    }
    fails(
        with(Arc::new(Float64Array::from(vec![Some(1.0), None]))),
        "min=0",
        &["row 2", "missing"],
    );
    fails(with(Arc::new(Float64Array::from(vec![1.0, f64::NAN]))), "min=0", &["row 2", "NaN"]);
}

#[test]
fn a_folder_is_its_parts_in_natural_order() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: &[u8]| fs::write(folder.path().join(name), content).unwrap();
    let links = || job([Input::path(folder.path())]);
    assert!(clusters(links()).unwrap_err().to_string().contains("none"));

    fs::create_dir(folder.path().join("year=2026")).unwrap();
    write("year=2026/part.0.parquet", &file(&ends(&["c"], &["d"])));
    write("part.10.parquet", &file(&ends(&["b"], &["c"])));
    write("part.9.parquet", &file(&ends(&["z"], &["a"])));
    write("_SUCCESS", b"");
    write(".part.9.parquet.crc", b"crc");
    let clustering = links().components().unwrap().clustering;
    assert!(clustering.ids().iter().eq([b"z", b"a", b"b", b"c", b"d"]));

    let by_year = crate::configure(links(), "source=year");
    assert!(clusters(by_year).unwrap_err().to_string().contains("year"));

    write("part.11.parquet", &file(&[("p", strings(&["x"])), ("q", strings(&["y"]))]));
    assert!(clusters(links()).unwrap_err().to_string().contains("part.11.parquet: this part has"));
    write("part.11.parquet", b"");
    assert!(clusters(links()).unwrap_err().file().unwrap().ends_with("part.11.parquet"));
}

#[test]
fn an_end_that_is_only_in_the_path_is_read_from_there() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("source=a")).unwrap();
    let part = file(&[("target", strings(&["b"])), ("year", strings(&["2026"]))]);
    fs::write(folder.path().join("source=a/0.parquet"), part).unwrap();
    assert_eq!(clusters(job([Input::path(folder.path())])).unwrap(), "a+b");
}

#[test]
fn the_two_levels_of_a_pandas_index_come_first() {
    let columns = [("n", strings(&["7"])), ("p", strings(&["a"])), ("q", strings(&["b"]))];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    let description = r#"{"index_columns": ["p", "q"]}"#.to_owned();
    writer.append_key_value_metadata(parquet::file::metadata::KeyValue::new(
        "pandas".into(),
        description,
    ));
    writer.write(&batch).unwrap();
    gives(writer.into_inner().unwrap(), "", "a+b");
}

#[test]
fn damage_is_an_error_and_never_a_panic() {
    let whole = file(&ends(&["a", "b", "x"], &["b", "c", "y"]));
    for len in [5, whole.len() / 2, whole.len() - 1] {
        fails(&whole[..len], "", &["Parquet", "cut off"]);
    }
    let refusals = (4..whole.len()).filter(|&place| {
        let mut damaged = whole.clone();
        damaged[place] ^= 0x55;
        clusters(job([Input::reader("a", &damaged[..])])).is_err()
    });
    assert!(refusals.count() > whole.len() / 10);
}

#[test]
fn a_total_of_no_rows_gives_way_to_the_row_groups_and_any_other_is_damage() {
    let mut bytes = file(&ends(&["a", "b", "x"], &["b", "c", "y"]));
    // In Thrift: the total, doubled, and then the list of row groups.
    let total = bytes.windows(4).rposition(|bytes| bytes == [0x16, 6, 0x19, 0x2c]).unwrap() + 1;
    bytes[total] = 0;
    gives(&bytes, "", "a+b+c / x+y");
    bytes[total] = 4;
    fails(&bytes, "", &["declares 2 rows and has 3"]);
}

#[test]
fn a_partition_is_a_column_of_parquet_too() {
    let folder = tempfile::tempdir().unwrap();
    for (partition, [source, target]) in [("score=0.1", ["a", "b"]), ("score=0.9", ["b", "c"])] {
        fs::create_dir(folder.path().join(partition)).unwrap();
        let part = file(&ends(&[source; 3], &[target; 3]));
        fs::write(folder.path().join(partition).join("0.parquet"), part).unwrap();
    }
    let links = || job([Input::path(folder.path())]);
    assert_eq!(clusters(crate::configure(links(), "min=0.5")).unwrap(), "a / b+c");
    assert_eq!(clusters(crate::configure(links(), "where=score<0.5")).unwrap(), "a+b / c");
}

#[test]
fn files_that_are_joined_are_refused() {
    let [short, long] = [1, 50].map(|rows| file(&ends(&vec!["a"; rows], &vec!["b"; rows])));
    for joined in [[&short, &short], [&short, &long], [&long, &short]] {
        fails(joined.map(Vec::as_slice).concat(), "", &["several files"]);
    }
}

#[test]
fn decimals_that_are_whole_are_ids_and_dates_can_be_tested() {
    let decimals = |values: Vec<i128>| -> ArrayRef {
        Arc::new(Decimal128Array::from(values).with_precision_and_scale(38, 2).unwrap())
    };
    let days: ArrayRef = Arc::new(Date32Array::from(vec![0, 1]));
    let table = |ids| {
        file(&[("src", decimals(vec![100, 200])), ("dst", decimals(ids)), ("day", days.clone())])
    };
    gives(table(vec![200, 300]), "where=day=1970-01-01", "1+2 / 3");
    fails(table(vec![200, 350]), "", &["row 2", "3.50"]);
}
