//! Tables with a rule below their header.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for top in [" a | b\n", "+--+--+\n", "a   b\n--  -", "┌──┬──┐\n│"] {
        logstar_fuzz::check(top.as_bytes(), data);
    }
});
