//! MATLAB's level 5 MAT-files (`save -v6` and `-v7`), through the matfile crate.
//!
//! That crate unpacks every variable without limit and gives up on a file with a table or a string
//! in it. So this module lists the variables, and hands it only the one that is wanted.

use std::io::{self, Read, SeekFrom};

use flate2::read::ZlibDecoder;
use l0_core::Matrix;
use matfile::{MatFile, NumericData};

use super::shape::matrix_shape;
use crate::error::{Fault, Result, fail, quote};
use crate::limits::shaped;
use crate::source::Seekable;
use crate::{limits, names};

const HEADER_BYTES: usize = 128;
// Types of data element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
// Classes of array. Those from `DOUBLE` to `UINT64` are numeric.
const SPARSE: u8 = 5;
const DOUBLE: u8 = 6;
const INT32: u8 = 12;
const UINT64: u8 = 15;
const COMPLEX_FLAG: u32 = 0x800;

pub fn has_header(head: &[u8]) -> bool {
    matches!(head.get(124..HEADER_BYTES), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// Reads the variable that `wanted` names. Also returns the column, if it names one.
pub fn read(
    mut file: Box<dyn Seekable>,
    length: u64,
    wanted: Option<&str>,
) -> Result<(Matrix, Option<&str>)> {
    let mut header = Vec::new();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut header)?;
    let advice = "is not supported; in MATLAB, save it again with save('data.mat', '-v7')";
    let order = match header.get(124..) {
        Some([0, 1, b'I', b'M']) => Order::Little,
        Some([1, 0, b'M', b'I']) => Order::Big,
        _ if has_header(&header) => fail!("MAT-file version 7.3 {advice}"),
        _ => fail!("this MAT-file is damaged or of version 4, which {advice}"),
    };
    let mut variables = list(&mut file, length, order)?;
    if wanted.is_none() && variables.iter().any(Variable::is_numeric) {
        variables.retain(Variable::is_numeric);
    }
    let names: Vec<String> = variables.iter().map(|it| it.name.clone()).collect();
    let (index, column) = names::pick(&names, wanted, "variable")?;
    let variable = &variables[index];
    let (rows, cols) = variable.shape()?;

    let mut bytes = header;
    variable.stored.open(&mut file)?.take(variable.size).read_to_end(&mut bytes)?;
    if variable.class() == INT32 {
        // matfile 0.5 refuses the class int32, but reads the same values as doubles.
        bytes[HEADER_BYTES + if order == Order::Little { 16 } else { 19 }] = DOUBLE;
    }
    let parsed = MatFile::parse(io::Cursor::new(bytes)).map_err(|_| damaged())?;
    let values = doubles(parsed.arrays().first().ok_or_else(damaged)?.data());
    Ok((shaped(rows, cols, values)?, column))
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Little,
    Big,
}

impl Order {
    /// The 32-bit word at the start of `bytes`.
    fn word(self, bytes: &[u8]) -> Option<u32> {
        let bytes = *bytes.first_chunk()?;
        Some(if self == Self::Little {
            u32::from_le_bytes(bytes)
        } else {
            u32::from_be_bytes(bytes)
        })
    }

    /// Splits off the contents of the first data element.
    fn element(self, bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let (start, size) = match self.word(bytes)? >> 16 {
            0 => (8, self.word(bytes.get(4..)?)? as usize),
            // Up to four bytes share a word with their type.
            small => (4, small as usize),
        };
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
    /// The number of bytes when unpacked.
    size: u64,
    stored: Stored,
}

impl Variable {
    /// Reads the start of a matrix element. An object has its name where others have their shape.
    fn new(bytes: &[u8], order: Order, stored: Stored) -> Option<Self> {
        let size = 8 + u64::from(order.word(bytes.get(4..)?)?);
        let (flags, rest) = order.element(bytes.get(8..)?).filter(|(it, _)| it.len() == 8)?;
        let flags = order.word(flags).filter(|_| order.word(bytes) == Some(MATRIX))?;
        let (axes, rest) = order.element(rest)?;
        let name = if flags as u8 > UINT64 + 1 { axes } else { order.element(rest)?.0 };
        let axes = axes.chunks(4).filter_map(|axis| Some(order.word(axis)? as usize)).collect();
        Some(Self { name: String::from_utf8_lossy(name).into(), flags, axes, size, stored })
    }

    fn class(&self) -> u8 {
        self.flags as u8
    }

    fn is_numeric(&self) -> bool {
        (SPARSE..=UINT64).contains(&self.class())
    }

    /// The rows and columns, if this is a matrix that can be read.
    fn shape(&self) -> Result<(usize, usize)> {
        let name = quote(&self.name);
        if !self.is_numeric() {
            fail!("{name} is text, a cell, a struct or an object; save it as a numeric matrix");
        } else if self.class() == SPARSE {
            fail!("{name} is sparse; save full({}) instead", name.trim_matches('"'));
        } else if self.flags & COMPLEX_FLAG != 0 {
            fail!("{name} is complex; only real data can be fit");
        }
        let (rows, cols) = matrix_shape(&self.axes)?;
        // Small whole numbers are stored in a byte each, and take eight when read.
        let unpacked = self.size.max(8 * (rows * cols) as u64);
        limits::check_unpacked(self.stored.length, unpacked, limits::UNPACKED_ARRAY_BYTES)?;
        Ok((rows, cols))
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

fn doubles(data: &NumericData) -> Vec<f64> {
    macro_rules! convert {
        ($($class:ident)*) => {
            match data {
                NumericData::Double { real, .. } => real.clone(),
                $(NumericData::$class { real, .. } => real.iter().map(|&it| it as f64).collect(),)*
            }
        };
    }
    convert!(Single Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64)
}

fn damaged() -> Fault {
    Fault("the MAT-file is damaged or cut short".into())
}
