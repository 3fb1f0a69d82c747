//! Writes a problem as a mixed-integer program, for checking with a general solver.
//!
//! The variables are the coefficients `x0`, `x1`, …, a binary `b0`, `b1`, … that is 1 where a
//! coefficient may be non-zero, and the residuals `r0`, `r1`, …. They are tied by
//! Ax + r = y and l·b ≤ x ≤ u·b, and the misfit is ½‖r‖² + ½ρ‖x‖². The program's optimal
//! objective is the problem's. Whole groups have one binary each, and a least magnitude may add
//! binaries `p0`, `n0`, … for the signs.
//!
//! ```
//! use l0_core::{Bounds, Matrix, Problem, Sparsity};
//! use l0_io::export::{Format, Model};
//!
//! let matrix = Matrix::from_rows(&[[1.0, 0.0], [1.0, 2.0]]);
//! let problem = Problem::new(matrix, [1.0, 3.0], Sparsity::MaxNonzeros(1))?
//!     .with_bounds(Bounds::symmetric(5.0))?;
//! let mut file = Vec::new();
//! Model::new(&problem)?.write(Format::Lp, &mut file)?;
//! assert!(String::from_utf8(file)?.contains("count: + 1.0 b0 + 1.0 b1 <= 1.0"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod big_m;
mod links;
mod lp;
mod model;
mod mps;
mod names;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use model::Model;

/// A file format that CPLEX, Gurobi and SCIP all read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CPLEX's LP format, which reads like algebra.
    Lp,
    /// Free MPS, with `QUADOBJ` or `QCMATRIX` for the misfit.
    Mps,
}

impl Format {
    /// The format that a name ending in `.lp` or `.mps`, in either case, calls for.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "lp" => Some(Self::Lp),
            "mps" => Some(Self::Mps),
            _ => None,
        }
    }
}

impl Model<'_> {
    /// Writes the program, with every number in full precision. `out` needs no buffer.
    ///
    /// # Errors
    /// If writing to `out` fails.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        match format {
            Format::Lp => lp::write(self, &mut out)?,
            Format::Mps => mps::write(self, &mut out)?,
        }
        out.flush()
    }
}
