//! The attributes that networkx writes after a link.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| logstar_fuzz::check(b"a b {'weight': 1}\nb c {'", data));
