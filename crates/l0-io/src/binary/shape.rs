//! What an array of any number of axes is as a matrix.

use crate::error::{Result, fail};
use crate::limits;

/// The rows and columns of an array. Axes of length one beyond two do not count.
pub fn matrix_shape(axes: &[usize]) -> Result<(usize, usize)> {
    let shape = || axes.iter().take(8).map(usize::to_string).collect::<Vec<_>>().join(" × ");
    if axes.contains(&0) {
        fail!("the array is empty ({})", shape());
    }
    let kept: Vec<usize> = axes.iter().copied().filter(|&it| axes.len() <= 2 || it > 1).collect();
    let (rows, cols) = match kept[..] {
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, cols] => (rows, cols),
        _ => fail!("the array has {} dimensions ({}); reshape it to two", axes.len(), shape()),
    };
    limits::check_shape(rows, cols)?;
    Ok((rows, cols))
}
