#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yacas_rs::fuzz::wire(bytes));
