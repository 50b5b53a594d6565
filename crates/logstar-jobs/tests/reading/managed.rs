//! Tables that keep deleted rows in their files.

use crate::folders::{assert_fails, read_within};

const PARTS: [(&str, &str); 2] = [
    ("lake/t/data/day=1/0.csv", "from,to\na,b\n"),
    ("lake/t/data/day=1/a b.csv", "from,to\nb,c\n"),
];
const FOLDERS: [&str; 4] = ["lake", "lake/t", "lake/t/data", "lake/t/data/day=1"];

#[test]
fn each_kind_is_refused_from_above_and_from_within_and_so_is_a_file_of_it() {
    for (kind, markers) in [
        ("Delta", &["lake/t/_delta_log/00000000000000000007.json"][..]),
        ("_spark_metadata", &["lake/t/_spark_metadata/0"]),
        ("Hudi", &["lake/t/.hoodie/hoodie.properties"]),
        ("Iceberg", &["lake/t/metadata/v2.metadata.json"]),
        ("Paimon", &["lake/t/schema/schema-0", "lake/t/manifest/manifest-1"]),
    ] {
        let files: Vec<_> = markers.iter().map(|&marker| (marker, "")).chain(PARTS).collect();
        FOLDERS.iter().for_each(|given| assert_fails(read_within(&files, given, ""), kind));
        assert_fails(read_within(&files, PARTS[0].0, ""), kind);
    }
}

#[test]
fn what_only_lies_near_a_table_is_read() {
    let files = [
        ("t/_delta_log/00000000000000000000.json", ""),
        ("t/_exports/0.csv", "from,to\na,b\n"),
        ("metadata/v1.metadata.json", ""),
        ("mine/0.csv", "from,to\na,b\n"),
    ];
    for given in ["t/_exports", "mine", "mine/0.csv"] {
        assert_eq!(read_within(&files, given, "").unwrap(), "a+b");
    }
}

#[test]
fn delta_is_read_just_if_its_log_shows_that_every_row_counts() {
    let read = |commits: &[(u32, &str)], given| {
        let name = |version| format!("lake/t/_delta_log/{version:020}.json");
        let names: Vec<_> = commits.iter().map(|commit| name(commit.0)).collect();
        let log = names.iter().zip(commits).map(|(name, commit)| (name.as_str(), commit.1));
        read_within(&log.chain(PARTS).collect::<Vec<_>>(), given, "")
    };
    let first = (0, r#"{"add":{"path":"data/day=1/0.csv"}}"#);
    let add = r#"{"commitInfo":{}} {"add":{"path":"data/day=1/a%20b.csv","deletionVector":null}}"#;
    let remove = r#"{"remove":{"path":"data/day=1/a%20b.csv"}}"#;
    for given in FOLDERS {
        assert_eq!(read(&[first, (1, add)], given).unwrap(), "a+b+c");
    }
    assert_eq!(read(&[first, (1, add), (2, remove), (3, add)], "lake").unwrap(), "a+b+c");
    for later in [
        &[][..],
        &[(1, add), (2, remove)],
        &[(1, add), (2, r#"{"add":{"path":"data/day=1/absent.csv"}}"#)],
        &[(1, r#"{"add":{"path":"data/day=1/a%20b.csv","partitionValues":{"day":"2"}}}"#)],
        &[(1, add), (3, "")],
        &[(1, add), (2, "{")],
        &[(1, add), (2, r#"{"remove":{"path":"file:/lake/t/data/day=1/0.csv"}}"#)],
        &[(1, r#"{"add":{"path":"data/day=1/a%20b.csv","deletionVector":{}}}"#)],
        &[(1, add), (2, r#"{"protocol":{"readerFeatures":["catalogManaged"]}}"#)],
        &[(1, add), (2, r#"{"metaData":{"configuration":{"delta.columnMapping.mode":"id"}}}"#)],
    ] {
        assert_fails(read(&[&[first], later].concat(), FOLDERS[3]), "Delta");
    }
}

#[test]
fn a_file_that_databricks_has_not_committed_or_has_replaced_is_refused() {
    let parts =
        [("part-0-tid-1-a.csv", "from,to\na,b\n"), ("part-0-tid-2-b.csv", "from,to\nb,c\n")];
    let read = |note| {
        let first = ("_committed_1", r#"{"added":["part-0-tid-1-a.csv"],"removed":[]}"#);
        read_within(&[parts[0], parts[1], first, note], "", "")
    };
    assert_eq!(read(("_committed_2", r#"{"added":["part-0-tid-2-b.csv"]}"#)).unwrap(), "a+b+c");
    assert_fails(read(("_started_2", "")), "tid-2-b.csv is unfinished");
    let replacing = r#"{"added":["part-0-tid-2-b.csv"],"removed":["part-0-tid-1-a.csv"]}"#;
    assert_fails(read(("_committed_2", replacing)), "tid-1-a.csv is unfinished or replaced");
}
