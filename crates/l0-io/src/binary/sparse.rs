//! The arrays that SciPy's `save_npz` writes for a sparse matrix, made dense.

use l0_core::Matrix;

use crate::columns::Columns;
use crate::error::{Fault, Result, fail};
use crate::limits;

/// The matrix of this `format`, from a file of `length` bytes whose `array`s are read by name.
pub fn dense(
    format: &[u8],
    length: u64,
    mut array: impl FnMut(&str) -> Result<Columns>,
) -> Result<Columns> {
    let damaged = || Fault::new("the sparse matrix is damaged: its arrays do not agree".into());
    let mut numbers = |name: &str| array(name).map(|read| read.matrix.into_column_major());
    let &[rows, cols] = &numbers("shape")?[..] else {
        fail!("the sparse array does not have two dimensions; save it dense, with numpy.save");
    };
    let size = limits::check_shape(rows as usize, cols as usize)?;
    limits::check_unpacked(length, 8 * size as u64, limits::UNPACKED_ARRAY_BYTES)?;
    let (first, second) = match format {
        b"csr" | b"csc" => (numbers("indptr")?, numbers("indices")?),
        b"coo" => (numbers("row")?, numbers("col")?),
        b"dia" => (numbers("offsets")?, Vec::new()),
        _ => fail!("the sparse matrix is not CSR, CSC, COO or DIA; save matrix.tocsr()"),
    };
    let data = array("data")?;
    let count = data.matrix.as_column_major().len();
    let is_whole = match format {
        b"dia" => data.matrix.rows() == first.len(),
        b"coo" => first.len() == count && second.len() == count,
        _ => second.len() == count && first.is_sorted() && first.last() == Some(&(count as f64)),
    };
    let place = |at: usize| {
        let line = || first.partition_point(|&start| start <= at as f64) as f64 - 1.0;
        match format {
            b"csr" => (line(), second[at]),
            b"csc" => (second[at], line()),
            b"coo" => (first[at], second[at]),
            _ => ((at / first.len()) as f64 - first[at % first.len()], (at / first.len()) as f64),
        }
    };
    let spread = |entries: &Matrix| {
        let mut values = limits::allocate(size, 1)?;
        values.resize(size, 0.0);
        for (at, entry) in entries.as_column_major().iter().enumerate() {
            let (row, col) = place(at);
            if (0.0..rows.trunc()).contains(&row) && (0.0..cols.trunc()).contains(&col) {
                // Entries in one place add up.
                values[col as usize * rows as usize + row as usize] += entry;
            } else if format != b"dia" {
                return Err(damaged());
            }
        }
        limits::shaped(rows as usize, cols as usize, values)
    };
    if !is_whole || size == 0 {
        return Err(damaged());
    }
    let imaginary = data.imaginary.as_ref().map(spread).transpose()?;
    Ok(Columns { imaginary, ..Columns::new(spread(&data.matrix)?) })
}
