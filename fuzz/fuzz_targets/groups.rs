//! A set of IDs on a line.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| logstar_fuzz::check_as(
    Some(logstar_read::options::Format::Groups),
    b"",
    data
));
