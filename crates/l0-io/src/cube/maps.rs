//! Writes maps that lie over a cube, such as the abundance of each spectrum.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use l0_core::Matrix;

use super::layout::{Layout, Run};
use super::pixels::Cube;
use crate::binary::envi::files;
use crate::binary::npy;
use crate::error::{Error, Fault};
use crate::output::{OutputFile, unwritable};

/// The most values that wait in memory, so that single pixels do not each cost a seek a map.
const BLOCK: usize = 1 << 19;

/// An image with one band for each name, written a pixel at a time in the order of its [`Cube`].
///
/// A path that ends in `.npy` gets an array of doubles, with its axes in the order of the cube's
/// own array; of an ENVI cube, as rows × columns × maps. Any other path gets an ENVI image with
/// the cube's interleave and map information. Like an [`OutputFile`], it replaces nothing until it
/// is [committed](Maps::commit).
#[derive(Debug)]
pub struct Maps {
    path: PathBuf,
    data: OutputFile,
    header: Option<OutputFile>,
    /// The number of bytes before the first value.
    start: u64,
    /// The cube's layout, and this file's.
    cube: Layout,
    layout: Layout,
    written: usize,
    waiting: Vec<f64>,
}

impl Maps {
    /// The files that an output of this name consists of: the data, and then any header.
    pub fn files(path: impl AsRef<Path>) -> Vec<PathBuf> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("npy") => vec![path.into()],
            Some("hdr") if files::has_data_extension(&path.with_extension("")) => {
                let bare = path.with_extension("");
                let data =
                    if bare.extension().is_some() { bare } else { path.with_extension("img") };
                vec![data, path.into()]
            }
            Some("hdr") => vec![path.with_extension("img"), path.into()],
            _ => vec![path.into(), files::header_of(path).unwrap_or(path.with_extension("hdr"))],
        }
    }

    /// Starts one map for each of `names`.
    ///
    /// # Errors
    /// As [`OutputFile::create`]; also if there are no names, or a file would replace one of the
    /// cube's, or the header of another image.
    pub fn create(path: impl AsRef<Path>, cube: &Cube, names: &[String]) -> Result<Self, Error> {
        let paths = Self::files(path);
        let (path, scene) = (paths[0].clone(), &cube.raster.scene);
        check(&paths, &scene.files, names)?;
        let (rows, cols) = cube.size();
        let is_envi = paths.len() == 2;
        let mut layout = cube.layout;
        if (is_envi && layout.is_fortran) || (!is_envi && scene.band_axis.is_some()) {
            layout = Layout { axes: [rows, cols, 0], band_axis: 2, is_fortran: false };
        }
        layout.axes[layout.band_axis] = names.len();

        let mut data = OutputFile::create(&path)?;
        let mut header = paths.get(1).map(OutputFile::create).transpose()?;
        let mut start = Vec::new();
        let written = match &mut header {
            Some(header) => write_envi_header(header, layout, names, &scene.geography),
            None => {
                let mut shape = layout.axes;
                if layout.is_fortran {
                    shape.reverse();
                }
                npy::write_ordered_header(&mut start, &shape, layout.is_fortran, false)
            }
        };
        written.map_err(|error| unwritable(&path, error))?;
        data.write_at(0, &start)?;
        let (start, cube) = (start.len() as u64, cube.layout);
        Ok(Self { path, data, header, start, cube, layout, written: 0, waiting: Vec::new() })
    }

    /// Adds the next pixel, with one value for each map.
    ///
    /// # Errors
    /// If the number of values is wrong, the image is full, or the file cannot be written.
    pub fn write_pixel(&mut self, values: &[f64]) -> Result<(), Error> {
        let (maps, pixels) = (self.layout.bands(), self.layout.pixels());
        if values.len() != maps || self.pixels_taken() == pixels {
            let cause = format!("it takes {pixels} pixels of {maps} values each");
            return Err(unwritable(&self.path, io::Error::other(cause)));
        }
        self.waiting.extend_from_slice(values);
        if self.waiting.len() >= BLOCK { self.flush() } else { Ok(()) }
    }

    /// Adds the next pixels, one a column.
    ///
    /// # Errors
    /// As [`Maps::write_pixel`].
    pub fn write(&mut self, block: &Matrix) -> Result<(), Error> {
        (0..block.cols()).try_for_each(|pixel| self.write_pixel(block.column(pixel)))
    }

    /// Fills any pixels that are left with NaN, and puts the files in place.
    ///
    /// # Errors
    /// As [`OutputFile::commit`].
    pub fn commit(mut self) -> Result<(), Error> {
        let unsolved = vec![f64::NAN; self.layout.bands()];
        while self.pixels_taken() < self.layout.pixels() {
            self.write_pixel(&unsolved)?;
        }
        self.flush()?;
        // Both files are whole on the disk before either replaces an old one.
        self.header.iter_mut().try_for_each(OutputFile::store)?;
        self.data.commit()?;
        self.header.map_or(Ok(()), OutputFile::commit)
    }

    fn pixels_taken(&self) -> usize {
        self.written + self.waiting.len() / self.layout.bands()
    }

    fn flush(&mut self) -> Result<(), Error> {
        let (pixels, maps) = (self.written..self.pixels_taken(), self.layout.bands());
        let turned = |pixel: usize| {
            let (row, col) = self.cube.position(pixel);
            let offset = (row * self.layout.size().1 + col) as u64 * maps as u64;
            Run { offset, length: maps, first: (pixel - self.written) * maps, step: 1 }
        };
        let runs = if self.cube.is_fortran == self.layout.is_fortran {
            self.layout.runs(pixels.clone())
        } else {
            pixels.clone().map(turned).collect()
        };
        for run in runs {
            let values = self.waiting[run.first..].iter().step_by(run.step).take(run.length);
            let bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes()).collect();
            self.data.write_at(self.start + 8 * run.offset, &bytes)?;
        }
        self.written = pixels.end;
        self.waiting.clear();
        Ok(())
    }
}

fn check(paths: &[PathBuf], inputs: &[PathBuf], names: &[String]) -> Result<(), Error> {
    let is_same = |first: &Path, second: &Path| {
        fs::canonicalize(first)
            .is_ok_and(|it| fs::canonicalize(second).is_ok_and(|other| it == other))
    };
    let refuse = |path: &Path, cause: String| Err(Fault::new(cause).in_file(path.display()));
    if let Some(path) = paths.iter().find(|path| inputs.iter().any(|it| is_same(path, it))) {
        return refuse(
            path,
            "this is an input, and would be overwritten; name another output".into(),
        );
    }
    if let [data, header] = paths
        && header.exists()
        && let Some(other) = files::data_of(header).iter().find(|other| !is_same(other, data))
    {
        let other = other.display();
        return refuse(header, format!("this is the header of {other}; name another output"));
    }
    if names.is_empty() { refuse(&paths[0], "there are no maps to write".into()) } else { Ok(()) }
}

fn write_envi_header(
    file: &mut impl Write,
    layout: Layout,
    names: &[String],
    geography: &str,
) -> io::Result<()> {
    let ((lines, samples), bands) = (layout.size(), layout.bands());
    let interleave = ["bsq", "bil", "bip"][layout.band_axis];
    // A list has no way to quote these.
    let is_reserved = |it: char| matches!(it, ',' | '{' | '}' | ';') || it.is_control();
    let names: Vec<String> = names.iter().map(|name| name.replace(is_reserved, "_")).collect();
    write!(
        file,
        "ENVI\nsamples = {samples}\nlines = {lines}\nbands = {bands}\nheader offset = 0\n\
         file type = ENVI Standard\ndata type = 5\ninterleave = {interleave}\nbyte order = 0\n\
         {geography}data ignore value = NaN\nband names = {{\n {}}}\n",
        names.join(",\n ")
    )
}
