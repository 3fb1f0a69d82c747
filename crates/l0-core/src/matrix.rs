//! The dense matrix that problems are stated with.

use faer::{Mat, MatRef};

use crate::Error;

/// A dense matrix of `f64`, stored column by column. It converts from and to faer's matrices.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    rows: usize,
    cols: usize,
    values: Vec<f64>,
}

impl Matrix {
    /// Takes `values` laid out column after column, without copying them.
    ///
    /// # Errors
    /// If there are not exactly `rows * cols` values.
    pub fn from_column_major(rows: usize, cols: usize, values: Vec<f64>) -> Result<Self, Error> {
        check_size(rows, cols, values.len())?;
        Ok(Self { rows, cols, values })
    }

    /// Copies `values` laid out row after row.
    ///
    /// # Errors
    /// If there are not exactly `rows * cols` values.
    pub fn from_row_major(rows: usize, cols: usize, values: &[f64]) -> Result<Self, Error> {
        check_size(rows, cols, values.len())?;
        // Tiles keep both the reads and the writes within the cache.
        const TILE: usize = 32;
        let mut transposed = vec![0.0; values.len()];
        for top in (0..rows).step_by(TILE) {
            for col in 0..cols {
                for row in top..rows.min(top + TILE) {
                    transposed[col * rows + row] = values[row * cols + col];
                }
            }
        }
        Ok(Self { rows, cols, values: transposed })
    }

    /// Copies a matrix that is written out as an array of rows.
    pub fn from_rows<const COLS: usize>(rows: &[[f64; COLS]]) -> Self {
        Self::from_fn(rows.len(), COLS, |row, col| rows[row][col])
    }

    /// Calls `entry(row, col)` for every entry, column after column.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(rows * cols);
        for col in 0..cols {
            values.extend((0..rows).map(|row| entry(row, col)));
        }
        Self { rows, cols, values }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// One column.
    ///
    /// # Panics
    /// If `col` is out of range.
    #[inline]
    pub fn column(&self, col: usize) -> &[f64] {
        &self.values[col * self.rows..][..self.rows]
    }

    /// All entries, column after column.
    pub fn as_column_major(&self) -> &[f64] {
        &self.values
    }

    /// Gives up the entries, column after column.
    pub fn into_column_major(self) -> Vec<f64> {
        self.values
    }
}

impl From<MatRef<'_, f64>> for Matrix {
    fn from(matrix: MatRef<'_, f64>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |row, col| matrix[(row, col)])
    }
}

impl From<Mat<f64>> for Matrix {
    fn from(matrix: Mat<f64>) -> Self {
        matrix.as_ref().into()
    }
}

/// A view, with no copy.
impl<'a> From<&'a Matrix> for MatRef<'a, f64> {
    fn from(matrix: &'a Matrix) -> Self {
        Self::from_column_major_slice(&matrix.values, matrix.rows, matrix.cols)
    }
}

impl From<Matrix> for Mat<f64> {
    fn from(matrix: Matrix) -> Self {
        MatRef::from(&matrix).to_owned()
    }
}

fn check_size(rows: usize, cols: usize, found: usize) -> Result<(), Error> {
    if rows.checked_mul(cols) == Some(found) {
        Ok(())
    } else {
        Err(Error::Shape { rows, cols, found })
    }
}
