//! SEG-Y seismic files, revisions 0 to 2, with one trace a column.
//!
//! The SEG-Y crates map a named file into memory, so they could serve neither a pipe nor a file
//! whose sizes must be checked first.

mod header;
mod traces;

use std::io::{BufReader, Read, Seek, SeekFrom};

pub use header::has_header;

use l0_core::notice::Notice;

use crate::columns::Columns;
use crate::error::{Result, fail};
use crate::limits;
use crate::segy_headers::SegyHeaders;
use crate::source::Seekable;
use header::{HEADER_BYTES, Header};
use traces::Trace;

const MICROSECONDS: f64 = 1e6;

pub fn read(file: Box<dyn Seekable>, length: u64, notes: &mut Vec<Notice>) -> Result<Columns> {
    let mut file = BufReader::new(file);
    let header = Header::read(&mut file)?;
    let traces = traces::locate(&mut file, length, &header)?;
    let (rows, cols) = (traces.iter().map(|it| it.samples).max().unwrap_or(0), traces.len());
    let count = limits::check_shape(rows, cols)?;
    limits::check_unpacked(length, 8 * count as u64, limits::UNPACKED_ARRAY_BYTES)?;
    let interval = interval(&header, &traces, notes)?;
    if let Some(short) = traces.iter().position(|trace| trace.samples < rows) {
        notes.push(warning!(
            "short",
            "trace {} has {} samples, and the longest has {rows}; the rest count as missing",
            short + 1,
            traces[short].samples
        ));
    }
    if let Some(other) = traces.iter().position(|trace| trace.delay != traces[0].delay) {
        notes.push(warning!(
            "delays",
            "traces 1 and {} start at different times; each keeps its own, but an image lines up their first samples",
            other + 1
        ));
    }

    let (mut values, mut bytes) = (limits::allocate(rows, cols)?, Vec::new());
    // The headers lie between the samples, so all of the file is read in order.
    file.seek(SeekFrom::Start(0))?;
    let mut next = |count: u64, bytes: &mut Vec<u8>| {
        bytes.resize(count as usize, 0);
        file.read_exact(bytes)
    };
    let (mut opening, mut closing, mut headers) = (Vec::new(), Vec::new(), Vec::new());
    let mut position = traces.first().map_or(0, |first| first.head);
    next(position, &mut opening)?;
    for (col, trace) in traces.iter().enumerate() {
        next(trace.start - trace.head, &mut bytes)?;
        headers.push((bytes.clone(), trace.samples));
        next((trace.samples * header.element.size) as u64, &mut bytes)?;
        position = trace.start + bytes.len() as u64;
        header.element.convert(&mut bytes, &mut values);
        values.resize((col + 1) * rows, f64::NAN);
    }
    next(length - position, &mut closing)?;
    let byte = |number: usize| header.end as usize - HEADER_BYTES + number - 1;
    let segy = Some(SegyHeaders {
        opening,
        format_at: byte(3225),
        count_at: header.traces.map(|_| byte(3513)),
        is_big_endian: header.is_big_endian,
        traces: headers,
        closing,
    });
    let start_times = traces.iter().map(|trace| trace.delay).collect();
    let rate = interval.map(|interval| MICROSECONDS / interval);
    Ok(Columns {
        start_times,
        segy,
        ..Columns::recorded(limits::shaped(rows, cols, values)?, rate)
    })
}

/// The time between samples, which both the file and each trace may state.
fn interval(header: &Header, traces: &[Trace], notes: &mut Vec<Notice>) -> Result<Option<f64>> {
    let mut stated = (1..).zip(traces).filter(|(_, trace)| trace.interval > 0);
    let Some((first_number, first)) = stated.next() else { return Ok(header.interval) };
    if let Some((number, other)) = stated.find(|(_, trace)| trace.interval != first.interval) {
        fail!(
            "trace {first_number} has a sample every {} µs, but trace {number} every {} µs; \
             resample them to one rate",
            first.interval,
            other.interval
        );
    }
    let own = f64::from(first.interval);
    if let Some(interval) = header.interval.filter(|interval| (interval - own).abs() >= 1.0) {
        notes.push(warning!(
            "interval",
            "took the file's sample interval of {interval} µs, though its traces state {own} µs"
        ));
    }
    Ok(header.interval.or(Some(own)))
}
