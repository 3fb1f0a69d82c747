use l0_io::{Matrix, Reader, Traces};

use crate::{assert_refused, text};

fn chunk(name: &str, contents: &[u8]) -> Vec<u8> {
    let padding = vec![0; contents.len() % 2];
    [name.as_bytes(), &(contents.len() as u32).to_le_bytes(), contents, &padding].concat()
}

/// Two channels at 8 kHz, after a chunk of odd length.
fn wav(kind: u16, bits: u16, is_extensible: bool, samples: &[u8]) -> Vec<u8> {
    let outer = if is_extensible { 0xfffe } else { kind };
    let mut format = vec![outer, 2, 8000, 0, 0, 0, bits / 4, bits];
    if is_extensible {
        format.extend([22, bits, 3, 0, kind, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b]);
    }
    let format: Vec<u8> = format.into_iter().flat_map(u16::to_le_bytes).collect();
    let chunks = [chunk("LIST", b"odd"), chunk("fmt ", &format), chunk("data", samples)];
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

const FRAMES: [[f64; 2]; 3] = [[0.5, -1.0], [0.0, 0.25], [-0.125, 0.75]];

#[test]
fn every_wav_encoding_gives_the_same_channels() {
    let encode = |bytes: &dyn Fn(f64) -> Vec<u8>| -> Vec<u8> {
        FRAMES.as_flattened().iter().flat_map(|&value| bytes(value)).collect()
    };
    let high =
        |size: usize| encode(&|it| ((it * 2f64.powi(31)) as i32).to_le_bytes()[4 - size..].into());
    for (kind, bits, samples) in [
        (1, 8, encode(&|it| vec![(128.0 * it + 128.0) as u8])),
        (1, 16, high(2)),
        (1, 24, high(3)),
        (1, 32, high(4)),
        (3, 32, encode(&|it| (it as f32).to_le_bytes().into())),
        (3, 64, encode(&|it| it.to_le_bytes().into())),
    ] {
        for is_extensible in [false, true] {
            let read =
                Reader::new().matrix(&text(wav(kind, bits, is_extensible, &samples))).unwrap();
            assert_eq!(read.matrix, Matrix::from_rows(&FRAMES), "{kind} {bits}");
            assert_eq!(read.sample_rate, Some(8000.0));
        }
    }
}

#[test]
fn a_recorded_kernel_must_have_the_signals_rate() {
    let kernel = text(wav(1, 8, false, &[0, 64, 128, 192])).pick("1");
    assert_eq!(Reader::new().kernel(&kernel, Some(8000.0)).unwrap(), [-1.0, 0.0]);
    assert_refused(Reader::new().kernel(&kernel, Some(44_100.0)), &["8000", "44100"]);
}

#[test]
fn times_are_no_trace_in_a_header_or_when_rounded() {
    let cells = |cell: fn(usize) -> usize| Vec::from_iter((0..40).map(|at| cell(at).to_string()));
    let [times, samples] = [cells(|at| at / 2), cells(|at| at * at % 7)];
    let across = format!("{}\n{1}\n{1}\n", times.join(","), samples.join(","));
    let down = String::from_iter(times.iter().zip(&samples).map(|(t, y)| format!("{t},{y},{y}\n")));
    for file in [across, down] {
        let read = Reader::new().traces(&text(file), None).unwrap().matrix;
        assert_eq!((read.rows(), read.cols(), read.column(0)[2]), (40, 2, 4.0));
    }
}

#[test]
fn a_wav_file_is_whole_or_says_that_its_length_is_unknown() {
    let mut file = wav(1, 8, false, &[0, 64, 128, 192]);
    for length in 12..file.len() {
        assert!(Reader::new().matrix(&text(&file[..length])).is_err(), "{length}");
    }
    assert_refused(Reader::new().matrix(&text(wav(0x55, 16, false, &[0; 8]))), &["compressed"]);
    assert_refused(Reader::new().matrix(&text(wav(1, 16, false, &[]))), &["no samples"]);
    let size = file.len() - 8;
    file[size..size + 4].fill(0xff);
    file[4..8].fill(0xff);
    assert_eq!(Reader::new().vector(&text(file).pick("2")), Ok(vec![-0.5, 0.5]));
}

struct Segy {
    bytes: Vec<u8>,
    is_little: bool,
}

impl Segy {
    /// Headers for traces of two samples, 4 ms apart.
    fn new(format: u64, is_little: bool) -> Self {
        let bytes = [vec![0x40; 3200], vec![0; 400]].concat();
        Self { bytes, is_little }.set(3217, 2, 4000).set(3221, 2, 2).set(3225, 2, format)
    }

    fn set(mut self, byte: usize, size: usize, value: u64) -> Self {
        self.bytes.resize(self.bytes.len().max(byte - 1 + size), 0);
        let field = &mut self.bytes[byte - 1..][..size];
        field.copy_from_slice(&value.to_le_bytes()[..size]);
        if !self.is_little {
            field.reverse();
        }
        self
    }

    fn append(mut self, bytes: &[u8]) -> Self {
        self.bytes.extend(bytes);
        self
    }

    fn trace(self, headers: usize, size: usize, samples: &[u64]) -> Self {
        let start = self.bytes.len();
        let file = self.append(&vec![0; 240 * headers]).set(start + 115, 2, samples.len() as u64);
        samples.iter().fold(file, |file, &sample| {
            let end = file.bytes.len();
            file.set(end + 1, size, sample)
        })
    }

    /// Three traces of 16-bit integers.
    fn section(self, headers: usize) -> Self {
        (0..3).fold(self, |file, trace| file.trace(headers, 2, &[trace, 7]))
    }
}

#[test]
fn every_segy_format_is_read_in_both_byte_orders() {
    let negative = -118i64 as u64;
    for (format, size, bits, value) in [
        (1, 4, 0xc276_a000, -118.625),
        (1, 4, 0x3f10_0000, 1.0 / 256.0),
        (2, 4, negative, -118.0),
        (3, 2, negative, -118.0),
        (5, 4, 1.5f32.to_bits().into(), 1.5),
        (6, 8, 0.1f64.to_bits(), 0.1),
        (7, 3, negative, -118.0),
        (8, 1, negative, -118.0),
        (9, 8, negative, -118.0),
        (10, 4, 1 << 31, 2147483648.0),
        (11, 2, 40_000, 40_000.0),
        (12, 8, 1 << 63, 2f64.powi(63)),
        (15, 3, 1 << 23, 8388608.0),
        (16, 1, 200, 200.0),
    ] {
        for is_little in [false, true] {
            let file = Segy::new(format, is_little).trace(1, size, &[bits, 0]);
            let read = Reader::new().matrix(&text(file.bytes)).unwrap();
            assert_eq!(read.matrix.column(0), [value, 0.0], "format {format}");
            assert_eq!(read.sample_rate, Some(250.0));
        }
    }
}

#[test]
fn the_traces_are_found_after_any_headers_and_never_turned() {
    let revised = |major| Segy::new(3, false).set(3501, 1, major).set(3503, 2, 1);
    let closing = format!("{:3200}", "((SEG: EndText))");
    for file in [
        Segy::new(3, true).section(1),
        Segy::new(3, false).set(3505, 2, 77).set(3521, 8, 5).section(1),
        Segy::new(3, false).set(3221, 2, 999).section(1),
        revised(1).set(3505, 2, 2).append(&[0x40; 6400]).section(1),
        revised(1).set(3505, 2, 0xffff).append(&[b' '; 3200]).append(closing.as_bytes()).section(1),
        revised(2).set(3507, 4, 2).set(3513, 8, 3).set(3529, 4, 1).section(3).append(&[1; 3200]),
        revised(2).set(3221, 2, 0).set(3269, 4, 2).set(3521, 8, 3700).append(&[9; 100]).section(1),
    ] {
        let source = text(file.bytes);
        let read = Reader::new().traces(&source, None).unwrap();
        assert_eq!(read.matrix, Matrix::from_rows(&[[0.0, 1.0, 2.0], [7.0, 7.0, 7.0]]));
        assert_refused(Reader::new().traces(&source, Some(Traces::Rows)), &["--traces rows"]);
    }
    let exact = revised(2).set(3273, 8, 0.08f64.to_bits()).section(1);
    assert_eq!(Reader::new().matrix(&text(exact.bytes)).unwrap().sample_rate, Some(12.5e6));
}

#[test]
fn short_traces_end_in_missing_samples() {
    let file = Segy::new(3, false).set(3501, 1, 1).trace(1, 2, &[1, 2, 3]).trace(1, 2, &[4]);
    let mut reader = Reader::new();
    let read = reader.traces(&text(file.bytes), None).unwrap();
    assert_eq!(format!("{:?}", read.matrix.as_column_major()), "[1.0, 2.0, 3.0, 4.0, NaN, NaN]");
    assert!(reader.take_notes()[0].contains("trace 2 has 1 samples"));
}

#[test]
fn a_damaged_segy_file_names_the_trace() {
    let refused = |bytes: &[u8], parts| assert_refused(Reader::new().matrix(&text(bytes)), parts);
    let whole = Segy::new(3, false).section(1).bytes;
    refused(&whole[..whole.len() - 1], &["cut short", "trace 3"]);
    refused(&whole[..3600], &["no traces"]);
    refused(&Segy::new(4, false).section(1).bytes, &["format 4"]);
    let huge = Segy::new(3, false).set(3501, 1, 2).set(3269, 4, u32::MAX.into());
    refused(&huge.append(&[0; 300]).bytes, &["trace 1", "4294967295 samples"]);
    let mixed = Segy::new(3, false).section(1).set(3600 + 117, 2, 4000).set(3844 + 117, 2, 2000);
    refused(&mixed.bytes, &["trace 2 every 2000 µs"]);
}

#[test]
fn alsa_writes_24_bits_low_in_four_bytes_and_no_length_to_a_pipe() {
    let samples = |scale: f64, mask: i32| -> Vec<u8> {
        FRAMES
            .as_flattened()
            .iter()
            .flat_map(|it| ((it * scale) as i32 & mask).to_le_bytes())
            .collect()
    };
    for (scale, mask) in [(2f64.powi(23), -1), (2f64.powi(23), 0xff_ffff), (2f64.powi(31), -1)] {
        let mut samples = samples(scale, mask);
        // The least step, without which the low byte would be empty either way.
        samples[8 + usize::from(scale > 1e9)] = 1;
        let mut file = wav(1, 32, false, &samples);
        let size = file.len() - samples.len() - 4;
        file[size - 6] = 24;
        file[4..8].copy_from_slice(&0x8000_0024u32.to_le_bytes());
        file[size..size + 4].copy_from_slice(&0x8000_0000u32.to_le_bytes());
        let read = Reader::new().matrix(&text(file)).unwrap().matrix;
        assert_eq!(read, Matrix::from_rows(&[FRAMES[0], [2f64.powi(-23), 0.25], FRAMES[2]]));
    }
}
