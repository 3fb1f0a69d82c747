//! Unpacks gzip as it is read, within the limits on any archive.

use std::io::{self, Read, Take};

use flate2::read::MultiGzDecoder;

use crate::limits;

pub const MAGIC: &[u8] = b"\x1f\x8b";

pub struct Unpacker<R> {
    /// What is left of its limit tells how much it has taken.
    decoder: MultiGzDecoder<Take<R>>,
    unpacked: u64,
}

impl<R: Read> Unpacker<R> {
    pub fn new(packed: R) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), unpacked: 0 }
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(bytes).map_err(|error| {
            io::Error::other(format!("the gzip file is damaged or cut short ({error})"))
        })?;
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        limits::check_unpacked(packed, self.unpacked, limits::UNPACKED_ARRAY_BYTES)
            .map_err(io::Error::other)?;
        Ok(count)
    }
}
