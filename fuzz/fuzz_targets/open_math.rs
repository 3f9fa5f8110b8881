#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yacas_rs::fuzz::open_math(bytes));
