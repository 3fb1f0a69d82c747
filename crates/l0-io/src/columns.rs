//! The numbers of a file, with what the file says about them.

use std::collections::BTreeMap;

use l0_core::Matrix;

use crate::segy_headers::SegyHeaders;

/// A matrix, and the names of its columns if its file has a header.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Columns {
    /// The numbers.
    pub matrix: Matrix,
    /// Their imaginary parts, if they are [complex](crate::Options::complex). These are finite: one
    /// that is not spoils its real part.
    pub imaginary: Option<Matrix>,
    /// One name for each column.
    pub names: Option<Vec<String>>,
    /// Where and why, for each column that cannot be used. Only the readers of responses and of
    /// traces let such columns through.
    pub faults: BTreeMap<usize, String>,
    /// One label for each row, if the file has them. Only the readers that keep missing values
    /// keep labels.
    pub row_labels: Option<Vec<String>>,
    /// Samples a second, if the file is a recording. Time then runs down the rows.
    pub sample_rate: Option<f64>,
    /// The time of each trace's first sample, in seconds. Empty unless the file states them.
    pub start_times: Vec<f64>,
    /// The name and the values of the column that the reader of traces took for their axis. A
    /// missing value is NaN.
    pub axis: Option<(String, Vec<f64>)>,
    /// The headers of a SEG-Y file.
    #[doc(hidden)]
    pub segy: Option<SegyHeaders>,
    /// One for each row of a spectral library, in the file's own unit.
    pub wavelengths: Option<Vec<f64>>,
    /// Whether the format fixes which side is the rows, so that the matrix is never turned.
    pub(crate) is_upright: bool,
}

impl Columns {
    pub(crate) fn new(matrix: Matrix) -> Self {
        Self {
            matrix,
            imaginary: None,
            names: None,
            faults: BTreeMap::new(),
            row_labels: None,
            sample_rate: None,
            start_times: Vec::new(),
            axis: None,
            segy: None,
            wavelengths: None,
            is_upright: false,
        }
    }

    pub(crate) fn complex(real: &Matrix, imaginary: Matrix) -> Self {
        let part = |is_real: bool| {
            Matrix::from_fn(real.rows(), real.cols(), |row, col| match imaginary.column(col)[row] {
                other if other.is_finite() => {
                    if is_real {
                        real.column(col)[row]
                    } else {
                        other
                    }
                }
                spoilt => {
                    if is_real {
                        spoilt
                    } else {
                        0.0
                    }
                }
            })
        };
        Self { imaginary: Some(part(false)), ..Self::new(part(true)) }
    }

    /// A recording, with one trace or channel a column.
    pub(crate) fn recorded(matrix: Matrix, sample_rate: Option<f64>) -> Self {
        Self { sample_rate, is_upright: true, ..Self::new(matrix) }
    }

    /// Only the columns that are `wanted`.
    pub(crate) fn retain(mut self, wanted: impl Fn(usize) -> bool) -> Self {
        fn of<T: Clone>(all: &[T], kept: &[usize]) -> Vec<T> {
            kept.iter().filter_map(|&col| all.get(col).cloned()).collect()
        }
        let kept = Vec::from_iter((0..self.matrix.cols()).filter(|&col| wanted(col)));
        let faults =
            kept.iter().enumerate().filter_map(|(new, old)| Some((new, self.faults.remove(old)?)));
        self.faults = faults.collect();
        let part = |all: &Matrix| {
            Matrix::from_fn(all.rows(), kept.len(), |row, col| all.column(kept[col])[row])
        };
        (self.matrix, self.imaginary) = (part(&self.matrix), self.imaginary.as_ref().map(part));
        self.names = self.names.map(|names| of(&names, &kept));
        self.start_times = of(&self.start_times, &kept);
        self.segy.iter_mut().for_each(|segy| segy.traces = of(&segy.traces, &kept));
        self
    }

    /// Moves these columns out, and leaves none.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Matrix::from_fn(0, 0, |_, _| 0.0)))
    }
}
