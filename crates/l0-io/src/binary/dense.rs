//! An array whose values follow each other with no gaps, as most formats store one.
//!
//! Values are converted and transposed a block at a time, so a matrix is in memory only once.

use std::io::Read;

use l0_core::Matrix;

use super::element::Element;
use super::raster::{Raster, Scene};
use crate::columns::Columns;
use crate::error::{Fault, Result, fail};
use crate::limits;
use crate::source::Seekable;
use crate::spool::spool;

/// How many values are converted at a time.
const BLOCK: usize = 1 << 20;

pub enum Array {
    Matrix(Columns),
    Cube(Raster),
}

pub struct Dense {
    pub element: Element,
    pub axes: Vec<usize>,
    /// Whether the first axis changes fastest, and not the last.
    pub is_fortran: bool,
}

impl Dense {
    /// The axes, if there are three. Axes of length one do not count.
    pub fn cube_axes(&self) -> Option<[usize; 3]> {
        self.long_axes().try_into().ok().filter(|_| !self.element.is_complex)
    }

    /// The bytes that the values take in the file.
    pub fn bytes(&self) -> Result<u64> {
        if self.axes.contains(&0) {
            fail!("the array is empty ({})", shape(&self.axes));
        }
        let times = |bytes: u64, &axis: &usize| bytes.checked_mul(axis as u64);
        match self.axes.iter().try_fold(self.element.size as u64, times) {
            Some(bytes) if bytes <= limits::FILE_BYTES => Ok(bytes),
            _ => fail!(
                "{} numbers are more than the limit of {} GiB",
                shape(&self.axes),
                limits::FILE_BYTES >> 30
            ),
        }
    }

    /// Refuses an array that needs more than the `found` bytes.
    pub fn check_length(&self, found: u64) -> Result<()> {
        let needed = self.bytes()?;
        if found < needed {
            let shape = shape(&self.axes);
            fail!("the file is cut short: {shape} numbers need {needed} bytes, not {found}");
        }
        Ok(())
    }

    /// Refuses an array that is far larger in memory than its `packed` bytes.
    pub fn check_unpacked(&self, packed: u64) -> Result<()> {
        // Values of one byte take eight when read.
        let unpacked = self.bytes()? / self.element.size as u64 * self.element.size.max(8) as u64;
        limits::check_unpacked(packed, unpacked, limits::UNPACKED_ARRAY_BYTES)
    }

    /// Reads the whole array: a matrix into memory, and a cube into a spool.
    pub fn read(self, file: &mut dyn Read) -> Result<Array> {
        if self.element.is_complex {
            return self.read_complex(file).map(Array::Matrix);
        }
        let Some(axes) = self.cube_axes() else {
            return Ok(Array::Matrix(Columns::new(self.read_matrix(file)?)));
        };
        let (kept, length) = spool(file.take(self.bytes()?))?;
        self.check_length(length)?;
        Ok(Array::Cube(self.into_raster(axes, Box::new(kept), 0)))
    }

    pub fn into_raster(self, axes: [usize; 3], file: Box<dyn Seekable>, start: u64) -> Raster {
        let Self { element, is_fortran, .. } = self;
        Raster { file, start, element, axes, is_fortran, scene: Scene::default() }
    }

    pub fn read_matrix(&self, file: &mut dyn Read) -> Result<Matrix> {
        let (rows, cols) = self.matrix_shape()?;
        let mut values = limits::allocate(rows, cols)?;
        let (count, mut bytes) = (rows * cols, Vec::new());
        let mut read_block = |count: usize, into: &mut Vec<f64>| {
            bytes.resize(count * self.element.size, 0);
            file.read_exact(&mut bytes).map(|()| self.element.convert(&mut bytes, into))
        };
        if self.is_fortran || rows == 1 || cols == 1 {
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
        limits::shaped(rows, cols, values)
    }

    fn read_complex(&self, file: &mut dyn Read) -> Result<Columns> {
        let (rows, cols) = self.matrix_shape()?;
        let mut values = limits::allocate(rows, cols.saturating_mul(2))?;
        while let left @ 1.. = rows * cols - values.len() / 2 {
            let mut bytes = vec![0; left.min(BLOCK) * self.element.size];
            file.read_exact(&mut bytes)?;
            self.element.convert(&mut bytes, &mut values);
        }
        let at = |row, col| if self.is_fortran { col * rows + row } else { row * cols + col };
        let part = |part| Matrix::from_fn(rows, cols, |row, col| values[2 * at(row, col) + part]);
        Ok(Columns::complex(&part(0), part(1)))
    }

    fn long_axes(&self) -> Vec<usize> {
        self.axes.iter().copied().filter(|&it| self.axes.len() <= 2 || it > 1).collect()
    }

    fn matrix_shape(&self) -> Result<(usize, usize)> {
        self.bytes()?;
        match self.long_axes()[..] {
            [] => Ok((1, 1)),
            [rows] => Ok((rows, 1)),
            [rows, cols] => Ok((rows, cols)),
            _ => Err(Self::no_matrix(&self.axes)),
        }
    }

    /// Why an array of these axes is no matrix.
    pub fn no_matrix(axes: &[usize]) -> Fault {
        Fault::new(format!(
            "the array has {} dimensions ({}); reshape it to two",
            axes.len(),
            shape(axes)
        ))
    }
}

fn shape(axes: &[usize]) -> String {
    axes.iter().take(8).map(usize::to_string).collect::<Vec<_>>().join(" × ")
}
