//! The framing of Arrow files and streams.

#![no_main]

// The decoder's own panics are caught, so they must not abort at once.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |data: &[u8]| {
    let input = logstar_io::Input::reader("fuzz", data);
    let mut options = logstar_io::ReadOptions::default();
    options.format = Some(logstar_io::Format::Arrow);
    _ = logstar_io::Links::new([input]).options(options).components();
});
