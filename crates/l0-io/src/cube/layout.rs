//! Where each band of each pixel lies in a file.

use std::ops::Range;

/// Pixels are numbered in the order in which the file stores them.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The axes, from the one that changes slowest in the file.
    pub axes: [usize; 3],
    /// Which of them is the bands: 0 in ENVI's `bsq`, 1 in `bil` and 2 in `bip`.
    pub band_axis: usize,
    /// Whether the pixels go down the image's columns, and not along its rows.
    pub is_fortran: bool,
}

/// Values that follow each other in a file, and their places in a bands × pixels block.
pub struct Run {
    /// The number of values before them in the file.
    pub offset: u64,
    pub length: usize,
    pub first: usize,
    pub step: usize,
}

impl Layout {
    pub fn bands(&self) -> usize {
        self.axes[self.band_axis]
    }

    pub fn pixels(&self) -> usize {
        self.slow_side() * self.fast_side()
    }

    /// The image's rows and columns.
    pub fn size(&self) -> (usize, usize) {
        self.upright(self.slow_side(), self.fast_side())
    }

    /// A pixel's row and column.
    pub fn position(&self, pixel: usize) -> (usize, usize) {
        self.upright(pixel / self.fast_side(), pixel % self.fast_side())
    }

    /// The runs that hold every band of these pixels, in the file's order.
    pub fn runs(&self, pixels: Range<usize>) -> Vec<Run> {
        let bands = self.bands();
        // The file is a series of stretches of pixels, each of which it stores band by band.
        let stretch = match self.band_axis {
            0 => self.pixels(),
            1 => self.fast_side(),
            _ => {
                let (offset, length) = (pixels.start as u64 * bands as u64, pixels.len() * bands);
                return vec![Run { offset, length, first: 0, step: 1 }];
            }
        };
        let (mut runs, mut pixel) = (Vec::new(), pixels.start);
        while pixel < pixels.end {
            let (before, within) = (pixel / stretch, pixel % stretch);
            let length = (stretch - within).min(pixels.end - pixel);
            runs.extend((0..bands).map(|band| Run {
                offset: (before * bands + band) as u64 * stretch as u64 + within as u64,
                length,
                first: (pixel - pixels.start) * bands + band,
                step: bands,
            }));
            pixel += length;
        }
        runs
    }

    fn slow_side(&self) -> usize {
        self.axes[usize::from(self.band_axis == 0)]
    }

    fn fast_side(&self) -> usize {
        self.axes[2 - usize::from(self.band_axis == 2)]
    }

    fn upright(&self, slow: usize, fast: usize) -> (usize, usize) {
        if self.is_fortran { (fast, slow) } else { (slow, fast) }
    }
}
