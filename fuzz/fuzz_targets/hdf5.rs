//! MAT-files of version 7.3.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| l0_fuzz::read_signed(data, 124, b"\0\x02IM", "A"));
