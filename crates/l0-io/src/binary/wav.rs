//! WAV recordings, with one channel a column.
//!
//! The header is read here, since the samples are a plain array, and the small WAV crates refuse
//! the doubles that SciPy writes and the RF64 of long recordings.

use std::io::{BufReader, Read};

use l0_core::notice::Notice;

use super::dense::Dense;
use super::element::{Element, unsigned};
use crate::columns::Columns;
use crate::error::{Result, fail};
use crate::limits;
use crate::source::Seekable;

const INTEGERS: u64 = 1;
const FLOATS: u64 = 3;
/// The true format follows, further into the chunk.
const EXTENSIBLE: u64 = 0xfffe;
/// Holds every field of a chunk that is used.
const CHUNK_BYTES: u64 = 40;
/// What stands for the size of the samples when a program writes to a pipe, and cannot go back.
const UNKNOWN_SIZES: [u64; 6] =
    [0, 0x7fff_0000, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];

pub fn has_header(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64"))
        && head.get(8..12) == Some(b"WAVE")
}

pub fn read(file: Box<dyn Seekable>, length: u64, notes: &mut Vec<Notice>) -> Result<Columns> {
    let (mut file, mut start) = (BufReader::new(file), [0; 12]);
    file.read_exact(&mut start)?;
    let is_big_endian = start.starts_with(b"RIFX");
    let (mut position, mut format, mut long_size) = (12, None, None);
    let stated = loop {
        if position + 8 > length {
            fail!("the WAV file is cut short: it ends before its samples start");
        }
        let (mut tag, mut chunk) = ([0; 8], Vec::new());
        file.read_exact(&mut tag)?;
        position += 8;
        let size = unsigned(&tag[4..], is_big_endian);
        if tag.starts_with(b"data") {
            break long_size.unwrap_or(size);
        }
        file.by_ref().take(size.min(CHUNK_BYTES)).read_to_end(&mut chunk)?;
        match &tag[..4] {
            b"fmt " => format = Some(Format::new(&chunk, is_big_endian)?),
            b"ds64" => long_size = chunk.get(8..16).map(|bytes| unsigned(bytes, false)),
            _ => {}
        }
        let padded = size.next_multiple_of(2);
        file.seek_relative((padded - chunk.len() as u64) as i64)?;
        position += padded;
    };
    let Some(format) = format else {
        fail!("the WAV file is damaged: its samples come before any \"fmt\" chunk");
    };

    let (found, frame) = (length - position, (format.channels * format.element.size) as u64);
    // An empty recording may have other chunks after it, which its outer size then counts.
    let is_whole = unsigned(&start[4..8], is_big_endian) + 8 == length;
    let is_open = |size: u64| UNKNOWN_SIZES.iter().any(|it| (size..size + frame).contains(it));
    let size = if !is_whole && (stated == 0 || stated > found) && is_open(stated.min(1 << 32)) {
        notes.push(detail!(
            "length",
            "the header does not give the length, so the file was read to its end"
        ));
        found
    } else if stated > found {
        fail!("the file is cut short: its header states {stated} bytes of samples, not {found}");
    } else if stated % frame != 0 {
        fail!("the WAV file is damaged: {stated} bytes are not whole frames of {frame}");
    } else {
        stated
    };
    if size < frame {
        fail!("the recording has no samples");
    }
    let (rows, cols) = ((size / frame) as usize, format.channels);
    let dense = Dense { element: format.element, axes: vec![rows, cols], is_fortran: false };
    let mut values = dense.read_matrix(&mut file)?.into_column_major();
    if format.has_integers {
        // Fewer bits than fill the bytes are the high ones, but ALSA puts 24 in the low three of
        // four. Single bytes are unsigned.
        let is_low = format.has_spare_byte && values.iter().any(|value| value % 256.0 != 0.0);
        if is_low {
            values.iter_mut().for_each(|value| *value = f64::from((*value as i32) << 8 >> 8));
        }
        let full_scale = (1u64 << (8 * (format.element.size - usize::from(is_low)) - 1)) as f64;
        let silence = if format.element.size == 1 { full_scale } else { 0.0 };
        values.iter_mut().for_each(|value| *value = (*value - silence) / full_scale);
        notes
            .push(detail!("scale", "divided the samples by {full_scale}, so that full scale is 1"));
    }
    Ok(Columns::recorded(limits::shaped(rows, cols, values)?, Some(format.rate)))
}

struct Format {
    element: Element,
    has_integers: bool,
    has_spare_byte: bool,
    channels: usize,
    rate: f64,
}

impl Format {
    fn new(chunk: &[u8], is_big_endian: bool) -> Result<Self> {
        let field = |at: usize, size: usize| {
            chunk.get(at..at + size).map_or(0, |bytes| unsigned(bytes, is_big_endian))
        };
        let kind = if field(0, 2) == EXTENSIBLE { field(24, 4) } else { field(0, 2) };
        let (channels, rate, frame, bits) = (field(2, 2), field(4, 4), field(12, 2), field(14, 2));
        if !matches!(kind, INTEGERS | FLOATS) {
            fail!(
                "the WAV file is compressed or damaged (format {kind}); save it as PCM or floats"
            );
        }
        let size = frame.checked_div(channels).unwrap_or(0);
        let letter = match (kind, size) {
            (FLOATS, 4 | 8) => 'f',
            (INTEGERS, 1) => 'u',
            (INTEGERS, _) => 'i',
            _ => '?',
        };
        let has_spare_byte = (kind, bits, size) == (INTEGERS, 24, 4);
        let fills = has_spare_byte || bits.div_ceil(8) == size;
        let agrees = rate > 0 && size * channels == frame && fills;
        match Element::new(&format!("{letter}{size}"), is_big_endian).filter(|_| agrees) {
            Some(element) => Ok(Self {
                element,
                has_integers: kind == INTEGERS,
                has_spare_byte,
                channels: channels as usize,
                rate: rate as f64,
            }),
            None => fail!(
                "the WAV header is damaged: it states {channels} channels of {bits} bits, in \
                 frames of {frame} bytes, at {rate} Hz"
            ),
        }
    }
}
