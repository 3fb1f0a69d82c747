//! From a file's bytes to text.

use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Result, fail, quote};
use crate::source::Input;

/// The input as UTF-8 if its encoding is stated or evident, and otherwise as it is: delimiters
/// and digits are the same in UTF-8 and Windows-1252, so only words need to be decoded.
pub fn transcode(input: Input, stated: Option<&str>) -> Result<Box<dyn Read>> {
    let encoding = match stated {
        Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => Some(encoding),
            None => fail!("--encoding {} is not known; try one like windows-1251", quote(label)),
        },
        None => unmarked_utf16(&input.head),
    };
    if encoding.is_none() && is_binary(&input.head) {
        fail!(
            "the file is neither text nor of a binary format that is read, such as .npy or .xlsx"
        );
    }
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).bom_override(true).strip_bom(true).utf8_passthru(true);
    Ok(Box::new(builder.build(input.into_stream())))
}

/// Whether a file that starts with these bytes is plainly no text.
pub fn is_binary(head: &[u8]) -> bool {
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    20 * controls > head.len()
        && Encoding::for_bom(head).is_none()
        && unmarked_utf16(head).is_none()
}

/// ASCII in UTF-16 has a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = head.len() / 2;
    let mostly_ascii = |low: usize| {
        let is_ascii = |pair: &&[u8]| pair[1 - low] == 0 && matches!(pair[low], 9..=126);
        pairs > 0 && 4 * head.chunks_exact(2).filter(is_ascii).count() >= 3 * pairs
    };
    [UTF_16LE, UTF_16BE].into_iter().zip(0..).find(|&(_, low)| mostly_ascii(low)).map(|(it, _)| it)
}
