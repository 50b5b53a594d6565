//! The framing of Arrow files and streams.

#![no_main]

use logstar_read::options::{Format, Options};
use logstar_read::source::Input;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if logstar_fuzz::is_not_ours(data) {
        return;
    }
    let options = Options { format: Some(Format::Arrow), ..Options::default() };
    _ = logstar_jobs::Job::new([Input::reader("fuzz", data)], options).components();
});
