//! What writing over a path does, on every system.

use logstar_jobs::{IndexFile, Job, Output};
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
    assert_eq!(std::fs::read(null).unwrap(), b"");
}
