//! MATLAB's level 5 MAT-files (`save -v6` and `-v7`).
//!
//! The variables are listed from their first bytes, and only the one that is wanted is unpacked.

use std::io::{self, Read, SeekFrom};

use flate2::read::ZlibDecoder;

use super::class::{self, Class};
use crate::binary::dense::{Array, Dense};
use crate::binary::element::{Element, unsigned};
use crate::columns::Columns;
use crate::error::{Fault, Result};
use crate::source::Seekable;

pub const HEADER_BYTES: usize = 128;
/// The types of data element that are numbers, by their code.
const TYPES: [&str; 14] =
    ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
// Other types of data element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
// Classes of array. Those from `DOUBLE` to `UINT64` are numeric.
const SPARSE: u8 = 5;
const DOUBLE: u8 = 6;
const UINT64: u8 = 15;
const COMPLEX_FLAG: u32 = 0x800;

/// Reads the variable that `wanted` names. Also returns the column, if it names one.
pub fn read(
    mut file: Box<dyn Seekable>,
    length: u64,
    order: Order,
    wanted: Option<&str>,
) -> Result<(Array, Option<&str>)> {
    let variables = list(&mut file, length, order)?;
    let classes: Vec<_> = variables.iter().map(|it| (it.name.clone(), it.class())).collect();
    let (index, column) = class::pick(&classes, wanted)?;
    let variable = &variables[index];
    let (dense, start) = variable.values(variable.values, order)?;
    let mut bytes = variable.stored.open(&mut file)?;
    io::copy(&mut bytes.by_ref().take(start), &mut io::sink()).map_err(|_| damaged())?;
    let (mut bytes, mut end) = (Checked(bytes), start + dense.bytes()?);
    let array = if variable.flags & COMPLEX_FLAG == 0 {
        dense.read(&mut bytes)?
    } else {
        // The imaginary parts are the next element, which may have another type.
        let (real, next, mut tag) =
            (dense.read_matrix(&mut bytes)?, end.next_multiple_of(8), [0; 8]);
        bytes.read_exact(&mut tag[..(next - end) as usize])?;
        bytes.read_exact(&mut tag)?;
        let (kind, start, size) = order.tag(&tag).ok_or_else(damaged)?;
        let (dense, first) = variable.values(Some((kind, next as usize + start, size)), order)?;
        let imaginary = dense.read_matrix(&mut tag[start..].chain(&mut bytes))?;
        end = (first + dense.bytes()?).max(next + 8);
        Array::Matrix(Columns::complex(&real, imaginary))
    };
    // Only padding is left. A compressed variable compares its checksum on reaching the end.
    let left = io::copy(&mut bytes.take(16), &mut io::sink())?;
    if !(end..=end.next_multiple_of(8)).contains(&(end + left)) {
        return Err(damaged());
    }
    Ok((array, column))
}

/// Calls whatever goes wrong in unpacking by its name.
struct Checked<R>(R);

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).map_err(|error| io::Error::other(format!("{} ({error})", damaged())))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    /// The 32-bit word at the start of `bytes`.
    fn word(self, bytes: &[u8]) -> Option<u32> {
        Some(unsigned(bytes.get(..4)?, self == Self::Big) as u32)
    }

    /// The type of the first data element, where its contents start, and their size.
    fn tag(self, bytes: &[u8]) -> Option<(u32, usize, usize)> {
        let first = self.word(bytes)?;
        Some(match first >> 16 {
            0 => (first, 8, self.word(bytes.get(4..)?)? as usize),
            // Up to four bytes share a word with their type.
            small => (first & 0xffff, 4, small as usize),
        })
    }

    /// Splits off the contents of the first data element.
    fn element(self, bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let (_, start, size) = self.tag(bytes)?;
        Some((bytes.get(start..start + size)?, bytes.get((start + size).next_multiple_of(8)..)?))
    }
}

/// Where a variable is in the file.
struct Stored {
    start: u64,
    length: u64,
    is_compressed: bool,
}

impl Stored {
    /// The variable's matrix element, with its tag.
    fn open<'a>(&self, file: &'a mut Box<dyn Seekable>) -> io::Result<Box<dyn Read + 'a>> {
        file.seek(SeekFrom::Start(self.start + if self.is_compressed { 8 } else { 0 }))?;
        Ok(if self.is_compressed {
            Box::new(ZlibDecoder::new(file.take(self.length)))
        } else {
            Box::new(file.take(self.length + 8))
        })
    }
}

struct Variable {
    name: String,
    flags: u32,
    axes: Vec<usize>,
    /// The type, start and size of the element after the name, which holds a matrix's values.
    values: Option<(u32, usize, usize)>,
    stored: Stored,
}

impl Variable {
    /// Reads the start of a matrix element. An object has its name where others have their shape.
    fn new(bytes: &[u8], order: Order, stored: Stored) -> Option<Self> {
        let (flags, rest) = order.element(bytes.get(8..)?).filter(|(it, _)| it.len() == 8)?;
        let flags = order.word(flags).filter(|_| order.word(bytes) == Some(MATRIX))?;
        let (axes, rest) = order.element(rest)?;
        let (name, rest) =
            if flags as u8 > UINT64 + 1 { (axes, rest) } else { order.element(rest)? };
        let before = bytes.len() - rest.len();
        let values = order.tag(rest).map(|(kind, start, size)| (kind, before + start, size));
        let axes = axes.chunks(4).filter_map(|axis| Some(order.word(axis)? as usize)).collect();
        Some(Self { name: String::from_utf8_lossy(name).into(), flags, axes, values, stored })
    }

    fn class(&self) -> Class {
        match self.flags as u8 {
            SPARSE => Class::Sparse,
            DOUBLE..=UINT64 => Class::Numeric,
            _ => Class::Other,
        }
    }

    /// How the values of an `element` are stored, and where they start.
    fn values(&self, element: Option<(u32, usize, usize)>, order: Order) -> Result<(Dense, u64)> {
        // Whatever its class, MATLAB stores an array in the smallest type that holds its values.
        let (kind, start, size) = element.ok_or_else(damaged)?;
        let code = TYPES.get(kind as usize).unwrap_or(&"");
        let element = Element::new(code, order == Order::Big).ok_or_else(damaged)?;
        let dense = Dense { element, axes: self.axes.clone(), is_fortran: true };
        dense.check_unpacked(self.stored.length)?;
        let fits = self.stored.is_compressed || (start + size) as u64 <= self.stored.length + 8;
        if fits && dense.bytes()? == size as u64 {
            Ok((dense, start as u64))
        } else {
            Err(damaged())
        }
    }
}

fn list(file: &mut Box<dyn Seekable>, length: u64, order: Order) -> Result<Vec<Variable>> {
    /// Holds the flags, shape and name of any variable.
    const OPENING_BYTES: u64 = 512;
    let (mut variables, mut start) = (Vec::new(), HEADER_BYTES as u64);
    while start + 8 <= length {
        let mut tag = [0; 8];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut tag)?;
        let is_compressed = order.word(&tag) == Some(COMPRESSED);
        let size = order.word(&tag[4..]).map_or(0, u64::from);
        let (stored, mut opening) = (Stored { start, length: size, is_compressed }, Vec::new());
        start += 8 + size;
        if start > length {
            return Err(damaged());
        }
        stored.open(file)?.take(OPENING_BYTES).read_to_end(&mut opening).map_err(|_| damaged())?;
        let variable = Variable::new(&opening, order, stored).ok_or_else(damaged)?;
        // MATLAB keeps the insides of objects in a variable with no name.
        variables.extend((!variable.name.is_empty()).then_some(variable));
    }
    Ok(variables)
}

fn damaged() -> Fault {
    Fault::new("the MAT-file is damaged or cut short".into())
}
