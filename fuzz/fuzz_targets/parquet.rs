//! Parquet tables.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| l0_fuzz::read_signed(data, 0, b"PAR1\x15", "y"));
