//! Unpacks the pages of a Parquet column.
//!
//! The parquet crate would set aside whatever size a page states, and needs a C compiler for
//! Zstandard. So it is told that the pages are not packed, and they are unpacked here.

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use flate2::read::MultiGzDecoder;
use parquet::basic::CompressionCodec;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use ruzstd::decoding::StreamingDecoder;

use crate::limits;

pub struct Pages {
    packed: SerializedPageReader<Bytes>,
    codec: CompressionCodec,
    rows: usize,
    /// What all the pages may unpack to.
    limit: u64,
    unpacked: u64,
}

impl Pages {
    /// The pages in `bytes`, which `chunk` describes, from a file of `length` bytes.
    pub fn new(
        bytes: Vec<u8>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        length: u64,
    ) -> Result<Self> {
        let plain = ColumnChunkMetaData::builder(chunk.column_descr_ptr())
            .set_total_compressed_size(bytes.len() as i64)
            .build()?;
        let (stated, codec) = (chunk.uncompressed_size() as u64, chunk.compression_codec());
        limits::check_unpacked(length, stated, limits::UNPACKED_ARRAY_BYTES)
            .map_err(|fault| ParquetError::NYI(fault.to_string()))?;
        // Some writers state the size too small, so it is only roughly a limit.
        let limit = 2 * stated + (1 << 20);
        let packed = SerializedPageReader::new(Arc::new(Bytes::from(bytes)), &plain, rows, None)?;
        Ok(Self { packed, codec, rows, limit, unpacked: 0 })
    }

    /// Unpacks all but the first `plain` bytes of a page.
    fn unpack(&mut self, page: &mut Bytes, plain: usize) -> Result<()> {
        let Some((levels, packed)) = page.split_at_checked(plain) else {
            return Err(damaged("a page is shorter than its levels"));
        };
        let (room, mut bytes) = (self.limit - self.unpacked, levels.to_vec());
        match self.codec {
            CompressionCodec::UNCOMPRESSED => return Ok(()),
            _ if packed.is_empty() => {}
            CompressionCodec::SNAPPY => {
                if snap::raw::decompress_len(packed).map_err(damaged)? as u64 > room {
                    return Err(damaged(TOO_LARGE));
                }
                bytes.extend(snap::raw::Decoder::new().decompress_vec(packed).map_err(damaged)?);
            }
            CompressionCodec::GZIP => {
                MultiGzDecoder::new(packed).take(room + 1).read_to_end(&mut bytes)?;
            }
            CompressionCodec::ZSTD => {
                let decoder = StreamingDecoder::new(packed).map_err(damaged)?;
                decoder.take(room + 1).read_to_end(&mut bytes)?;
            }
            codec => {
                let advice = "save it with Snappy, Zstandard, gzip or no compression";
                return Err(ParquetError::NYI(format!("it is compressed with {codec}; {advice}")));
            }
        }
        if bytes.len() as u64 > room {
            return Err(damaged(TOO_LARGE));
        }
        self.unpacked += bytes.len() as u64;
        *page = bytes.into();
        Ok(())
    }
}

const TOO_LARGE: &str = "its pages unpack to more than it states";

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => self.unpack(buf, 0)?,
        }
        let most = if page.is_dictionary_page() { page.buffer().len() } else { self.rows };
        if page.num_values() as usize > most {
            return Err(damaged("a page states more values than it can hold"));
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

pub fn damaged(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}
