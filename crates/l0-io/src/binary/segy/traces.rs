//! Finds the traces of a SEG-Y file, whose headers often disagree on their length.
//!
//! A reading is accepted only if its last trace ends exactly where the data does.

use std::io::{BufReader, Read, Seek, SeekFrom};

use super::header::{Header, TEXT_BYTES};
use crate::binary::element::unsigned;
use crate::error::{Result, fail};
use crate::source::Seekable;

const TRACE_HEADER_BYTES: u64 = 240;
/// `ENDTEXT` in ASCII and in EBCDIC, less the bit that tells the cases apart.
const END_TEXT: [(u8, &[u8]); 2] = [(0x20, b"ENDTEXT"), (0x40, b"\x85\x95\x84\xa3\x85\xa7\xa3")];

type File = BufReader<Box<dyn Seekable>>;

pub struct Trace {
    /// Where its headers start, and its samples.
    pub head: u64,
    pub start: u64,
    pub samples: usize,
    /// Microseconds between samples, or 0.
    pub interval: u16,
    /// The time of its first sample, in seconds.
    pub delay: f64,
}

pub fn locate(file: &mut File, length: u64, header: &Header) -> Result<Vec<Trace>> {
    let after = |texts: u64| header.end + texts * TEXT_BYTES;
    let starts = match (header.first_trace, u64::try_from(header.extended_headers)) {
        (Some(start), _) if start >= header.end => vec![start],
        // Revision 0 has no extended headers, but some programs write them and leave it at 0.
        (_, Ok(texts @ 1..)) if header.revision == 0 => vec![after(texts), after(0)],
        (_, Ok(texts)) => vec![after(texts)],
        _ if header.revision == 0 => vec![after(0)],
        _ => vec![after(count_texts(file, length, header)?)],
    };
    let end = length.saturating_sub(header.trailers.max(0) as u64 * TEXT_BYTES);
    let mut first_fault = None;
    for start in starts {
        for is_fixed in [header.has_fixed_length, !header.has_fixed_length] {
            match walk(file, start, end, header, is_fixed) {
                Ok(traces) => return Ok(traces),
                Err(fault) => first_fault.get_or_insert(fault),
            };
        }
    }
    Err(first_fault.expect("there is at least one start"))
}

/// The number of extended text headers, up to the one that says it is the last.
fn count_texts(file: &mut File, length: u64, header: &Header) -> Result<u64> {
    file.seek(SeekFrom::Start(header.end))?;
    let mut text = [0; TEXT_BYTES as usize];
    for count in 1..=(length - header.end) / TEXT_BYTES {
        file.read_exact(&mut text)?;
        let is_last = END_TEXT.iter().any(|&(case, word)| {
            let spells =
                |bytes: &[u8]| bytes.iter().map(|byte| byte & !case).eq(word.iter().copied());
            text.windows(word.len()).any(spells)
        });
        if is_last {
            return Ok(count);
        }
    }
    fail!("the SEG-Y file is damaged or cut short: no ((SEG: EndText)) closes its text headers")
}

/// The traces from `start` to `end`, each as long as the file says if `is_fixed`, or else as long
/// as its own header says.
fn walk(
    file: &mut File,
    start: u64,
    end: u64,
    header: &Header,
    is_fixed: bool,
) -> Result<Vec<Trace>> {
    if start >= end {
        fail!("the SEG-Y file has no traces after its headers");
    }
    let mut position = file.seek(SeekFrom::Start(start))?;
    let mut traces = Vec::new();
    let mut bytes = vec![0; (1 + header.more_trace_headers.min(1)) as usize * 240];
    // Trailers of unknown number follow the stated number of traces.
    let last = header.traces.filter(|_| header.trailers < 0);
    while position < end && last != Some(traces.len() as u64) {
        let (number, left) = (traces.len() + 1, end - position);
        if left < bytes.len() as u64 {
            fail!("the file is cut short in the header of trace {number}");
        }
        file.read_exact(&mut bytes)?;
        let field = |at: usize, size: usize| {
            let bytes = bytes.get(at - 1..at - 1 + size).unwrap_or_default();
            Some(unsigned(bytes, header.is_big_endian)).filter(|&value| value > 0)
        };
        let own = field(240 + 137, 4).or(field(115, 2));
        let common = Some(header.samples).filter(|&samples| samples > 0);
        let Some(samples) = (if is_fixed { common.or(own) } else { own.or(common) }) else {
            fail!("neither the file nor trace {number} states its number of samples");
        };
        let more = field(240 + 157, 2).filter(|_| !is_fixed).unwrap_or(header.more_trace_headers);
        let headers = (1 + more) * TRACE_HEADER_BYTES;
        let size = headers + samples * header.element.size as u64;
        if size > left {
            fail!(
                "the file is cut short or damaged: trace {number}, of {samples} samples, needs \
                 {size} bytes, not {left}"
            );
        }
        traces.push(Trace {
            head: position,
            start: position + headers,
            samples: samples as usize,
            interval: field(117, 2).unwrap_or(0) as u16,
            delay: seconds(field(109, 2).unwrap_or(0) as i16, field(215, 2).unwrap_or(0) as i16),
        });
        file.seek_relative((size - bytes.len() as u64) as i64)?;
        position += size;
    }
    if let Some(stated) = header.traces.filter(|&stated| stated != traces.len() as u64) {
        fail!("the file is cut short or damaged: it states {stated} traces, not {}", traces.len());
    }
    Ok(traces)
}

/// A time in a trace's header. Its `scalar` is a power of ten, by which it is multiplied or, if that
/// is negative, divided. Before revision 1, anything may stand in its place.
fn seconds(milliseconds: i16, scalar: i16) -> f64 {
    let (time, scale) = (f64::from(milliseconds), f64::from(scalar));
    match scalar {
        10 | 100 | 1000 | 10_000 => time * scale / 1e3,
        -10 | -100 | -1000 | -10_000 => time / (-scale * 1e3),
        _ => time / 1e3,
    }
}
