//! An array of three axes, left in its file.

use std::path::PathBuf;

use super::element::Element;
use crate::missing::Codes;
use crate::source::Seekable;

pub struct Raster {
    pub file: Box<dyn Seekable>,
    /// The number of bytes before the first value.
    pub start: u64,
    pub element: Element,
    pub axes: [usize; 3],
    /// Whether the first axis changes fastest, and not the last.
    pub is_fortran: bool,
    pub scene: Scene,
}

/// What an image's header says. A bare array has none of it.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub band_axis: Option<usize>,
    pub wavelengths: Option<Vec<f64>>,
    pub bad_bands: Vec<usize>,
    pub no_data: Option<f64>,
    /// What the stored values are divided by.
    pub scale: Option<f64>,
    /// The lines of the header that place the image on a map.
    pub geography: String,
    /// The header and the data, which no output may replace.
    pub files: Vec<PathBuf>,
}

impl Scene {
    /// Scales spectra of `bands` values each, with NaN for bad bands, no data and these `codes`.
    pub fn calibrate(&self, spectra: &mut [f64], bands: usize, mut codes: Codes, stored: Element) {
        self.no_data.into_iter().for_each(|code| codes.add(code));
        if stored.is_single {
            codes.round_to_single();
        }
        codes.blank(spectra);
        for spectrum in spectra.chunks_exact_mut(bands) {
            self.bad_bands.iter().for_each(|&band| spectrum[band] = f64::NAN);
        }
        if let Some(scale) = self.scale {
            spectra.iter_mut().for_each(|value| *value /= scale);
        }
    }
}
