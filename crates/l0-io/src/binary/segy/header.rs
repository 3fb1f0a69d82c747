//! The binary header of a SEG-Y file. Bytes are numbered from 1, as the standard numbers them.

use std::io::Read;

use crate::binary::element::{Element, unsigned};
use crate::error::{Result, fail};

/// The size of the text header, and of each extended header or trailer.
pub const TEXT_BYTES: u64 = 3200;
pub const HEADER_BYTES: usize = 3600;
/// A file copied from tape may start with the tape's label.
const LABEL_BYTES: usize = 128;

pub struct Header {
    pub element: Element,
    pub is_big_endian: bool,
    pub revision: u8,
    /// The number of bytes up to the end of this header.
    pub end: u64,
    /// Samples in a trace, or 0 if only the traces say.
    pub samples: u64,
    /// Microseconds between samples.
    pub interval: Option<f64>,
    pub has_fixed_length: bool,
    /// Negative if a closing stanza ends them.
    pub extended_headers: i16,
    /// Headers of a trace beyond the first.
    pub more_trace_headers: u64,
    pub first_trace: Option<u64>,
    pub traces: Option<u64>,
    /// Negative if unknown.
    pub trailers: i32,
}

/// SEG-Y has no signature: it is 3,200 bytes of text, and then a known code for its samples.
pub fn has_header(head: &[u8]) -> bool {
    let head = &head[label_bytes(head)..];
    let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=20);
    head.len() >= HEADER_BYTES
        && matches!(head[3224..3226], [0, 1..=16] | [1..=16, 0])
        && head[..TEXT_BYTES as usize].iter().filter(is_control).count() < 32
        // Text in UTF-16 has zeros too, but never four together.
        && head[3200..HEADER_BYTES].windows(4).any(|bytes| bytes == [0; 4])
}

fn label_bytes(head: &[u8]) -> usize {
    let is_labelled = matches!(head.get(4..8), Some(b"SY1." | b"SY2."));
    if is_labelled && head.len() > LABEL_BYTES { LABEL_BYTES } else { 0 }
}

impl Header {
    pub fn read(file: &mut impl Read) -> Result<Self> {
        let mut head = Vec::new();
        file.take((LABEL_BYTES + HEADER_BYTES) as u64).read_to_end(&mut head)?;
        let label = label_bytes(&head);
        let Some(head) = head.get(label..label + HEADER_BYTES) else {
            fail!("the file is cut short: the headers of SEG-Y take {HEADER_BYTES} bytes");
        };
        if head[3296..3300] == [2, 1, 4, 3] {
            fail!("the SEG-Y file has its bytes swapped in pairs; save it as big-endian");
        }
        let is_big_endian = head[3224] == 0;
        let field = |at: usize, size: usize| unsigned(&head[at - 1..][..size], is_big_endian);
        // Revision 1 made these two bytes one number, so little-endian writers swap them.
        let (revision, minor) = match (head[3500], head[3501]) {
            (0, major @ 1..=2) => (major, 0),
            (major @ 1..=2, minor) => (major, minor),
            _ => (0, 0),
        };
        // Before revision 2, anything may be in the bytes that it gave a meaning.
        let recent = |at, size| Some(field(at, size)).filter(|&value| revision == 2 && value > 0);
        let exact_interval = recent(3273, 8).map(f64::from_bits);
        Ok(Self {
            element: element(field(3225, 2), is_big_endian)?,
            is_big_endian,
            revision,
            end: (label + HEADER_BYTES) as u64,
            samples: recent(3269, 4).unwrap_or(field(3221, 2)),
            interval: [exact_interval, Some(field(3217, 2) as f64)]
                .into_iter()
                .flatten()
                .find(|interval| (1e-12..1e12).contains(interval)),
            has_fixed_length: revision == 0 || field(3503, 2) == 1,
            extended_headers: field(3505, 2) as i16,
            more_trace_headers: recent(3507, if minor == 0 { 4 } else { 2 }).unwrap_or(0),
            first_trace: recent(3521, 8),
            traces: recent(3513, 8),
            trailers: recent(3529, 4).unwrap_or(0) as i32,
        })
    }
}

fn element(format: u64, is_big_endian: bool) -> Result<Element> {
    let code = match format {
        1 => "ibm",
        2 => "i4",
        3 => "i2",
        5 => "f4",
        6 => "f8",
        7 => "i3",
        8 => "i1",
        9 => "i8",
        10 => "u4",
        11 => "u2",
        12 => "u8",
        15 => "u3",
        16 => "u1",
        _ => "",
    };
    match Element::new(code, is_big_endian) {
        Some(element) => Ok(element),
        None => fail!(
            "bytes 3225 and 3226 give the SEG-Y sample format {format}, which is obsolete or \
             unknown; save the traces as IBM or IEEE floats"
        ),
    }
}
