//! Folders of text parts.

use std::fs;

use logstar_io::{Input, Links};

use crate::{clusters, configure};

fn read(parts: &[(&str, &str)], flags: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in parts {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let links = Links::new([Input::path(folder.path())]);
    clusters(configure(links, flags)).map_err(|error| error.to_string())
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
    assert_eq!(read(&parts, "strict").unwrap(), "a+b+c");
    let parts = [("0.json", r#"{"from":1,"to":2}"#), ("1.json", r#"{"to":3,"from":2}"#)];
    assert_eq!(read(&parts, "strict").unwrap(), "1+2+3");
}

#[test]
fn a_short_part_is_read_as_the_first_was() {
    let parts = [("0.csv", "p,q,r\n0.5,a,b\n0.1,b,c\n"), ("1.csv", "p,q,r\n1,7,8\n")];
    assert_eq!(read(&parts, "strict").unwrap(), "7+8 / a+b+c");
}

#[test]
fn parts_that_differ_are_an_error() {
    let error =
        read(&[("a.csv", "from,to\n1,2\n"), ("b.csv", "id,name\n1,Ann\n")], "").unwrap_err();
    assert!(error.contains("b.csv"), "{error}");
    let error = read(&[("a.csv", "from,to\n1,2\n"), ("b.csv", "from,to\n1\n")], "").unwrap_err();
    assert!(error.contains("b.csv") && error.contains("line 2"), "{error}");
}
