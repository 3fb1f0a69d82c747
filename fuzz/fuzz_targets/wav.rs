//! WAV recordings.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| l0_fuzz::read_signed(data, 8, b"WAVE", "1"));
