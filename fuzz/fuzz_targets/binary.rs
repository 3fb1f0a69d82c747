//! Whole `.npy`, `.npz`, `.mat` and gzip files.
#![no_main]

use l0_io::{Options, Reader, Source};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let source = Source::from_bytes("binary", data);
    l0_fuzz::read_every_way(Reader::new(), &source);
    let mut options = Options::default();
    options.complex = true;
    l0_fuzz::read_every_way(Reader::with_options(options), &source);
    l0_fuzz::read_every_way(Reader::new(), &source.pick("y"));
});
