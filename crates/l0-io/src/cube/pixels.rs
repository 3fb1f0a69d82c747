//! Reads the pixels of a cube.

use std::fmt;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use l0_core::Matrix;
use l0_core::notice::Notice;

use super::layout::Layout;
use crate::binary::Raster;
use crate::error::{Error, Result, counted, fail};
use crate::missing::Codes;
use crate::numbers::{Axis, RowIndex};
use crate::suspects::Code;
use crate::{Source, limits};

/// The most values in a block, unless one pixel has more.
const BLOCK: usize = 1 << 19;

/// A spectral image, from ENVI or an array of three axes, that stays in its file.
///
/// It is an iterator over blocks of pixels. A block is a matrix with one band a row and one pixel
/// a column, and holds NaN for bad bands, no-data values and values that are not finite. Pixels
/// come in the order of the file: [`Cube::position`] says where each lies.
pub struct Cube {
    pub(super) raster: Raster,
    pub(super) layout: Layout,
    /// The file's band for each row of a block.
    order: Box<[usize]>,
    codes: Codes,
    label: String,
    next_pixel: usize,
    /// Once a likely no-data code has been read, the note on it until that is taken.
    note: Option<Option<Box<Notice>>>,
}

impl Cube {
    /// The image in `raster`, which must have a band for each of the matrix's rows.
    pub(crate) fn new(
        mut raster: Raster,
        index: &RowIndex,
        codes: Codes,
        source: &Source,
        notes: &mut Vec<Notice>,
    ) -> Result<Self> {
        let (mut axes, is_fortran, bands) = (raster.axes, raster.is_fortran, index.length);
        let own = Axis::of_wavelengths(raster.scene.wavelengths.as_deref());
        let order = own.zip(index.axis.as_ref()).map(|(own, it)| own.pair(it, notes));
        let order = order.transpose()?.flatten();
        let shape = format!("{} × {} × {}", axes[0], axes[1], axes[2]);
        let rows = counted(bands, "row");
        let fitting: Vec<usize> = [2, 0, 1].into_iter().filter(|&it| axes[it] == bands).collect();
        let mut band_axis = match (raster.scene.band_axis, &fitting[..]) {
            (Some(axis), _) if axes[axis] == bands || order.is_some() => axis,
            (Some(axis), _) => {
                fail!("the image has {}, but the matrix has {rows}", counted(axes[axis], "band"))
            }
            (None, []) => fail!("the array is {shape}, but the matrix has {rows}"),
            (None, &[axis, ..]) => {
                notes.push(detail!(
                    "axis",
                    "took axis {} of {shape} for the bands of an image",
                    axis + 1
                ));
                axis
            }
        };
        if is_fortran {
            axes.reverse();
            band_axis = 2 - band_axis;
        }
        raster.scene.files.extend(source.path().map(Into::into));
        let layout = Layout { axes, band_axis, is_fortran };
        let (order, scene) = (order.unwrap_or_else(|| (0..bands).collect()), &mut raster.scene);
        scene.wavelengths =
            scene.wavelengths.take().map(|all| order.iter().map(|&it| all[it]).collect());
        scene.bad_bands =
            (0..bands).filter(|&it| scene.bad_bands.binary_search(&order[it]).is_ok()).collect();
        Ok(Self {
            raster,
            layout,
            order: order.into(),
            codes,
            label: source.to_string(),
            next_pixel: 0,
            note: None,
        })
    }

    /// The number of bands.
    pub fn bands(&self) -> usize {
        self.order.len()
    }

    /// The number of pixels.
    pub fn pixels(&self) -> usize {
        self.layout.pixels()
    }

    /// The numbers of rows and columns of the image.
    pub fn size(&self) -> (usize, usize) {
        self.layout.size()
    }

    /// The row and column, counted from 0, of the pixel that is read after `pixel` others.
    pub fn position(&self, pixel: usize) -> (usize, usize) {
        self.layout.position(pixel)
    }

    /// One for each band, in the file's own unit.
    pub fn wavelengths(&self) -> Option<&[f64]> {
        self.raster.scene.wavelengths.as_deref()
    }

    /// The bands that the header marks as bad, counted from 0.
    pub fn bad_bands(&self) -> &[usize] {
        &self.raster.scene.bad_bands
    }

    /// A note on the first value so far that looks like a no-data code. It is given once.
    pub fn take_note(&mut self) -> Option<String> {
        self.take_notice().map(|it| it.spelled(crate::flag))
    }

    /// The same, as data.
    #[doc(hidden)]
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.note.as_mut()?.take().map(|notice| *notice)
    }

    fn read(&mut self, pixels: Range<usize>) -> Result<Matrix> {
        let (bands, first, count) = (self.layout.bands(), pixels.start, pixels.len());
        let Raster { file, start, element, scene, .. } = &mut self.raster;
        let mut block = limits::allocate(bands, count)?;
        block.resize(bands * count, 0.0);
        let (mut bytes, mut values) = (Vec::new(), Vec::new());
        for run in self.layout.runs(pixels) {
            bytes.resize(run.length * element.size, 0);
            file.seek(SeekFrom::Start(*start + run.offset * element.size as u64))?;
            file.read_exact(&mut bytes)?;
            element.convert(&mut bytes, &mut values);
            let places = block[run.first..].iter_mut().step_by(run.step);
            places.zip(values.drain(..)).for_each(|(place, value)| *place = value);
        }
        if !self.order.iter().copied().eq(0..bands) {
            block =
                block.chunks(bands).flat_map(|all| self.order.iter().map(|&it| all[it])).collect();
        }
        let bands = self.order.len();
        scene.calibrate(&mut block, bands, self.codes.clone(), *element);
        block.iter_mut().filter(|value| value.is_infinite()).for_each(|value| *value = f64::NAN);
        let block = limits::shaped(bands, count, block)?;
        if self.note.is_none()
            && let Some(code) = Code::find(&block, scene.scale.unwrap_or(1.0))
        {
            let (row, col) = self.layout.position(first + code.first.1);
            let note = code.note(&format!("first at row {row}, column {col}, from 0"));
            self.note = Some(Some(note.of(&self.label).into()));
        }
        Ok(block)
    }
}

impl Iterator for Cube {
    type Item = Result<Matrix, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.next_pixel;
        self.next_pixel = self.pixels().min(first + (BLOCK / self.layout.bands()).max(1));
        let pixels = Some(first..self.next_pixel).filter(|pixels| !pixels.is_empty())?;
        Some(self.read(pixels).map_err(|fault| {
            self.next_pixel = self.pixels();
            fault.in_file(&self.label)
        }))
    }
}

impl fmt::Debug for Cube {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Cube");
        fields.field("file", &self.label).field("layout", &self.layout).finish_non_exhaustive()
    }
}
