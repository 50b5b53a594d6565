//! Folders of text parts.

use std::fs;

use logstar_read::source::Input;

use crate::job;
use crate::{clusters, configure};

fn read(parts: &[(&str, &str)], flags: &str) -> Result<String, String> {
    read_within(parts, "", flags)
}

/// Reads one file or folder among `files`.
pub(crate) fn read_within(
    files: &[(&str, &str)],
    given: &str,
    flags: &str,
) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let links = job([Input::path(folder.path().join(given))]);
    clusters(configure(links, flags)).map_err(|error| error.to_string())
}

#[track_caller]
pub(crate) fn assert_fails(result: Result<String, String>, words: &str) {
    assert!(result.as_ref().is_err_and(|error| error.contains(words)), "{result:?}");
}

#[test]
fn parts_are_one_table_and_bookkeeping_is_passed_over() {
    let parts = [
        ("_SUCCESS", ""),
        (".part-0.csv.crc", "crc\0"),
        ("part-0.csv", "to,from\na,b\n"),
        ("part-1.csv", ""),
        ("day=2/part-0.csv", "to,from\nb,c\n"),
    ];
    assert_eq!(read(&parts, "").unwrap(), "a+b+c");
    let parts = [("0.json", r#"{"from":1,"to":2}"#), ("1.json", r#"{"to":3,"from":2}"#)];
    assert_eq!(read(&parts, "").unwrap(), "1+2+3");
}

#[test]
fn a_short_part_is_read_as_the_first_was() {
    let parts = [("0.csv", "p,q,r\n0.5,a,b\n0.1,b,c\n"), ("1.csv", "p,q,r\n1,7,8\n")];
    assert_eq!(read(&parts, "").unwrap(), "7+8 / a+b+c");
}

#[test]
fn a_part_with_no_rows_needs_no_flag_and_chooses_nothing() {
    let parts = [("0.csv", "p,kept,gone\n"), ("1.csv", "p,kept,gone\n0.5,a,b\n0.1,b,c\n")];
    assert_eq!(read(&parts, "header min=0.3").unwrap(), "a+b / c");
    assert_eq!(read(&parts[..1], "header min=0.3").unwrap(), "");
}

#[test]
fn parts_that_differ_are_an_error() {
    let error =
        read(&[("a.csv", "from,to\n1,2\n"), ("b.csv", "id,name\n1,Ann\n")], "").unwrap_err();
    assert!(error.contains("b.csv"), "{error}");
    let error = read(&[("a.csv", "from,to\n1,2\n"), ("b.csv", "from,to\n1\n")], "").unwrap_err();
    assert!(error.contains("b.csv") && error.contains("line 2"), "{error}");
}

#[test]
fn a_partition_can_have_any_role() {
    let scored = [("score=0.1/0.csv", "from,to\na,b\n"), ("score=1.0E0/0.csv", "from,to\nb,c\n")];
    assert_eq!(read(&scored, "min=0.5").unwrap(), "a / b+c");
    assert_eq!(read(&scored, "where=score<1").unwrap(), "a+b / c");
    assert_eq!(read_within(&scored, "score=0.1", "min=0.5").unwrap(), "a / b");
    assert_eq!(read_within(&scored, "score=0.1/0.csv", "min=0.5").unwrap(), "a / b");

    let by_end = [
        ("from=a%2Fb%20%C3%A9/0.json", r#"{"to":"c"}"#),
        ("from=100%/0.json", "{\"to\":\"c\"}\n{\"other\":null}"),
        ("from=__HIVE_DEFAULT_PARTITION__/0.json", r#"{"to":"lone"}"#),
    ];
    assert_eq!(read(&by_end, "").unwrap(), "100%+a/b é+c / lone");

    let splink =
        [("source_dataset_l=p/source_dataset_r=q/0.csv", "unique_id_l,unique_id_r\n1,1\n")];
    assert_eq!(read(&splink, "datasets").unwrap(), "p:1+q:1");
    assert_fails(read(&splink, ""), "--datasets");
    assert_eq!(read(&[("_day=1/0.csv", "from,to\na,b\n")], "").unwrap(), "a+b");

    let null = [scored[0], ("score=__HIVE_DEFAULT_PARTITION__/0.csv", "from,to\nb,c\n")];
    assert_fails(read(&null, "min=0"), "in the name of its folder");
}

#[test]
fn a_partition_takes_the_weight_from_no_column_in_silence() {
    let read = |folder: &str, column: &str, value: &str, flags: &str| {
        let (name, part) = (format!("{folder}/0.csv"), format!("from,to,{column}\na,b,{value}\n"));
        read(&[(&name, &part)], &format!("min=0.5 {flags}"))
    };
    for (folder, column, value) in [
        ("day=0", "n", "3"),
        ("day=0", "x", "0.7"),
        ("version=0.1", "jaccard", "0.7"),
        ("score=0.1", "weight", "7"),
        ("score=0.1", "score", "7"),
    ] {
        assert_eq!(read(folder, column, value, "").unwrap(), "a+b", "{folder}");
    }
    assert_fails(read("p=0.1", "x", "0.7", ""), "any of");
    for (column, value) in [("n", "3"), ("x", "0.7"), ("jaccard", "0.7")] {
        assert_fails(read("score=0.1", column, value, ""), "any of");
        assert_eq!(read("score=0.1", column, value, "weight=score").unwrap(), "a / b");
    }
    assert_fails(read("score=0.1", "n,day", "3,1", ""), r#""n", "score""#);
    assert_eq!(read("weight=0.1", "score", "0.7", "").unwrap(), "a / b");
    assert_fails(self::read(&[("day=1/0.csv", "from,to\na,b\n")], "min=0"), "weights are needed");
}

#[test]
fn a_folder_above_a_file_changes_no_reading() {
    let files = [
        ("score=0.1/source=x/a.txt", "1 2 0.7\n"),
        ("score=0.1/b.csv", "id,component\na,a\nb,a\n"),
    ];
    assert_eq!(read_within(&files, files[0].0, "min=0.5").unwrap(), "1+2");
    assert_eq!(read_within(&files, files[1].0, "min=0.5").unwrap(), "a+b");
}

#[test]
#[cfg(unix)]
fn a_name_is_shown_without_what_a_terminal_would_act_on() {
    let error = read(&[("a\x1b[31m\u{9b}\u{202e}\nb", "x")], "").unwrap_err();
    assert!(error.contains(r"a\u{1b}[31m\u{9b}\u{202e}\nb: "), "{error:?}");
}

#[test]
fn an_end_or_a_dataset_in_the_path_is_never_dropped_in_silence() {
    let splink =
        [("source_dataset_l=p/source_dataset_r=q/0.csv", "unique_id_l,unique_id_r\n1,1\n")];
    assert_fails(read_within(&splink, splink[0].0, ""), "--datasets");
    assert_eq!(read_within(&splink, splink[0].0, "datasets").unwrap(), "p:1+q:1");

    let half = [("source=a/0.csv", "target,label\nb,c\n")];
    assert_eq!(read_within(&half, half[0].0, "").unwrap(), "a+b");
    assert_eq!(read(&[("user=1/0.csv", "item,rating\n7,5\n8,3\n")], "").unwrap(), "1+7+8");
}

#[test]
fn no_bytes_are_no_rows_only_in_plain_text() {
    for name in ["a.parquet", "a.csv.gz", "a.XLSX", "a.feather", "a.zst"] {
        assert_fails(read_within(&[(name, "")], name, ""), "is empty");
    }
    assert_eq!(read_within(&[("a.csv", "")], "a.csv", "").unwrap(), "");
}
