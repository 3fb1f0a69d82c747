//! Unpacks gzip as it is read, within the limits on any archive.

use std::io::{self, BufRead, BufReader, Read, Take};

use flate2::bufread::GzDecoder;

use crate::limits;

pub const MAGIC: &[u8] = b"\x1f\x8b";

pub struct Unpacker<R> {
    /// That of the member in hand. What is left of its limit tells how much it has taken.
    decoder: Option<GzDecoder<BufReader<Take<R>>>>,
    unpacked: u64,
}

impl<R: Read> Unpacker<R> {
    pub fn new(packed: R) -> Self {
        Self { decoder: Some(GzDecoder::new(BufReader::new(packed.take(u64::MAX)))), unpacked: 0 }
    }

    /// Goes on to the next member, past any zeros: tapes and some writers pad with them.
    fn next_member(&mut self) -> io::Result<()> {
        let Some(mut rest) = self.decoder.take().map(GzDecoder::into_inner) else { return Ok(()) };
        while let block @ [0, ..] = rest.fill_buf()? {
            let zeros = block.iter().take_while(|&&byte| byte == 0).count();
            rest.consume(zeros);
        }
        self.decoder = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        Ok(())
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !bytes.is_empty()) {
            let count = decoder.read(bytes).map_err(|error| {
                io::Error::other(format!("the gzip file is damaged or cut short ({error})"))
            })?;
            self.unpacked += count as u64;
            let packed = u64::MAX - decoder.get_ref().get_ref().limit();
            limits::check_unpacked(packed, self.unpacked, limits::UNPACKED_ARRAY_BYTES)
                .map_err(io::Error::other)?;
            if count > 0 {
                return Ok(count);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}
