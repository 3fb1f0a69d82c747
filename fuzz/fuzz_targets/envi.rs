//! An ENVI header, then a zero byte, then its data.
#![no_main]

use std::fs;

use l0_io::{Reader, Source};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(end) = data.iter().position(|&byte| byte == 0) else { return };
    let folder = tempfile::tempdir().unwrap();
    let header = folder.path().join("scene.hdr");
    fs::write(&header, [b"ENVI\n", &data[..end]].concat()).unwrap();
    fs::write(header.with_extension("img"), &data[end + 1..]).unwrap();
    l0_fuzz::read_every_way(Reader::new(), &Source::new(header));
});
