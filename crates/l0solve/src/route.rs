//! The choice of who searches a matrix problem.

use l0_core::{Error, Matrix};
use l0_search::run::{Run, Tree};
use l0_trace::{Convolution, Mode};

/// The engine searches the tree, with the help of the trace solver if the matrix is a convolution.
pub(crate) fn search(run: &Run, tree: &mut Tree) -> Result<(), Error> {
    l0_trace::search_with_tree(run, tree, as_convolution)
}

/// The kernel and mode that give exactly this matrix, if there are any.
fn as_convolution(matrix: &Matrix) -> Option<(Vec<f64>, Mode)> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    let diagonal = |offset: isize| match usize::try_from(offset) {
        Ok(row) => matrix.column(0)[row],
        Err(_) => matrix.column(offset.unsigned_abs())[0],
    };
    let spare = rows as isize - cols as isize;
    let (offsets, mode) = match spare {
        1.. => (0..=spare, Mode::Full),
        ..0 => (spare..=0, Mode::Valid),
        0 if (1..cols as isize).all(|at| diagonal(-at) == 0.0) => {
            (0..=rows as isize - 1, Mode::Causal)
        }
        0 => {
            let half =
                (0..rows as isize).rfind(|&at| diagonal(at) != 0.0 || diagonal(-at) != 0.0)?;
            (-half..=half, Mode::Same)
        }
    };
    let mut kernel: Vec<f64> = offsets.map(diagonal).collect();
    if mode == Mode::Causal {
        kernel.truncate(kernel.iter().rposition(|&tap| tap != 0.0)? + 1);
    }
    (kernel.len() <= rows && kernel.iter().any(|&tap| tap != 0.0)).then_some(())?;
    let convolution = Convolution::new(&kernel, rows, mode);
    let matches = |col: usize| {
        let ((reached, taps), column) = (convolution.column(col), matrix.column(col));
        let mut others = column[..reached.start].iter().chain(&column[reached.end..]);
        column[reached] == *taps && others.all(|&entry| entry == 0.0)
    };
    (0..cols).all(matches).then_some((kernel, mode))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_convolution_is_recognised_unless_one_entry_differs() {
        for mode in [Mode::Full, Mode::Same, Mode::Valid, Mode::Causal] {
            let matrix = Convolution::new(&[1.0, -2.0, 4.0], 7, mode).matrix();
            assert_eq!(as_convolution(&matrix), Some((vec![1.0, -2.0, 4.0], mode)));
            for spoilt in [(3, 3), (6, 1)] {
                let other = Matrix::from_fn(7, matrix.cols(), |row, col| {
                    matrix.column(col)[row] + f64::from((row, col) == spoilt) * 1e-15
                });
                assert_eq!(as_convolution(&other), None);
            }
        }
    }
}
