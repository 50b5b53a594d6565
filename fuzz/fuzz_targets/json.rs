//! Objects on lines, and in arrays.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    logstar_fuzz::check(b"{\"a\":", data);
    logstar_fuzz::check(b"[{\"a\":", data);
});
