//! The numbers of a file, with what the file says about them.

use std::collections::BTreeMap;

use l0_core::Matrix;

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

    /// Moves these columns out, and leaves none.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Matrix::from_fn(0, 0, |_, _| 0.0)))
    }
}
