//! What `inspect` promises.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| logstar_fuzz::check_pins(data));
