//! SEG-Y files, less their 3,200 bytes of text.
#![no_main]

use l0_io::{Reader, Source};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = [&[0x40; 3200], data].concat();
    l0_fuzz::read_every_way(Reader::new(), &Source::from_bytes("segy", file));
});
