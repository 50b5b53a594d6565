//! Files that change while they are read.

use std::fs::{self, File};
use std::io::Write;
use std::sync::Once;

use logstar_read::message::Observer;
use logstar_read::source::Input;

use crate::job;
use crate::{clusters, configure};

/// Changes a file once its first bytes have been read.
struct Meddler(Once, File, fn(&File));

impl Observer for Meddler {
    fn advanced(&self, _: u64) {
        self.0.call_once(|| self.2(&self.1));
    }
}

fn read(content: &[u8], flags: &str, change: fn(&File)) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, content).unwrap();
    let meddler = Meddler(Once::new(), File::options().append(true).open(&path).unwrap(), change);
    let links = logstar_jobs::Job { observer: &meddler, ..job([Input::path(&path)]) };
    clusters(configure(links, flags)).map_err(|error| error.to_string())
}

#[test]
fn one_that_shrinks_is_an_error_wherever_it_is_cut() {
    let text = "a,b\n".repeat(500_000);
    let frames = zstd::encode_all(text.as_bytes(), 1).unwrap().repeat(8);
    for content in [text.as_bytes(), &frames] {
        let cuts: [fn(&File); 3] = [
            |file| file.set_len(0).unwrap(),
            |file| file.set_len(file.metadata().unwrap().len() / 2).unwrap(),
            |file| file.set_len(file.metadata().unwrap().len() - 2).unwrap(),
        ];
        for cut in cuts {
            let error = read(content, "", cut).unwrap_err();
            assert!(error.contains("changed while"), "{error}");
        }
    }
}

#[test]
fn one_that_grows_is_an_error() {
    let (text, grow) = ("from,to\n".to_owned() + &"a,b\n".repeat(1000), |mut file: &File| {
        file.write_all(b"b,c\n").unwrap()
    });
    assert!(read(text.as_bytes(), "", grow).unwrap_err().contains("changed while"));
    assert_eq!(read(text.as_bytes(), "", |_| {}).unwrap(), "a+b");
}
