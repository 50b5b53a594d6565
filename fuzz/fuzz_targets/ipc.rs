//! The framing of Arrow files and streams.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if logstar_fuzz::is_not_ours(data) {
        return;
    }
    let input = logstar_io::Input::reader("fuzz", data);
    let mut options = logstar_io::ReadOptions::default();
    options.format = Some(logstar_io::Format::Arrow);
    _ = logstar_io::Links::new([input]).options(options).components();
});
