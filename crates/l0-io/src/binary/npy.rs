//! NumPy's `.npy` format, versions 1 to 3.

use std::io::{self, Read, Write};

use super::dense::{Array, Dense};
use super::element::Element;
use crate::error::{Result, fail, quote};
use crate::source::Seekable;

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy refuses longer headers too.
const HEADER_BYTES: usize = 10_000;

/// Reads the array in a file of `length` bytes. A cube stays in the file.
pub fn read(mut file: Box<dyn Seekable>, length: u64) -> Result<Array> {
    let (dense, start) = describe(&mut file, length, length)?;
    match dense.cube_axes() {
        Some(axes) => Ok(Array::Cube(dense.into_raster(axes, file, start))),
        None => dense.read(&mut file),
    }
}

/// Reads an archive's member of `length` bytes, which were unpacked from `packed` bytes.
pub fn read_member(mut member: impl Read, length: u64, packed: u64) -> Result<Array> {
    let array = describe(&mut member, length, packed)?.0.read(&mut member)?;
    // An archive compares its checksum on reaching the end.
    if member.read(&mut [0])? > 0 {
        fail!("the archive is damaged: a member is larger than its stated size");
    }
    Ok(array)
}

/// Reads the header, and checks it against the sizes. Also returns where the values start.
fn describe(file: &mut impl Read, length: u64, packed: u64) -> Result<(Dense, u64)> {
    let (header, start) = read_header(file)?;
    let Some((descriptor, is_fortran, axes)) = parse_header(&header) else {
        fail!("the .npy header is damaged: {}", quote(header.trim()));
    };
    let dense = Dense { element: element(descriptor)?, axes, is_fortran };
    dense.check_length(length.saturating_sub(start))?;
    if packed < length {
        dense.check_unpacked(packed)?;
    }
    if length > start + dense.bytes()? {
        fail!("more data follows the array; save one array to a file, or use .npz");
    }
    Ok((dense, start))
}

/// Writes the header for little-endian doubles of this shape, which must follow row by row.
///
/// # Errors
/// If the writer fails.
pub fn write_header(writer: impl Write, shape: &[usize]) -> io::Result<()> {
    write_ordered_header(writer, shape, false, false)
}

/// The same for pairs of doubles.
#[doc(hidden)]
pub fn write_complex_header(writer: impl Write, shape: &[usize]) -> io::Result<()> {
    write_ordered_header(writer, shape, false, true)
}

pub fn write_ordered_header(
    mut writer: impl Write,
    shape: &[usize],
    is_fortran: bool,
    is_complex: bool,
) -> io::Result<()> {
    let order = if is_fortran { "True" } else { "False" };
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let kind = if is_complex { "<c16" } else { "<f8" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape})}}");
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

fn element(descriptor: &str) -> Result<Element> {
    let code = descriptor.trim_start_matches(['<', '>', '|', '=']);
    let kind = match (Element::new(code, descriptor.starts_with('>')), code.chars().next()) {
        (Some(element), _) => return Ok(element),
        (_, Some('O')) => "Python objects".into(),
        (_, Some('U' | 'S')) => "text".into(),
        _ => quote(descriptor),
    };
    fail!("the array holds {kind}, not plain numbers; save array.astype(float)")
}
