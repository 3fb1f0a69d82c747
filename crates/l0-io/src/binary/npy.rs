//! NumPy's `.npy` format, versions 1 to 3.
//!
//! Values are converted and transposed a block at a time, so the array is in memory only once.

use std::io::{self, Read, Write};

use l0_core::Matrix;

use super::shape::matrix_shape;
use crate::error::{Result, fail, quote};
use crate::limits;
use crate::limits::shaped;

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy refuses longer headers too.
const HEADER_BYTES: usize = 10_000;
/// How many values are converted at a time.
const BLOCK: usize = 1 << 20;

/// Reads an array from a file of `length` bytes, which were unpacked from `packed` bytes.
pub fn read(mut file: impl Read, length: u64, packed: u64) -> Result<Matrix> {
    let (header, header_length) = read_header(&mut file)?;
    let Some((descriptor, is_fortran, axes)) = parse_header(&header) else {
        fail!("the .npy header is damaged: {}", quote(header.trim()));
    };
    let element = Element::new(descriptor)?;
    let (rows, cols) = matrix_shape(&axes)?;
    let (count, found) = (rows * cols, length.saturating_sub(header_length));
    let needed = count as u64 * element.size as u64;
    if found < needed {
        fail!("the file is cut short: {rows} × {cols} numbers need {needed} bytes, not {found}");
    }
    // Values of one byte take eight when read.
    limits::check_unpacked(packed, length.max(8 * count as u64), limits::UNPACKED_ARRAY_BYTES)?;

    let mut values = limits::allocate(rows, cols)?;
    let mut bytes = Vec::new();
    let mut read_block = |count: usize, into: &mut Vec<f64>| {
        bytes.resize(count * element.size, 0);
        file.read_exact(&mut bytes).map(|()| element.convert(&mut bytes, into))
    };
    if is_fortran || rows == 1 || cols == 1 {
        while values.len() < count {
            read_block(BLOCK.min(count - values.len()), &mut values)?;
        }
    } else {
        values.resize(count, 0.0);
        let (height, mut block) = ((BLOCK / cols).max(1), Vec::new());
        for top in (0..rows).step_by(height) {
            let height = height.min(rows - top);
            block.clear();
            read_block(height * cols, &mut block)?;
            for (col, column) in values.chunks_exact_mut(rows).enumerate() {
                let entries = block[col..].iter().step_by(cols);
                column[top..top + height]
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(to, from)| *to = *from);
            }
        }
    }
    // An archive compares its checksum on reaching the end.
    if file.read(&mut [0])? > 0 {
        fail!("more data follows the {rows} × {cols} array; save one array to a file, or use .npz");
    }
    shaped(rows, cols, values)
}

/// Writes the header for little-endian doubles of this shape, which must follow row by row.
///
/// # Errors
/// If the writer fails.
pub fn write_header(mut writer: impl Write, shape: &[usize]) -> io::Result<()> {
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape})}}");
    // The data starts on a multiple of 64 bytes, of which ten precede the header.
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    writer.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(writer, "{header:0$}", length - 1)
}

/// The header's text, and the number of bytes before the data.
fn read_header(file: &mut impl Read) -> Result<(String, u64)> {
    let (mut start, mut length) = ([0; 8], [0; 4]);
    file.read_exact(&mut start)?;
    let width = match start[6] {
        _ if !start.starts_with(MAGIC) => fail!("this is not a NumPy array"),
        1 => 2,
        2 | 3 => 4,
        version => fail!("version {version} of the .npy format is not supported"),
    };
    file.read_exact(&mut length[..width])?;
    let length = u32::from_le_bytes(length) as usize;
    if length > HEADER_BYTES {
        fail!("the .npy header claims {length} bytes, past the limit of {HEADER_BYTES}");
    }
    let mut header = vec![0; length];
    file.read_exact(&mut header)?;
    Ok((String::from_utf8_lossy(&header).into(), (8 + width + length) as u64))
}

/// Takes `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2)}` apart.
fn parse_header(header: &str) -> Option<(&str, bool, Vec<usize>)> {
    const QUOTES: [char; 2] = ['\'', '"'];
    let value = |key: &str| {
        let after_key = header.split_once(key)?.1.strip_prefix(QUOTES)?;
        Some(after_key.trim_start().strip_prefix(':')?.trim_start())
    };
    let descriptor = match value("descr")? {
        fields if fields.starts_with('[') => "records",
        quoted => quoted.strip_prefix(QUOTES)?.split_once(QUOTES)?.0,
    };
    let is_fortran = match value("fortran_order")? {
        order if order.starts_with("True") => true,
        order if order.starts_with("False") => false,
        _ => return None,
    };
    let axes = value("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    let axes = axes.filter(|axis| !axis.is_empty()).map(|it| it.trim_end_matches('L').parse().ok());
    Some((descriptor, is_fortran, axes.collect::<Option<_>>()?))
}

/// The type of an array's values.
struct Element {
    size: usize,
    is_big_endian: bool,
    decode: Decode,
}

/// Appends the values of little-endian bytes.
type Decode = fn(&[u8], &mut Vec<f64>);

impl Element {
    fn new(descriptor: &str) -> Result<Self> {
        macro_rules! of {
            ($size:literal, $convert:expr) => {
                ($size, |bytes, into| {
                    into.extend(bytes.as_chunks::<$size>().0.iter().map($convert))
                })
            };
        }
        let code = descriptor.trim_start_matches(['<', '>', '|', '=']);
        let (size, decode): (usize, Decode) = match code {
            "b1" | "u1" => of!(1, |it| f64::from(it[0])),
            "u2" => of!(2, |it| f64::from(u16::from_le_bytes(*it))),
            "u4" => of!(4, |it| f64::from(u32::from_le_bytes(*it))),
            "u8" => of!(8, |it| u64::from_le_bytes(*it) as f64),
            "i1" => of!(1, |it| f64::from(i8::from_le_bytes(*it))),
            "i2" => of!(2, |it| f64::from(i16::from_le_bytes(*it))),
            "i4" => of!(4, |it| f64::from(i32::from_le_bytes(*it))),
            "i8" => of!(8, |it| i64::from_le_bytes(*it) as f64),
            "f2" => of!(2, |it| half::f16::from_le_bytes(*it).to_f64()),
            "f4" => of!(4, |it| f64::from(f32::from_le_bytes(*it))),
            "f8" => of!(8, |it| f64::from_le_bytes(*it)),
            // The file does not say how a long double is laid out; NumPy assumes this machine's.
            "f16" if cfg!(target_arch = "x86_64") => of!(16, extended_precision),
            _ if code.starts_with('c') => fail!("the array is complex; only real data can be fit"),
            _ => fail!(
                "the array holds {}, not plain numbers; save array.astype(float)",
                match code.chars().next() {
                    Some('O') => "Python objects".into(),
                    Some('U' | 'S') => "text".into(),
                    _ => quote(descriptor),
                }
            ),
        };
        Ok(Self { size, is_big_endian: descriptor.starts_with('>'), decode })
    }

    fn convert(&self, bytes: &mut [u8], into: &mut Vec<f64>) {
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.size).for_each(<[u8]>::reverse);
        }
        (self.decode)(bytes, into);
    }
}

/// The x87 format: 64 bits of significand, 15 of exponent and a sign, then padding.
fn extended_precision(bytes: &[u8; 16]) -> f64 {
    let bits = u128::from_le_bytes(*bytes);
    let (significand, exponent) = (bits as u64, (bits >> 64) as i32 & 0x7fff);
    let size = match exponent {
        0x7fff if significand << 1 != 0 => f64::NAN,
        _ => significand as f64 * 2f64.powi(-63) * 2f64.powi(exponent - 16383),
    };
    if bits >> 79 & 1 == 1 { -size } else { size }
}
