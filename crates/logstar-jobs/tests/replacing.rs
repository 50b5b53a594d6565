//! What writing over a path does, on every system.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use logstar_jobs::{IndexFile, Job, Output, STDIN};
use logstar_read::source::Input;

#[test]
fn a_mapped_index_is_replaced_and_its_reader_keeps_the_old_rows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.idx");
    let build = |table: &'static str| {
        let table = Job::new([Input::reader("table", table.as_bytes())], Default::default());
        table.build_index(Output::path(&path, &Default::default()).unwrap()).unwrap();
        IndexFile::open(&path).unwrap()
    };
    let has = |index: &IndexFile| ["a", "b", "c"].map(|key| index.look_up(&[key]).unwrap().len());
    let indexes = ["id,n\na,1\n", "id,n\nb,2\n", "id,n\nc,3\n"].map(build);
    assert_eq!(indexes.each_ref().map(has), [[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
    indexes.iter().for_each(|index| index.check().unwrap());
}

#[test]
fn a_device_is_written_and_not_replaced() {
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    Output::path(null, &Default::default()).unwrap().write_text("text").unwrap();
    assert_eq!(fs::read(null).unwrap(), b"");
}

/// It runs itself as another process, which reads a file.
#[test]
fn standard_input_is_known_for_the_file_that_it_reads() {
    if let Ok(folder) = std::env::var("STDIN_FOLDER") {
        let output = |name| Output::path(Path::new(&folder).join(name), &Default::default());
        let replaces = |name| output(name).unwrap().replaces(STDIN.as_ref());
        return println!("{:?}", ["read", "other", "absent"].map(replaces));
    }
    let folder = tempfile::tempdir().unwrap();
    for name in ["read", "other"] {
        fs::write(folder.path().join(name), name).unwrap();
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--no-capture", "standard_input_is_known"]).env("STDIN_FOLDER", folder.path());
    let printed = child.stdin(File::open(folder.path().join("read")).unwrap()).output().unwrap();
    let printed = String::from_utf8(printed.stdout).unwrap();
    assert!(printed.contains("[true, false, false]"), "{printed}");
}
